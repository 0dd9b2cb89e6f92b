//! `canon` and `children`.

use crate::support::{Expect, line};
use crate::{fed, objects};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[test]
fn canon_gives_one_form_to_a_class() {
    let text = fed("canon", "111/010/001\r\n\n100/110/101\n1\n110/011/101").text();
    let forms: Vec<_> = text.lines().collect();
    assert!(forms.len() == 4 && forms[0] == forms[1] && forms[2] == "1" && forms[3] != forms[0]);
    assert_eq!(objects(&mut fed("canon", "110/011/101"))[0]["automorphisms"], "12");
}

#[test]
fn canon_leaves_the_listed_matrices_as_they_are() {
    let list = line("classes 5").text();
    let matrices: String = list.lines().map(|class| format!("{}\n", &class[..29])).collect();
    assert_eq!(fed("canon", &matrices).text(), matrices);
}

#[test]
fn canon_names_a_bad_line_after_answering_those_before_it() {
    let (forms, message) = fed("canon", "1\n\n10/1\n0\n").exits(2);
    assert!(forms == "1\n" && message.contains("line 3: the matrix is not square"), "{message}");
    fed("canon", b"1\n\xFF\n").fails(2, "line 2");
    fed("canon", "1".repeat(5000)).fails(2, "too long");
}

#[test]
fn canon_answers_while_its_input_is_open() {
    let mut child = line("canon").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut forms = BufReader::new(child.stdout.take().unwrap()).lines();
    for matrix in ["1", "11/11"] {
        writeln!(child.stdin.as_mut().unwrap(), "{matrix}").unwrap();
        assert_eq!(forms.next().unwrap().unwrap(), matrix);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn children_come_with_their_multiplicities() {
    let children = objects(&mut line("children 1"));
    assert_eq!(
        children.iter().map(|child| child["multiplicity"].clone()).collect::<Vec<_>>(),
        [1, 3]
    );
    assert_eq!(line("children 00/00").text(), "");
    line(&format!("children {}", ["10000000000"; 11].join("/"))).fails(2, "up to 10 rows");
    line("children 12/01").fails(2, "'2'");
}
