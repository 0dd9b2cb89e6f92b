//! `classes --from`.

use crate::fed;
use crate::support::{Expect, line};

fn saved(arguments: &str) -> Vec<u8> {
    line(&format!("classes {arguments}")).output().unwrap().stdout
}

#[test]
fn a_list_in_any_format_and_order_gives_the_list_again() {
    for n in [1, 2, 5] {
        for flag in ["", "--no-transpose"] {
            let expected = line(&format!("classes {n} {flag} --sort share")).text();
            for format in ["text", "jsonl", "csv", "graph6", "bin", "json"] {
                let list = saved(&format!("{n} {flag} --format {format} --sort name --reverse"));
                let again = fed(&format!("classes {n} {flag} --sort share --from -"), list).text();
                assert!(again == expected, "{n} {flag} {format}");
            }
        }
    }
}

#[test]
fn any_member_may_stand_for_its_class() {
    for flag in ["", "--no-transpose"] {
        let csv = line(&format!("classes 4 {flag} --format csv")).text();
        let swapped = csv.replacen("matrix,witness", "form,matrix", 1);
        assert_eq!(fed(&format!("classes 4 {flag} --format csv --from -"), swapped).text(), csv);
    }
}

#[test]
fn the_answer_says_where_it_is_from_and_what_was_checked() {
    let (text, note) = fed("classes 4 --summary --from -", saved("4 --format bin")).exits(0);
    assert!(text.starts_with("from ") && note.contains("only their sum was checked"), "{note}");
    let answer = fed("classes 4 --by det --from -", saved("4 --format graph6")).json();
    assert_eq!(answer["distribution"], line("classes 4 --by det").json()["distribution"]);
    assert_eq!(answer["from"], "-");
    assert_eq!([&answer["partial"], &answer["counts_computed"]], [false, true]);
}

#[test]
fn a_list_that_lacks_classes_is_refused_or_named() {
    let whole = saved("5 --format bin");
    let truncated = whole[..whole.len() - 16].to_vec();
    for list in [truncated, saved("5 --det 2.."), saved("5 --shard 1/3"), Vec::new()] {
        fed("classes 5 --summary --from -", &list).fails(2, "not the whole list");
        assert_eq!(fed("classes 5 --summary --from - --partial", &list).json()["partial"], true);
    }
    let part = line("classes 5 --shard 1/3").text();
    assert_eq!(fed("classes 5 --from - --partial", &part).text(), part);
    let identity: Vec<_> = (0..8).map(|i| format!("{:08b}", 128 >> i)).collect();
    let answer = fed("classes 8 --by permanent --from - --partial", identity.join("/")).json();
    assert_eq!(answer["distribution"][0]["members"], "40320");
}

#[test]
fn a_wrong_list_is_refused_with_its_cause() {
    let text = line("classes 3").text();
    let read = |list: &[u8]| fed("classes 3 --from -", list);
    read(&saved("4 --format bin")).fails(2, "4x4, not 3x3");
    read(&saved("3 --format bin")[..40]).fails(2, "cut short");
    read(text.repeat(2).as_bytes()).fails(2, "twice");
    read(&saved("3 --no-transpose")).fails(2, "--no-transpose");
    read(b"111/111/111\n").fails(2, "singular");
    read(text.replace("count 15", "count 14").as_bytes()).fails(2, "add up to 66, but N_3 is 68");
    read(text.replace("count 15", "count 99999999999").as_bytes()).fails(2, "is wrong");
    let half = saved("3 --no-transpose --sort name --ones 5 --automorphisms 2 --limit 1");
    fed("classes 3 --from - --partial", half).fails(2, "--no-transpose");
    fed("classes 3 --from - --no-transpose", &text).fails(2, "--no-transpose");
    fed("classes 9 --from -", &text).fails(2, "from 1 to 8");
    line("classes 3 --from absent.bin").fails(2, "absent.bin: No such file");
}
