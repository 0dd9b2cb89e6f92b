//! Browsing classes and backends, as a user would.

use crate::session::{ESC, EXECUTABLE, Session, command};
use crate::support::{Expect, pivotless};
use pivotless::canon::ClassName;
use pivotless::determinant::{Witness, is_strongly_nonsingular};
use pivotless::matrix::BitMatrix;
use std::io::Write;
use std::path::Path;
use std::process::Command;

#[test]
fn a_walk_from_1x1_to_8x8_and_back() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session.press("2---").shows("N_1 = 1 ");
    for n in 2..=8 {
        session.press("\r").shows(&format!("{n}×{n} children")).shows("ways to add");
    }
    // The first child of an identity matrix is the next one, whose group has the order 2·8!.
    session.shows("80,640").shows(" › c7-").shows(" › 8×8 children");
    session.press("p").shows("7×7 parents").shows("8 ways to delete");
    for n in (2..=8).rev() {
        session.press(ESC).shows(&format!("{n}×{n} children"));
    }
    session.press(ESC).shows("all 1×1").press("q").ends();
}

#[test]
fn nauty_is_chosen_and_crosschecked() {
    if !pivotless(["backends"]).text().contains("nauty") {
        let reason = "there is no nauty plugin; `cargo build -p pivotless-nauty` makes it";
        assert!(std::env::var_os("PIVOTLESS_REQUIRE_ALL").is_none(), "{reason}");
        return writeln!(std::io::stderr(), "left out the explorer's crosscheck: {reason}")
            .unwrap();
    }
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session.press("2").shows("N_4 = 5,008").press("5j\r").shows("now use nauty");
    session.press("-x").shows("They agree.").shows("up to 3×3");
    session.press("2").shows("N_4 = 5,008").press("c").shows("classes 4 --backend nauty");
}

/// Compiles the example plugin as `faulty.so` in `home`, with one of the faults of `tests/classes/faulty.c`.
fn compile_plugin(home: &Path, fault: &str) {
    let mut compiler = Command::new("cc");
    compiler.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    compiler.arg(format!("-DFAULT={fault}"));
    compiler.args("-O1 -shared -fPIC -I backends/abi/include tests/classes/faulty.c -o".split(' '));
    compiler.arg(home.join("faulty.so")).exits(0);
}

/// Counts 6×6 by classes, and opens the audit of that run with the plugin chosen as its backend.
fn audit_page(home: &Path, fault: &str) -> Session {
    compile_plugin(home, fault);
    let dir = home.join("run");
    pivotless(["count", "6", "--method", "classes", "--dir", dir.to_str().unwrap()]).exits(0);
    let words = [EXECUTABLE, "--plugin", "faulty.so", "watch", "run"];
    let mut session = Session::of(command(home, &words));
    session.shows("x audit").press("x").shows("‹ faulty ›").shows("the smallest of");
    session
}

#[test]
fn an_audit_with_a_sound_backend_finds_equal_sums() {
    let home = tempfile::tempdir().unwrap();
    let mut session = audit_page(home.path(), "NONE");
    session.press("\r").shows("The sums are equal.");
    session.press("n999\r").shows("Type a number from 0 to").press("\x151\r").shows("Enter counts");
    session.press("c").shows("--audit-units 1").shows("faulty");
}

#[test]
fn an_audit_with_a_faulty_backend_shows_the_difference() {
    let home = tempfile::tempdir().unwrap();
    let mut session = audit_page(home.path(), "NO_TRANSPOSE");
    session.press("n4\r\r").shows("The backends differ.");
}

#[test]
fn an_audit_shows_the_error_of_a_failing_backend() {
    let home = tempfile::tempdir().unwrap();
    let mut session = audit_page(home.path(), "FAILS");
    session.press("n1\r\r").shows("The audit could not be completed.");
}

#[test]
fn a_faulty_backend_is_shown_with_its_witness() {
    let home = tempfile::tempdir().unwrap();
    compile_plugin(home.path(), "NO_TRANSPOSE");
    let mut session = Session::of(command(home.path(), &[EXECUTABLE, "--plugin", "faulty.so"]));
    session.shows("New count").press("5x").shows("faulty disagrees.").shows("counterexample");
}

#[test]
fn the_children_command_gives_strongly_nonsingular_extensions() {
    let matrix = |text: &str| text.parse::<BitMatrix>().unwrap();
    for parent in ["110/011/101", "011/101/110", "110/110/001"] {
        let base = Witness::of(&matrix(parent)).map(|witness| witness.matrix());
        let lines = pivotless(["children", parent, "--format", "jsonl"]).text();
        assert!(!lines.is_empty());
        for line in lines.lines() {
            let child: serde_json::Value = serde_json::from_str(line).unwrap();
            let witness = matrix(child["witness"].as_str().unwrap());
            assert!(is_strongly_nonsingular(&witness), "{line}");
            assert_eq!(child["name"], ClassName::of(&witness).to_string());
            let block = BitMatrix::from_fn(3, |i, j| witness.get(i, j)).unwrap();
            assert!(base.is_none_or(|base| base == block), "{line}");
        }
    }
}
