//! The Classes screen, driven by keys.

use crate::explorer::tests::Explorer;
use pivotless::canon::ClassName;
use pivotless::determinant::{Witness, is_strongly_nonsingular};
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;
use std::collections::HashSet;

fn classes() -> Explorer {
    let mut explorer = Explorer::new();
    explorer.press("2");
    explorer
}

/// Opens the question of `f`, and answers it with `text` in place of what it offers.
fn find(explorer: &mut Explorer, text: &str) {
    explorer.press("f").paste(text).press("⏎");
}

#[test]
fn a_walk_through_children_and_parents() {
    let mut explorer = classes();
    explorer.press("s").snapshot("classes").press("⏎↓").snapshot("children");
    explorer.press("z").snapshot("child_zoomed").press("⎋p").snapshot("parents");
    explorer.press("/size=3⏎").shows("there is no column").endures();
}

#[test]
fn a_given_matrix_comes_first_with_its_own_minors() {
    let mut explorer = classes();
    find(&mut explorer, "011/101/110");
    explorer.shows("minors 0 -1 2").shows("leading minor 1 is 0").snapshot("yours");
    explorer.press("5").shows("selected: minors 0 -1 2; needs pivoting");
}

#[test]
fn the_children_of_a_given_matrix_border_that_very_matrix() {
    let mut explorer = classes();
    explorer.paste("011/101/110").press("⏎").shows("A · ■ ■ │").shows("= 1·2 − 0 = 2");
    explorer.shows("A has a zero leading minor").shows("witness");
}

