//! Files that real programs wrote: those that are refused, those with several matrices, and those with floats.

use crate::forms::CLEAN;
use crate::support::{Expect, pivotless};
use pivotless::read::{Entry, Floats, Reader};
use std::fs;
use std::path::{Path, PathBuf};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/inspect");

pub fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(FOLDER).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() > 5);
    paths.sort();
    paths
}

#[test]
fn each_fault_is_refused_with_the_word_that_starts_its_name() {
    for path in files("faults") {
        let (cause, _) = path.file_name().unwrap().to_str().unwrap().split_once('-').unwrap();
        let refusal = Reader::new().bytes(&fs::read(&path).unwrap()).expect_err(cause);
        assert!(refusal.cause.to_lowercase().contains(cause), "{path:?}: {refusal}");
    }
}

#[test]
fn a_part_is_chosen_by_its_name_or_its_number() {
    let doubled = "4 -2 0.2; 8 6 0; -5 14 24";
    for (file, part, matrix) in
        [("xlsx", "M & N", doubled), ("npz", "2", doubled), ("mat", "A", CLEAN)]
    {
        let bytes = fs::read(format!("{FOLDER}/faults/several-two.{file}")).unwrap();
        assert_eq!(
            Reader::new().with_part(part).bytes(&bytes).unwrap().matrix,
            matrix.parse().unwrap()
        );
        assert!(
            Reader::new().with_part("Z").bytes(&bytes).unwrap_err().cause.contains("named `Z`")
        );
    }
    let workbook = format!("{FOLDER}/faults/several-two.xlsx");
    pivotless(["inspect", &workbook]).fails(2, "--part");
    assert_eq!(pivotless(["inspect", &workbook, "--sheet", "K"]).json()["leading_minors"][1], "10");
}

#[test]
fn the_limit_holds_for_the_unpacked_size() {
    // bzip2 packs a million zeros into these bytes, and joined files unpack in turn.
    let million = fs::read(format!("{FOLDER}/million.bz2")).unwrap();
    assert!(Reader::new().bytes(&million.repeat(65)).unwrap_err().cause.contains("once unpacked"));
}

#[test]
fn a_verdict_that_hangs_on_the_floats_is_given_for_each_reading() {
    for path in files("floats") {
        let path = path.to_str().unwrap();
        let report = pivotless(["inspect", path]).json();
        assert_eq!(report["depends_on_reading"], true, "{path}");
        let text = pivotless(["inspect", path]).text();
        for reading in report["readings"].as_array().unwrap() {
            let name = reading["floats"].as_str().unwrap();
            assert!(text.contains(&format!("--floats {name}")), "{text}");
            let chosen = pivotless(["inspect", path, "--floats", name]).json();
            assert_eq!(chosen["leading_minors"], reading["leading_minors"], "{path} {name}");
        }
    }
}

#[test]
fn typed_decimals_and_robust_floats_have_one_verdict() {
    for source in
        ["[0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9]", &format!("{FOLDER}/samples/numpy.npy")]
    {
        assert_eq!(pivotless(["inspect", source]).json()["depends_on_reading"], false);
    }
}

#[test]
fn a_float_in_memory_has_both_readings() {
    let reading = Reader::new().entries(vec![vec![Entry::Double(0.1)]]).unwrap();
    assert_eq!(reading.matrix[(0, 0)].to_string(), "1/10");
    let (floats, binary) = &reading.other_readings[0];
    assert_eq!(*floats, Floats::Binary);
    assert_eq!(binary[(0, 0)].to_string(), "3602879701896397/36028797018963968");
}
