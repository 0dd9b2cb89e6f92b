//! The top units of `count 9 --method classes` in `assets/runs/`, which are the source of the stored sums of the 8×8 classes.

use crate::support::{Expect, line};
use crate::{assert_is_table, with};
use pivotless::determinant::{determinant, is_strongly_nonsingular};
use pivotless::matrix::BitMatrix;
use pivotless::tables::Tables;
use serde_json::Value;
use std::path::Path;

fn rows(arguments: &str) -> Vec<Value> {
    let answer = line(&format!("classes 8 {arguments}")).json();
    assert_eq!(answer["stored"], true);
    answer["distribution"].as_array().unwrap().clone()
}

fn number(value: &Value) -> u128 {
    value.as_str().unwrap().parse().unwrap()
}

fn sum(rows: &[Value], column: &str) -> u128 {
    rows.iter().map(|row| number(&row[column])).sum()
}

#[test]
fn the_kept_units_merge_to_table_2_and_to_the_built_in_histograms() {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("histograms.json");
    let mut merge = with("merge", &assets.join("runs/n9-by-classes"));
    let merged = merge.arg("--histograms").arg(&file).json();
    assert_is_table(&merged, 9);
    assert_eq!(merged["classes"], line("classes 8 --summary").json()["classes"]);
    let built_in = std::fs::read_to_string(assets.join("classes-8.json")).unwrap();
    assert!(std::fs::read_to_string(file).unwrap() == built_in);
}

#[test]
fn the_stored_sums_of_size_8_meet_the_published_values() {
    let published = Tables::published();
    for by in ["ones", "det", "automorphisms"] {
        let with_transposition = rows(&format!("--by {by}"));
        assert_eq!(published.total(8), Some(sum(&with_transposition, "matrices").into()));
        assert_eq!(published.invertible(8), Some(sum(&with_transposition, "members").into()));
        // This is OEIS A116976(8).
        assert_eq!(sum(&rows(&format!("--by {by} --no-transpose")), "classes"), 6_417_769_762);
    }
    let entry =
        |row: &Value| (row["ones"].as_u64().unwrap() as usize, number(&row["matrices"]).into());
    assert_eq!(published.by_ones(8), Some(rows("--by ones").iter().map(entry).collect()));
}

#[test]
fn each_determinant_of_size_8_has_an_example() {
    let by_determinant = rows("--by det");
    assert_eq!(by_determinant.last().unwrap()["det"], 56);
    for row in &by_determinant {
        let example: BitMatrix = row["example"].as_str().unwrap().parse().unwrap();
        assert!(is_strongly_nonsingular(&example));
        assert_eq!(row["det"], determinant(&example).unsigned_abs());
    }
    assert_eq!(line("table 8 --by det").json()["distribution"], Value::from(by_determinant));
}

#[test]
fn a_stored_answer_says_so_and_refuses_what_it_lacks() {
    let (text, note) = line("classes 8 --summary --det 56").exits(0);
    assert!(text.starts_with("from     a stored run") && note.contains("not computed now"));
    for question in ["", "--by permanent", "--by ones --det 3", "--summary --share 1/2.."] {
        line(&format!("classes 8 {question}")).fails(2, "--shard");
    }
    line("classes 8 --summary --backend absent").fails(2, "absent");
}
