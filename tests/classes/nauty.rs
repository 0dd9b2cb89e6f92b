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

#[test]
fn nauty_and_traces_repeat_the_units_of_a_native_run() {
    if plugin_is_built() {
        let folder = tempfile::tempdir().unwrap();
        let within = |arguments: &str| {
            let mut command = line(arguments);
            command.current_dir(&folder);
            command
        };
        assert_eq!(within("count 6 --method classes --dir run").json()["classes"], "661");
        for backend in ["nauty", "traces"] {
            let (_, notes) =
                within(&format!("merge run --audit-units 0,8 --backend {backend}")).exits(0);
            assert!(notes.contains("unit 8, made with native"), "{notes}");
            assert!(notes.contains(&format!("is the same with {backend}")), "{notes}");
        }
        within("merge run --backend nauty").fails(2, "--audit");
        within("count 5 --dir flats").exits(0);
        within("merge flats --audit --backend nauty")
            .fails(2, "only the classes method has a backend");
    }
}
