//! Plugins in C: the example, files that cannot be loaded, and backends with faults.

use crate::support::{Expect, line};
use crate::{fed, objects};
use pivotless::canon::{Canonicalizer, Native};
use pivotless::matrix::BitMatrix;
use serde_json::Value;
use std::collections::BTreeSet;
use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

/// A shared library, alone in its folder.
struct Plugin(TempDir);

impl Plugin {
    fn build(source: &str, flags: &str) -> Self {
        let plugin = Self(tempfile::tempdir().unwrap());
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let mut compiler = Command::new("cc");
        compiler.current_dir(root).args("-O1 -shared -fPIC -I backends/abi/include".split(' '));
        compiler.args(flags.split_whitespace()).arg(source).arg("-o").arg(plugin.file()).exits(0);
        plugin
    }

    fn faulty(fault: &str) -> Self {
        Self::build("tests/classes/faulty.c", &format!("-DFAULT={fault}"))
    }

    fn file(&self) -> PathBuf {
        self.0.path().join("libpivotless_test").with_extension(DLL_EXTENSION)
    }

    fn line(&self, arguments: &str) -> Command {
        let mut command = line(arguments);
        command.arg("--plugin").arg(self.file());
        command
    }

    /// The reason and the witness of a crosscheck that must fail.
    fn caught(&self) -> (String, Vec<BitMatrix>) {
        let (report, _) = self.line("crosscheck 5 --backends native,faulty --format json").exits(1);
        let report: Value = serde_json::from_str(&report).unwrap();
        let found = &report["disagreement"];
        assert!(report["agree"] == false && found["backend"] == "faulty", "{report}");
        let witness = found["witness"].as_array().unwrap().iter();
        (
            found["reason"].to_string(),
            witness.map(|m| m.as_str().unwrap().parse().unwrap()).collect(),
        )
    }
}

fn equivalent(pair: &[BitMatrix]) -> bool {
    let forms = Native::default().canonical_all(pair).unwrap();
    pair[0] != pair[1] && forms[0].form() == forms[1].form()
}

#[test]
fn the_example_is_a_backend_like_any_other() {
    let plugin = Plugin::build("backends/example/lexmin.c", "-Wall -Wextra -Werror");
    assert_eq!(plugin.line("crosscheck 5 --backends native,lexmin").json()["agree"], true);
    assert_eq!(plugin.line("classes 5 --summary --backend lexmin").json()["classes"], "661");
    assert_eq!(plugin.line("count 5 --backend lexmin").json()["total"], "1603232");
    let children = objects(&mut plugin.line("children 1 --backend lexmin"));
    assert!(children[0]["matrix"] == "01/10" && children[1]["matrix"] == "01/11");
    let large = ["100000000"; 9].join("/");
    fed("canon --backend lexmin", large)
        .arg("--plugin")
        .arg(plugin.file())
        .fails(2, "line 1: backend lexmin stops");
}

#[test]
fn plugins_come_from_the_path_and_never_from_the_working_folder() {
    let plugin = Plugin::faulty("NONE");
    let found =
        |command: &mut Command| objects(command).into_iter().find(|b| b["name"] == "faulty");
    let listed = found(line("backends").env("PIVOTLESS_PLUGIN_PATH", plugin.0.path())).unwrap();
    assert_eq!(listed["source"], plugin.file().canonicalize().unwrap().to_str().unwrap());
    assert!(found(plugin.line("backends").env("PIVOTLESS_PLUGIN_PATH", plugin.0.path())).is_some());
    for path in ["", ":", "/no/such/folder:"] {
        assert_eq!(
            found(line("backends").current_dir(&plugin.0).env("PIVOTLESS_PLUGIN_PATH", path)),
            None
        );
    }
    let bare_name = plugin.file().file_name().unwrap().to_owned();
    assert!(found(line("backends --plugin").arg(bare_name).current_dir(&plugin.0)).is_some());
}

