//! `count`, and the commands that look after a run.

#[path = "../support/mod.rs"]
mod support;

mod damage;
mod enumerators;
mod evidence;
mod fixtures;
mod frame;
mod guide;
mod housekeeping;
mod kept_classes;
mod kept_run;
mod latex;
mod limits;
mod pairs;
mod processes;
mod results;
mod shards;
mod sizes;
mod slurm;
mod stand_ins;
mod stored_tables;
mod survival;
mod worked_example;
mod workers;

use pivotless::tables::Tables;
use processes::{Background, compile, script, wait_for, wait_until};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::{TempDir, tempdir};

/// A command line, and then a folder.
fn with(arguments: &str, dir: &Path) -> Command {
    let mut command = support::line(arguments);
    command.arg(dir);
    command
}

/// Asserts that a result is the paper's table for its size.
#[track_caller]
fn assert_is_table(result: &Value, n: usize) {
    let table = Tables::published().by_ones(n).unwrap();
    let table: serde_json::Map<_, _> =
        table.iter().map(|(k, count)| (k.to_string(), count.to_string().into())).collect();
    assert_eq!(result["by_ones"], Value::from(table));
    assert_eq!(result["total"], json!(Tables::published().total(n).unwrap().to_string()));
}

/// Every file under a folder, by its path from there.
fn contents(dir: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(dir).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(
                contents(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)),
            );
        } else if let Ok(bytes) = std::fs::read(entry.path()) {
            // A live worker's temporary file may be gone by now.
            files.insert(name, bytes);
        }
    }
    files
}

fn lay_out(files: &BTreeMap<PathBuf, Vec<u8>>, dir: &Path) {
    for (path, bytes) in files {
        std::fs::create_dir_all(dir.join(path).parent().unwrap()).unwrap();
        std::fs::write(dir.join(path), bytes).unwrap();
    }
}

/// A temporary copy of a folder.
fn copied(dir: &Path) -> TempDir {
    let copy = tempdir().unwrap();
    lay_out(&contents(dir), copy.path());
    copy
}

/// The files of the finished units.
fn units(dir: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let is_unit = |path: &Path| path.file_name().unwrap().to_string_lossy().starts_with("unit-");
    contents(dir).into_iter().filter(|(path, _)| is_unit(path)).collect()
}

#[track_caller]
fn assert_kept(before: &BTreeMap<PathBuf, Vec<u8>>, dir: &Path) {
    let after = contents(dir);
    before
        .iter()
        .for_each(|(path, bytes)| assert!(after.get(path) == Some(bytes), "{path:?} was changed"));
}

/// Changes the JSON of a file that has no blocks, and appends a new checksum line.
fn rewrite(path: &Path, change: impl FnOnce(&mut Value)) {
    let valid = std::fs::read_to_string(path).unwrap();
    let mut value = serde_json::from_str(valid.lines().next().unwrap()).unwrap();
    change(&mut value);
    let json = format!("{value}\n");
    let checked = format!("{json}pivotless 0002 {:010} ", json.len());
    std::fs::write(path, format!("{checked}{:08x}\n", crc32fast::hash(checked.as_bytes())))
        .unwrap();
}

/// Runs the same few cases of a property each time. Each case starts processes, so a failure is shrunk only a little.
fn seeded(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        max_shrink_iters: 16,
        ..Config::default()
    })
}
