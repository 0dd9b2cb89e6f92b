//! The real nauty: our plugin, which `cargo build -p pivotless-nauty` puts beside the executable, and its own tools.

use crate::support::{Expect, left_out, line};
use crate::{fed, objects};
use std::collections::HashSet;
use std::process::Command;

/// `PIVOTLESS_REQUIRE_ALL` makes it a failure to leave a test out.
fn leave_out(what: &str) {
    assert!(std::env::var_os("PIVOTLESS_REQUIRE_ALL").is_none(), "cannot run {what}");
    left_out(what);
}

fn plugin_is_built() -> bool {
    let built = objects(&mut line("backends")).iter().any(|backend| backend["name"] == "nauty");
    if !built {
        line("classes 3 --backend nauty").fails(2, "cargo build --release -p pivotless-nauty");
        leave_out("a test of the nauty plugin, which `cargo build -p pivotless-nauty` builds");
    }
    built
}

#[test]
fn nauty_and_traces_agree_with_native() {
    if plugin_is_built() {
        let report = line("crosscheck 5 --backends native,nauty,traces --threads 8").json();
        assert_eq!(report["agree"], true);
        assert!(
            report["backends"]
                .as_array()
                .unwrap()
                .iter()
                .all(|backend| backend["classes"] == "661")
        );
    }
}

#[test]
fn eight_threads_give_the_serial_list_and_native_verifies_it() {
    if plugin_is_built() {
        for backend in ["nauty", "traces"] {
            let list = |threads| {
                line(&format!("classes 5 --backend {backend} --threads {threads}")).text()
            };
            let serial = list(1);
            assert!(list(8) == serial, "{backend}");
            assert_eq!(fed("verify -", serial).json()["valid"], true);
        }
    }
}

#[test]
fn the_group_of_the_largest_identity_is_exact() {
    if plugin_is_built() {
        let identity: Vec<_> = (0..16).map(|i| format!("{:016b}", 1 << i)).collect();
        for backend in ["native", "nauty", "traces"] {
            let answers =
                objects(&mut fed(&format!("canon --backend {backend}"), identity.join("/")));
            assert_eq!(answers[0]["automorphisms"], (2 * (1..=16).product::<u64>()).to_string());
        }
    }
}

#[test]
fn nautys_own_tools_read_graph6() {
    let installed = |name: &&str| Command::new(name).arg("-help").output().is_ok();
    let Some(labelg) = ["nauty-labelg", "labelg"].into_iter().find(installed) else {
        return leave_out("graph6 read by nauty's labelg, which is not installed");
    };
    let folder = tempfile::tempdir().unwrap();
    line("classes 5 --no-transpose --out list.g6").current_dir(&folder).exits(0);
    // The first five vertices, the rows, get a colour of their own.
    let labelled = Command::new(labelg).args(["-faaaaa", "list.g6"]).current_dir(&folder).text();
    assert_eq!(labelled.lines().collect::<HashSet<_>>().len(), 1153);
    assert_eq!(fed("verify - --no-transpose", labelled).json()["total"], "1603232");
}