#[test]
fn each_failure_to_load_has_its_own_message() {
    line("backends --plugin no-such-file.so").fails(2, "no such file");
    line("backends --plugin Cargo.toml").fails(2, "not a shared library");
    for (fault, cause) in [
        ("OLD_ABI", "ABI version 99"),
        ("NONE -DNO_VERSION", "symbol pivotless_abi_version"),
        ("NONE -DNO_BACKENDS", "symbol pivotless_backends"),
        ("UNRESOLVED", "an unresolved symbol"),
        ("UNRESOLVED", "absent_function"),
        ("TAKEN", "native is already taken"),
    ] {
        let plugin = Plugin::faulty(fault);
        plugin.line("classes 2").fails(2, cause);
        // One that is merely found does not stand in the way of the rest.
        line("backends").env("PIVOTLESS_PLUGIN_PATH", plugin.0.path()).fails(0, cause);
    }
}

#[test]
fn a_truncated_plugin_is_refused_wherever_it_was_cut() {
    let plugin = Plugin::faulty("NONE");
    let whole = std::fs::read(plugin.file()).unwrap();
    for length in (5..whole.len()).step_by(997).chain([whole.len() - 1]) {
        std::fs::write(plugin.file(), &whole[..length]).unwrap();
        plugin.line("classes 2").fails(2, "it is truncated");
    }
    // Some tools strip the table of sections. These are its offset and its length in a 64-bit header.
    let mut stripped = whole;
    stripped[40..48].fill(0);
    stripped[60..64].fill(0);
    std::fs::write(plugin.file(), &stripped).unwrap();
    plugin.line("classes 2 --backend faulty").exits(0);
    std::fs::write(plugin.file(), &stripped[..5000]).unwrap();
    line("backends").env("PIVOTLESS_PLUGIN_PATH", plugin.0.path()).fails(0, "it is truncated");
}

#[test]
fn names_and_borders_are_the_same_under_another_backend() {
    let plugin = Plugin::faulty("NONE");
    for (command, fields) in [
        ("classes 5", ["name", "count"]),
        ("classes 4 --no-transpose", ["name", "count"]),
        ("children 011/101/110", ["name", "bordered"]),
    ] {
        let under = |backend: &str| -> BTreeSet<_> {
            let classes = objects(&mut plugin.line(&format!("{command} --backend {backend}")));
            classes
                .iter()
                .map(|class| fields.map(|field| class[field].as_str().unwrap().to_owned()))
                .collect()
        };
        assert_eq!(under("native"), under("faulty"), "{command}");
    }
}

#[test]
fn a_split_class_is_caught() {
    let plugin = Plugin::faulty("SPLIT");
    let (reason, witness) = plugin.caught();
    assert!(
        reason.contains("splits") && equivalent(&witness) && witness[0].ones() == 6,
        "{reason}"
    );
    plugin.line("classes 5 --backend faulty").fails(1, "a class is split");
    plugin.line("count 6 --backend faulty").fails(1, "a class is split");
}

#[test]
fn merged_classes_are_caught() {
    let (reason, witness) = Plugin::faulty("MERGE").caught();
    assert!(reason.contains("does not give its form") && witness[0].ones() == 6, "{reason}");
}

#[test]
fn ignoring_transposition_is_caught_at_the_smallest_size() {
    let (_, witness) = Plugin::faulty("NO_TRANSPOSE").caught();
    assert!(equivalent(&witness) && (witness[0].size(), witness[0].ones()) == (2, 2));
}

#[test]
fn a_wrong_group_order_is_caught() {
    let (reason, witness) = Plugin::faulty("ORDER").caught();
    assert!(reason.contains("group order 24") && witness[0].ones() == 6, "{reason}");
}

#[test]
fn impossible_answers_and_error_codes_stop_the_work() {
    Plugin::faulty("NO_PERMUTATION").line("classes 5 --backend faulty").fails(1, "permutations");
    Plugin::faulty("FAILS").line("classes 5 --backend faulty").fails(1, "code 7");
}

#[test]
fn a_plugin_that_exits_leaves_a_run_that_resumes() {
    let plugin = Plugin::faulty("EXITS");
    let count = || {
        let mut command = plugin.line("count 6 --backend faulty --dir run");
        command.current_dir(&plugin.0);
        command
    };
    count().env("FAULTY_EXIT", "1").exits(3);
    assert_ne!(line("status run").current_dir(&plugin.0).json()["done_units"], 0);
    assert_eq!(count().json()["total"], "2224232640");
}