/// The matrix in the command that inspects the selected one.
fn selected(explorer: &mut Explorer) -> BitMatrix {
    let screen = explorer.press("c").screen_of((400, 24));
    explorer.press("⎋");
    let rest = screen.split("pivotless inspect ").nth(1).unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn the_children_of_a_class_are_strongly_nonsingular_extensions() {
    for start in ["s", "sp", "fc3-cx⏎"] {
        let mut explorer = classes();
        let mut parent = Witness::of(&selected(explorer.press(start))).unwrap().matrix();
        for _ in 0..2 {
            let child = selected(explorer.press("⏎↓↓"));
            assert!(is_strongly_nonsingular(&child), "{child}");
            assert_eq!(BitMatrix::from_fn(parent.size(), |i, j| child.get(i, j)).unwrap(), parent);
            parent = child;
        }
    }
}

#[test]
fn a_class_shows_its_growth_and_steps_through_its_members() {
    let mut explorer = classes();
    explorer.press("s").shows("does not stand for").shows("7/16 ≈ 43.8%");
    explorer.press("v").shows("42 members need no pivoting").snapshot("members");
    let mut members = HashSet::new();
    explorer.press("↓");
    // The last step is past the end, and finds no new member.
    for _ in 0..43 {
        members.insert(selected(explorer.press("↓")));
    }
    assert_eq!(members.len(), 42);
    for member in &members {
        assert!(is_strongly_nonsingular(member));
        assert_eq!(ClassName::of(member).to_string(), "c4-0dcy");
    }
    explorer.paste("11/11").press("v").shows("no member is strongly non-singular");
}

#[test]
fn the_permanent_and_the_share_sort_and_filter() {
    let mut explorer = classes();
    // All ones but the diagonal: the permanent counts the 9 derangements.
    explorer.press("/perm=9⏎").shows("c4-0zpv").shows("permanent   9");
    let mut explorer = classes();
    explorer.press("ssss").shows("↓perm").press("s").shows("↓share").press("r").shows("›c4-10a2");
    explorer.press("/share>1/2⏎").shows("of 43 classes").press("c").shows("--sort share");
}

#[test]
fn larger_sizes_are_browsed_at_random() {
    let mut explorer = classes();
    for _ in 4..9 {
        explorer.hurry('+');
    }
    explorer.settle().shows("greatest").snapshot("random");
    let first = selected(&mut explorer);
    assert!(first.size() == 9 && is_strongly_nonsingular(&first));
    assert_ne!(selected(explorer.press(">")), first);
    assert_eq!(selected(explorer.press("<")), first);
    for _ in 9..16 {
        explorer.hurry('+');
    }
    explorer.press("+").shows("Classes go up to 16×16.").shows("z shows its values");
    explorer.press("z").shows("too costly").shows("no range");
    explorer.endures().press("v").shows("up to 12 rows");
}

#[test]
fn a_name_finds_its_class() {
    let mut explorer = classes();
    find(&mut explorer, "c3-cx");
    explorer.shows("The member that is named").shows("Its class, c3-cx").endures();
    find(&mut explorer, "c3-7e");
    explorer.shows("no class is named c3-7e");
}

#[test]
fn a_matrix_can_be_pasted_and_edited() {
    let mut explorer = classes();
    explorer.paste("[1 1 0;\r0 1 1;\r1 0 1]").shows("minors 1 1 2").shows("needs no pivoting");
    explorer.press("e→ ").snapshot("editor").press("0000000").shows("it is singular");
    let identity: Vec<_> = (0..16).rev().map(|i| format!("{:016b}", 1 << i)).collect();
    explorer.paste(&identity.join("\r")).shows("41,845,579,776,000").snapshot("largest");
    explorer.press("⏎").shows("up to 10 rows").press("5").endures();
}

#[test]
fn a_matrix_with_other_entries_gets_its_verdict_but_no_class() {
    let mut explorer = classes();
    explorer.paste("1 2\n3 4").shows("minors 1 -2").shows("needs no pivoting");
    explorer.shows("0s and 1s").endures();
    explorer.press("⏎").shows("no class here").press("⎋").shows("43 classes");
}

#[test]
fn a_verdict_that_hangs_on_the_floats_says_so() {
    let mut explorer = classes();
    // These are 0.1, 0.3, 0.2 and 0.6, saved with 17 digits.
    explorer
        .paste("0.10000000000000001 0.29999999999999999\r0.20000000000000001 0.59999999999999998");
    explorer.shows("depends on how its floats are read").shows("--floats shortest").endures();
}

#[test]
fn a_class_of_size_8_is_found_in_its_part() {
    let matrix = "11000000/01100000/00110000/00011000/00001100/00000110/00000011/00000001";
    let name = ClassName::of(&matrix.parse().unwrap());
    let part = ClassList::shard_containing(&matrix.parse().unwrap(), 4096).unwrap().index();
    let mut explorer = classes();
    find(&mut explorer, &name.to_string());
    explorer.press("o").shows(&format!("8×8, part {part} of 4096"));
    explorer.shows(&format!("Class {name}")).endures();
    explorer.press("p").shows("7×7 parents").press("⎋").shows(&format!("Class {name}"));

    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("part.csv");
    explorer.press("/ones=15⏎x").shows(&format!("classes-8-part-{part}-of-4096.csv"));
    explorer.paste(file.to_str().unwrap()).press("⏎").shows("Wrote");
    assert!(std::fs::read_to_string(&file).unwrap().contains(&name.to_string()));

    // The keys below do not wait for their lists, since the number of a part is known at once.
    explorer.hurry('>').hurry('c');
    let next = (part + 1) % 4096;
    explorer.shows(&format!("pivotless classes 8 --shard {next}/4096 --ones 15"));
}

#[test]
fn the_parts_go_round_and_are_chosen_by_number() {
    let mut explorer = classes();
    let mut hurry = |keys: &str, wanted: &str| {
        for key in keys.chars() {
            explorer.hurry(key);
        }
        explorer.shows(wanted);
    };
    hurry("++++", "8×8, part 0 of 4096");
    hurry("<", "part 4095 of 4096");
    hurry("n4096⏎", "Type a number from 0 to 4095.");
    hurry("⎋n17⏎", "part 17 of 4096");
    hurry(">", "part 18 of 4096");
    hurry("+", "random 9×9");
    hurry("-----", "43 classes");
}

#[test]
fn clicks_sort_and_select() {
    let mut explorer = classes();
    explorer.click("det").shows("↓det").click("det").shows("↑det").click("name").shows("↑name");
    let identity = ClassName::of(&"1000/0100/0010/0001".parse().unwrap());
    explorer.click("ones").press("↓").click(&identity.to_string());
    explorer.shows(&format!("Class {identity}"));
}

#[test]
fn an_export_is_the_list_on_show_and_replaces_nothing_unasked() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("list.csv");
    let column = |k| -> Vec<String> {
        let text = std::fs::read_to_string(&file).unwrap();
        text.lines().map(|row| row.split(',').nth(k).unwrap().into()).collect()
    };
    let mut explorer = classes();
    explorer.press("s/det>1⏎x").paste(file.to_str().unwrap()).press("⏎").shows("Wrote");
    let determinants = column(4);
    assert_eq!(determinants[..2], ["det", "3"]);
    assert_eq!(determinants.last().unwrap(), "2");
    explorer.press("---⏎x").paste(file.to_str().unwrap()).press("⏎").shows("That file exists");
    assert_eq!(column(4), determinants);
    explorer.press("⏎").shows("Wrote 2 classes");
    assert_eq!(column(1), ["multiplicity", "1", "3"]);
}
