//! The names of classes, as the commands print and accept them.

use crate::support::{Expect, line};
use crate::{fed, objects};
use serde_json::Value;

fn names(command: &str) -> Vec<Value> {
    objects(&mut line(command)).iter().map(|class| class["name"].clone()).collect()
}

/// People cite these, so they may never change.
#[test]
fn the_classes_of_size_three_keep_their_names() {
    assert_eq!(names("classes 3"), ["c3-8a", "c3-am", "c3-da", "c3-as", "c3-cx", "c3-2z", "c3-fn"]);
    assert_eq!(names("classes 3 --det 2"), ["c3-cx"]);
}

#[test]
fn a_name_stands_for_its_class_in_canon_and_children() {
    assert_eq!(line("canon c3-cx").text(), line("canon 011/101/110").text());
    assert_eq!(fed("canon", "C3-CX\n").text(), "110/011/101\n");
    assert_eq!(names("canon 011/101/110"), ["c3-cx"]);
    assert_eq!(names("children c3-cx"), names("children 011/101/110"));
    line("children c3-7e").fails(2, "no class is named c3-7e");
}

#[test]
fn inspect_takes_a_name_as_an_argument_or_as_its_input() {
    let expected = line("inspect 110/011/101").text();
    assert_eq!(line("inspect c3-cx").text(), expected);
    assert_eq!(fed("inspect -", "C3-CX\r\n").text(), expected);
    let class = &line("inspect c3-cx").json()["class"];
    assert_eq!([&class["name"], &class["permanent"], &class["share"]], ["c3-cx", "2", "2/3"]);
    line("inspect c3-c").fails(2, "2 digits, not 1");
    line("inspect c3-7e").fails(2, "no class is named c3-7e");
    line("inspect c3-list.csv").fails(2, "No such file");
}

#[test]
fn a_file_with_the_name_of_a_class_is_never_passed_over_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("c3-cx"), "1 0\n0 1\n").unwrap();
    let (report, note) = line("inspect c3-cx").current_dir(&folder).exits(0);
    assert!(report.contains("2×2") && note.contains("reading the file c3-cx"), "{note}");
    let (form, note) = line("canon c3-cx").current_dir(&folder).exits(0);
    assert!(form == "110/011/101\n" && note.contains("./c3-cx"), "{note}");
    assert_eq!(line("canon ./c3-cx").current_dir(&folder).text(), "10/01\n");
}

#[test]
fn children_have_the_names_that_they_have_in_the_list_of_all() {
    let all = names("classes 4");
    assert!(names("children c3-cx").iter().all(|name| all.contains(name)));
}

#[test]
fn verify_checks_names() {
    let list = line("classes 3 --format csv").text().replace("c3-cx", "c3-8a");
    fed("verify -", list).fails(1, "record 5: 110/011/101 has name c3-cx, but the list says c3-8a");
    let halves = line("classes 3 --no-transpose").text().replace("-a\n", "-t\n");
    fed("verify - --no-transpose", halves).fails(1, "-a, but the list says");
}
