//! `canon` and `children`.

use crate::support::{Expect, line, pivotless};
use crate::{fed, objects, utf16};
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
    assert_eq!(fed("canon", &list).text(), matrices);
    assert_eq!(fed("canon -", &list).text(), matrices);
    assert_eq!(fed("canon", utf16(&list)).text(), matrices);
    for format in ["csv", "jsonl"] {
        let list = line(&format!("classes 5 --format {format}")).text();
        assert_eq!(fed("canon", &list).text(), matrices);
        assert_eq!(fed("canon -", &list).text(), matrices);
    }
    let children = line("children 10/11").text();
    assert_eq!(fed("canon", &children).text().lines().count(), children.lines().count());
}

#[test]
fn a_matrix_may_come_in_any_form_that_inspect_reads() {
    let form = line("canon 011/101/110").text();
    let children = line("children 011/101/110").text();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("matrix.csv");
    let table = "0,1,1\r\n1,0,1\r\n1,1,0\r\n";
    std::fs::write(&file, table).unwrap();
    for argument in [
        "[0 1 1; 1 0 1; 1 1 0]",
        "np.array([[0., 1., 1.], [1., 0., 1.], [1., 1., 0.]])",
        "{{0,1,1},{1,0,1},{1,1,0}}",
        "011\n101\n110",
        file.to_str().unwrap(),
    ] {
        assert_eq!(pivotless(["canon", argument]).text(), form, "{argument}");
        assert_eq!(pivotless(["children", argument]).text(), children, "{argument}");
    }
    let entries = "0,1,1,1,0,1,1,1,0";
    assert_eq!(fed("children - --by columns", format!("[{entries}]")).text(), children);
    assert_eq!(fed("canon -", table).text(), form);
    assert_eq!(fed("children -", table).text(), children);
    assert_eq!(line("canon 1 011/101/110 0").text(), format!("1\n{form}0\n"));
}

#[test]
fn an_argument_that_is_no_binary_matrix_is_refused_with_its_cause() {
    for command in ["canon", "children"] {
        pivotless([command, "[1 2; 0 1]"]).fails(2, "row 1, column 2");
        pivotless([command, "absent.csv"]).fails(2, "absent.csv: No such file");
        pivotless([command, "10/1"]).fails(2, "not square");
        pivotless([command, "."]).fails(2, "folder");
    }
    // Each row of this 4×4 matrix could pass for a 2×2 one.
    let (forms, message) = fed("canon", "1 0 0 1\n".repeat(4)).exits(2);
    assert!(forms.is_empty() && message.contains("as an argument"), "{message}");
}

#[test]
fn canon_names_a_bad_line_after_answering_those_before_it() {
    let (forms, message) = fed("canon", "1\n\n10/1\n0\n").exits(2);
    assert!(forms == "1\n" && message.contains("line 3: the matrix is not square"), "{message}");
    fed("canon", b"1\n\xFF\n").fails(2, "line 2");
    fed("canon", "1".repeat(100_000)).fails(2, "too long");
}

#[test]
fn canon_answers_while_its_input_is_open() {
    let mut child = line("canon").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut forms = BufReader::new(child.stdout.take().unwrap()).lines();
    for matrix in ["1", "11/11"] {
        child.stdin.as_mut().unwrap().write_all(format!("{matrix}\n\n").as_bytes()).unwrap();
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

#[test]
fn children_in_csv_border_the_matrix_as_it_was_given() {
    let csv = line("children 011/101/110 --format csv").text();
    let objects = objects(&mut line("children 011/101/110"));
    let mut rows = csv.lines().map(|row| row.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    assert_eq!(rows.clone().count(), objects.len());
    for (row, object) in rows.zip(&objects) {
        for (field, cell) in header.iter().zip(row) {
            assert_eq!(object[field].to_string().trim_matches('"'), cell);
        }
        let bordered = object["bordered"].as_str().unwrap().split('/');
        assert!(bordered.take(3).map(|row| &row[..3]).eq(["011", "101", "110"]));
    }
}
