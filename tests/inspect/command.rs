//! The executable: its fields, its text and its exit status.

use crate::forms::SAMPLES;
use crate::support::{Expect, line, pivotless};
use serde_json::{Value, json};
use std::fs::{self, File};

#[track_caller]
fn has(report: Value, fields: Value) {
    for (name, value) in fields.as_object().unwrap() {
        assert_eq!(report.get(name), Some(value), "{name} in {report}");
    }
}

#[test]
fn a_strongly_nonsingular_matrix_has_factors_and_growth() {
    has(
        pivotless(["inspect", "[1/2 1; 3 0.25]", "--factors"]).json(),
        json!({
            "n": 2, "leading_minors": ["1/2", "-23/8"], "strongly_nonsingular": true, "growth": "6", "class": null,
            "lu": "unique", "l": [["1", "0"], ["6", "1"]], "u": [["1/2", "1"], ["0", "-23/4"]], "row_order": null,
        }),
    );
}

#[test]
fn a_zero_minor_brings_a_row_order() {
    has(
        line("inspect 010/001/100").json(),
        json!({
            "leading_minors": ["0", "0", "1"], "strongly_nonsingular": false, "first_zero_minor": 1, "lu": "none",
            "growth": null, "row_order": [3, 1, 2],
        }),
    );
    assert!(line("inspect 010/001/100").text().contains("3 1 2 makes it strongly non-singular"));
}

#[test]
fn a_singular_matrix_may_have_one_factorization_or_many() {
    has(
        line("inspect 1,2/2,4").json(),
        json!({"lu": "unique", "growth": "2", "rank": 1, "strongly_nonsingular": false}),
    );
    has(line("inspect 01/01").json(), json!({"lu": "many", "growth": null, "row_order": null}));
    has(line("inspect 00/10").json(), json!({"lu": "none", "rank": 1}));
    has(line("inspect 0").json(), json!({"lu": "unique", "growth": null}));
}

#[test]
fn the_matrix_is_an_argument_a_file_or_standard_input() {
    let expected = json!({"leading_minors": ["2", "10", "2471/20"]});
    let path = format!("{SAMPLES}/numpy.npy");
    has(pivotless(["inspect", &path]).json(), expected.clone());
    has(line("inspect - --minors-only").stdin(File::open(&path).unwrap()).json(), expected);
    has(line("inspect -1,2/3,4").json(), json!({"leading_minors": ["-1", "-10"]}));
    has(line("inspect 1/2 --slash fraction").json(), json!({"leading_minors": ["1/2"]}));
}

#[test]
fn bad_input_exits_with_status_two() {
    line("inspect 1/2").fails(2, "--slash");
    line("inspect 1e999999999").fails(2, "limit");
    line("inspect absent.csv").fails(2, "absent.csv: No such file");
    line("inspect -").fails(2, "empty");
    pivotless(["inspect", SAMPLES]).fails(2, "directory");
}

#[test]
fn a_skipped_title_is_reported_as_plain_text() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "Title \x1b[2J\n2 1\n3 4\n").unwrap();
    let (out, err) = line("inspect").arg(file.path()).exits(0);
    assert!(out.contains("3/2 ≈ 1.5000"), "{out}");
    assert!(err.contains("skipped line 1") && !err.contains('\x1b'), "{err}");
}

#[test]
fn a_small_binary_matrix_has_its_class() {
    let class = |matrix: &str| pivotless(["inspect", matrix]).json()["class"].clone();
    let identity = |n: usize| {
        let rows: Vec<String> = (0..n).map(|i| format!("{:0n$b}", 1 << i)).collect();
        class(&rows.join("/"))
    };
    has(class("110/011/101"), json!({"automorphisms": "12", "members": "6", "count": "4"}));
    assert_eq!(class("110/011/101"), class("[0 1 1; 1 0 1; 1 1 0]"));
    has(class("11/11"), json!({"canonical": "11/11", "count": "0"}));
    has(identity(16), json!({"automorphisms": "41845579776000", "count": "1"}));
    assert_eq!(identity(17), Value::Null);
    line("inspect 10/01 --backend absent").fails(2, "absent");
}
