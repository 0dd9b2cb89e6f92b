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
