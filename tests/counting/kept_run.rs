//! The top units of `count 10 --by-ones` in `assets/runs/`, which are the source of the built-in table.

use crate::support::Expect;
use crate::{copied, with};
use pivotless::BigUint;
use pivotless::run::{Options, Run, Task};
use pivotless::simd::Isa;
use serde_json::Value;
use std::path::{Path, PathBuf};

const RUN: &str = "runs/n10-by-ones";

fn asset(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets").join(name)
}

/// The lines of `counts.jsonl` for n = 10: the totals from the other geometry, and then the table.
fn stored_lines() -> [Value; 2] {
    let text = std::fs::read_to_string(asset("counts.jsonl")).unwrap();
    let lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let of_ten: Vec<_> = lines.filter(|line| line["n"] == 10).collect();
    of_ten.try_into().unwrap()
}

fn sum_of_table(result: &Value) -> String {
    let counts = result["by_ones"].as_object().unwrap().values();
    let numbers = counts.map(|count| count.as_str().unwrap().parse::<BigUint>().unwrap());
    numbers.sum::<BigUint>().to_string()
}

#[test]
fn the_kept_units_merge_to_the_built_in_table() {
    let [totals, table] = stored_lines();
    let merged = with("merge", &asset(RUN)).json();
    for field in ["total", "invertible", "by_ones"] {
        assert_eq!(merged[field], table[field], "{field}");
    }
    assert!(totals["by_ones"].is_null(), "the totals must come from a run of their own");
    assert_eq!(totals["total"], sum_of_table(&merged));
}

#[test]
fn a_copy_of_the_kept_units_gives_the_invertible_table_with_no_counting() {
    let [totals, _] = stored_lines();
    let copy = copied(&asset(RUN));
    let invertible = with("count 10 --by-ones --invertible --dir", copy.path()).json();
    assert_eq!(totals["invertible"], sum_of_table(&invertible));
    // The invertible matrices with ten ones are the permutation matrices.
    assert_eq!(invertible["by_ones"]["10"], "3628800");
    assert!(!copy.path().join("level-0").exists());
}

#[test]
fn a_resumed_run_plans_only_what_it_lacks() {
    let copy = copied(&asset(RUN));
    let mut options = Options::new(Isa::PORTABLE);
    options.folder = Some(copy.path().into());
    options.ignore_disk = true;
    let run = Run::new(Task::by_ones(10).unwrap(), options, &|_| ()).unwrap();
    assert_eq!(run.remaining_plan().core_seconds(), 0.0);
    assert_eq!(run.remaining_plan().disk_bytes(), 0);

    std::fs::remove_file(copy.path().join("level-7/unit-0005.pivotless")).unwrap();
    let mut expected = run.plan();
    expected.levels[7].core_seconds /= 128.0;
    assert_eq!(run.remaining_plan(), expected);
}
