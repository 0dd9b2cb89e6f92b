//! Each command claims only the checks that it made itself.

use crate::support::{Expect, line};
use crate::with;
use serde_json::{Value, json};
use std::path::Path;
use tempfile::tempdir;

fn has(list: &Value, words: &str) -> bool {
    list.as_array().unwrap().iter().any(|check| check.as_str().unwrap().contains(words))
}

#[test]
fn a_merge_of_top_units_claims_neither_the_lower_ranks_nor_a_fresh_total() {
    let run = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/runs/n10-by-ones");
    let merged = with("merge", &run).json();
    let now = &merged["checked_now"];
    assert!(has(now, "the weights at rank 7 have") && !has(now, "each") && !has(now, "±1"));
    assert!(has(&merged["compared_with_stored"], "the stored total N_10"));
    assert!(has(&merged["compared_with_stored"], "the stored total I_10"));
    for claim in ["each rank up to 7", "each top bucket"] {
        assert!(has(&merged["recorded"], claim) && has(&merged["checks"], claim));
    }
    with("merge", &run).fails(0, "not repeated: the weights at each rank");
}

#[test]
fn a_fresh_count_makes_every_check_and_reading_its_result_makes_none() {
    for job in ["6", "6 --by-ones", "6 --method classes", "4 --entries -1,0,1"] {
        let dir = tempdir().unwrap();
        let count = || with(&format!("count {job} --dir"), dir.path()).json();
        for fresh in [line(&format!("count {job}")).json(), count()] {
            assert_eq!(fresh["checked_now"], fresh["checks"], "{job}");
            assert_eq!(fresh["recorded"], json!([]));
            assert_eq!(has(&fresh["compared_with_stored"], ""), job.contains("classes"));
        }
        let read = count();
        assert_eq!(read["checked_now"], json!([]));
        assert_eq!(read["recorded"], read["checks"]);
        assert_eq!(with("status", dir.path()).json()["checked_now"], json!([]));
    }
}

#[test]
fn a_resumed_run_tests_all_levels_but_not_the_units_of_another_worker() {
    let dir = tempdir().unwrap();
    with("count 6 --buckets 4 --shard 0/2 --dir", dir.path()).text();
    let resumed = with("resume", dir.path()).json();
    assert!(has(&resumed["checked_now"], "each rank up to"));
    assert!(!has(&resumed["checked_now"], "each top bucket"));
    assert!(has(&resumed["recorded"], "each top bucket"));

    assert!(!has(&with("merge", dir.path()).json()["checked_now"], "is the same"));
    assert!(has(&with("merge --audit-units 1", dir.path()).json()["checked_now"], "unit 1, made"));
}
