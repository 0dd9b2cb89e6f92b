//! `table`, and its check.

use crate::support::{Expect, line};
use crate::{copied, with};
use pivotless::report::classes::Statistic;
use pivotless::report::count::{CheckOptions, StoredTable, TableCheck};
use pivotless::simd::Isa;
use pivotless::{BigUint, Monitor};
use serde_json::json;
use std::path::Path;

fn check(table: &StoredTable) -> TableCheck {
    let mut options = CheckOptions::new(Isa::from_env().unwrap());
    options.samples = 10_000;
    options.seed = 1;
    table.check(&options, &Monitor::new()).unwrap()
}

/// Moves `amount` from one entry to another, which keeps the sum.
fn shifted(table: StoredTable, from: usize, to: usize, amount: BigUint) -> StoredTable {
    let entries = table.entries();
    table.with_entry(from, &entries[&from] - &amount).with_entry(to, &entries[&to] + amount)
}

#[test]
fn a_table_is_printed_as_the_command_that_computes_it_prints_it() {
    for (stored, computed, formats) in [
        ("table 5", "count 5 --by-ones", &["csv", "bfile", "latex"][..]),
        ("table 5 --invertible", "count 5 --by-ones --invertible", &["csv", "bfile", "latex"]),
        ("table 5 --by det", "classes 5 --by det", &["csv"]),
    ] {
        for format in formats {
            let printed = |command| line(&format!("{command} --format {format}")).text();
            assert_eq!(printed(stored), printed(computed));
        }
        let text = line(stored).text();
        assert!(text.strip_prefix(&line(computed).text()).unwrap().contains("is stored"));

        let [stored, computed] = [stored, computed].map(|command| line(command).json());
        for field in ["n", "total", "by_ones", "matrices", "distribution"] {
            assert_eq!(stored[field], computed[field]);
        }
        assert_eq!(stored["stored"], true);
        assert_eq!(stored["checked_now"], json!([]));
    }
    assert_eq!(line("table 3 --by det --invertible --format bfile").text(), "1 168\n2 6\n");
}

#[test]
fn the_invertible_table_for_10_is_that_of_the_kept_units() {
    let copy = copied(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/runs/n10-by-ones"));
    let mut count = with("count 10 --by-ones --invertible --dir", copy.path());
    assert_eq!(line("table 10 --invertible").json()["by_ones"], count.json()["by_ones"]);
    count.fails(0, "`pivotless table 10 --invertible`");
}

#[test]
fn what_is_not_stored_is_refused() {
    line("table 0").fails(2, "from 1 to 10");
    line("table 11").fails(2, "from 1 to 10");
    line("table 9 --by det").fails(2, "by det go from 1 to");
    line("table 5 --check --format csv").fails(2, "text or json");
    line("table 5 --check --samples 0").fails(2, "at least one sample");
}

#[test]
fn every_stored_table_passes_its_check() {
    for (by, invertible) in
        [Statistic::Ones, Statistic::Determinant].map(|by| [(by, false), (by, true)]).concat()
    {
        for table in (1..).map_while(|n| StoredTable::new(n, by, invertible).ok()) {
            let outcome = check(&table);
            assert!(outcome.passed(), "{}{}", table.origin(), outcome.to_text());
        }
    }
}

#[test]
fn a_check_names_what_it_left_out() {
    let outcome = line("table 10 --check --samples 1e4").json();
    assert_eq!(outcome["passed"], true);
    assert!(outcome["checked_now"].to_string().contains("k = 10–14 equal the polynomials"));
    let gaps = outcome["not_tested"].to_string();
    assert!(gaps.contains("`pivotless count 10 --by-ones`") && gaps.contains("91, which too few"));
    assert_eq!(line("table 5 --check --samples 100").json()["not_tested"], json!([]));
}

#[test]
fn each_test_finds_the_corruption_that_it_is_for() {
    let ten = StoredTable::new(10, Statistic::Ones, false).unwrap();
    let seven = StoredTable::new(7, Statistic::Determinant, false).unwrap();
    let invertible = StoredTable::new(10, Statistic::Ones, true).unwrap();
    let half = |table: &StoredTable, value| &table.entries()[&value] / 2u8;
    for (corrupted, failure) in [
        (ten.clone().with_entry(91, 53809u32.into()), "add up to the stored total"),
        (shifted(ten.clone(), 14, 50, 1u8.into()), "its polynomial gives 14134599"),
        (shifted(ten.clone(), 50, 60, half(&ten, 50)), "at k = 50 predicts"),
        (shifted(seven.clone(), 2, 3, half(&seven, 2)), "at |det| = 2 predicts"),
        (shifted(invertible, 50, 60, 1u8.into()), "divisible by 10!"),
    ] {
        let outcome = check(&corrupted);
        assert!(outcome.failed.iter().any(|text| text.contains(failure)), "{}", outcome.to_text());
    }
}
