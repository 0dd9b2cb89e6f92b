//! `verify`, on lists that are whole and on lists that are damaged.

use crate::support::{Expect, line};
use crate::{fed, utf16};
use pivotless::Monitor;
use pivotless::canon::Native;
use pivotless::enumerate::classes::{Equivalence, Verifier};
use pivotless::simd::Isa;
use serde_json::Value;

/// The records of the authors' binary layout.
fn records(n: usize) -> Vec<[u64; 2]> {
    let bytes = line(&format!("classes {n} --format bin")).output().unwrap().stdout;
    let words: Vec<_> = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect();
    words.as_chunks().0.to_vec()
}

fn bytes(records: &[[u64; 2]]) -> Vec<u8> {
    records.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[track_caller]
fn assert_fault(list: impl AsRef<[u8]>, record: Option<u64>, cause: &str) {
    let (verdict, message) = fed("verify - --format json", list).exits(1);
    let verdict: Value = serde_json::from_str(&verdict).unwrap();
    assert!(verdict["valid"] == false && verdict["record"].as_u64() == record, "{verdict}");
    assert!(message.contains(cause), "{message}");
}

#[test]
fn every_format_is_read_back() {
    let folder = tempfile::tempdir().unwrap();
    for end in ["txt", "jsonl", "csv", "g6", "bin", "json"] {
        for (n, flag, classes) in [(5, "", "661"), (4, "--no-transpose", "61"), (1, "", "1")] {
            line(&format!("classes {n} {flag} --out list.{end}")).current_dir(&folder).exits(0);
            let verdict = line(&format!("verify {flag} list.{end}")).current_dir(&folder).json();
            assert!(verdict["valid"] == true && verdict["classes"] == classes, "{verdict}");
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 6);
}

#[test]
fn a_file_from_the_authors_cluster_ends_in_a_mark() {
    let folder = tempfile::tempdir().unwrap();
    let list = [bytes(&records(4)), 0xCAFE_BABE_CAFE_BABE_u64.to_le_bytes().into()].concat();
    for name in ["families_4x4.bin", "families_3x3.bin"] {
        std::fs::write(folder.path().join(name), &list).unwrap();
    }
    assert_eq!(line("verify families_4x4.bin").current_dir(&folder).json()["total"], "5008");
    line("verify families_3x3.bin").current_dir(&folder).fails(1, "outside a 3x3 matrix");
}

#[test]
fn a_class_split_in_two_is_found_although_the_total_is_right() {
    let mut list = records(5);
    let [matrix, count] = list[300];
    list[300][1] = count - 1;
    list.push([matrix >> 5 | (matrix & 31) << 20, 1]);
    assert_fault(bytes(&list), Some(301), "record 662 is equivalent");
    list[300][1] = count;
    assert_fault(bytes(&list), Some(662), "equivalent to record 301");
}

#[test]
fn dropped_singular_and_miscounted_classes_are_found() {
    let mut list = records(5);
    list.remove(17);
    assert_fault(bytes(&list), None, "classes are missing");
    list[40][1] = u64::MAX;
    assert_fault(bytes(&list), Some(41), "has count");
    list[9][0] = 7;
    assert_fault(bytes(&list), Some(10), "singular");
}

#[test]
fn a_file_that_is_cut_short_is_found() {
    assert_fault(&bytes(&records(5))[..16 * 100 + 8], Some(101), "cut short");
    for format in ["json", "jsonl", "csv", "graph6"] {
        let list = line(&format!("classes 3 --format {format}")).text();
        let cut = if format == "json" { 6 } else { 3 };
        assert_fault(&list[..list.len() - cut], Some(7), "cut short");
    }
    assert_fault("", None, "no class");
}

#[test]
fn every_stated_field_is_checked() {
    assert_fault("matrix,witness\n01/10,01/10\n", Some(1), "witness");
    assert_fault("matrix,witness\n01/10,11/01\n", Some(1), "witness");
    assert_fault("matrix,det\n01/10,1\n11/01,2\n", Some(2), "has det 1");
    assert_fault("10/01\n1\n", Some(2), "the first is 2x2");
    assert_fault("what is this", Some(1), "known format");
    line("verify no-such-file").fails(2, "no-such-file");
}

/// Each line of `csv` as `rewrite` makes it from its number, counted from 0, and its cells.
fn rewritten(csv: &str, rewrite: impl Fn(usize, Vec<&str>) -> String) -> String {
    let lines = csv.lines().enumerate();
    lines.map(|(number, line)| rewrite(number, line.split(',').collect()) + "\n").collect()
}

#[test]
fn a_list_is_read_as_other_programs_save_it() {
    let csv = line("classes 3 --format csv").text();
    let jsonl = line("classes 3 --format jsonl").text();
    let pandas_index = rewritten(&csv, |number, cells| match number {
        0 => format!(",{}", cells.join(",")),
        _ => format!("{},{}", number - 1, cells.join(",")),
    });
    let r_write_table = rewritten(&csv, |number, cells| match number {
        0 => format!("\"{}\"", cells.join("\" \"")),
        _ => format!("\"{number}\" \"{}\"", cells.join("\" \"")),
    });
    let pandas_records = format!("[{}]", jsonl.trim().replace('\n', ","));
    for list in [
        csv.replace(',', ";").into_bytes(),
        utf16(&csv.replace(',', "\t")),
        jsonl.replace('/', "\\/").into_bytes(),
        pandas_records.into_bytes(),
        pandas_index.into_bytes(),
        r_write_table.into_bytes(),
        csv.replacen('\n', "\n,,-,-,-,-,\n", 1).into_bytes(),
        line("classes 3 --format json")
            .text()
            .replace("1,", "1.0,")
            .replace("0]", "\"0\"]")
            .into_bytes(),
    ] {
        let verdict = fed("verify -", &list).json();
        assert!(verdict["total"] == "68" && verdict["classes"] == "7", "{verdict}");
    }
}

#[test]
fn a_title_and_totals_are_skipped_aloud_but_a_damaged_record_never() {
    let csv = line("classes 3 --format csv").text();
    let (_, notes) = fed("verify -", format!("Classes of size 3\n{csv}Total,,68,,,,\n")).exits(0);
    assert!(notes.contains("skipped lines 1, 10"), "{notes}");
    assert_fault(format!("{csv}see 100/010/001 again\n"), Some(8), "line 9");
    assert_fault(format!("100/010/001,1\n{csv}"), Some(1), "fits no header");
    assert_fault(format!("{csv},,1,3,1,12,\n"), Some(8), "matrix is empty");
    let graphs = line("classes 3 --format graph6").text();
    assert_fault(format!("E~~w\n{graphs}"), Some(1), "no bipartite graph");
}

#[test]
fn a_matrix_whose_bytes_spell_a_signature_is_still_a_record() {
    // The first three bytes are those of gzip.
    assert_fault(bytes(&[[0x0108_8b1f, 1]]), Some(1), "11111/00011/01000/10001/00001");
}

/// The fault in a list of `head` and then `tail` again and again, which must be found within the first 4 MB.
fn fault_in_endless(head: &[u8], tail: &[u8]) -> String {
    let native = Native::default();
    let verifier = Verifier::new(&native, Equivalence::WithTransposition, Isa::PORTABLE);
    let list = [head, &tail.repeat(4_000_000 / tail.len())].concat();
    let mut unread = &list[..];
    let audit = verifier.audit(&mut unread, "list".as_ref(), &Monitor::new()).unwrap();
    let fault = audit.fault.unwrap().to_string();
    assert!(!unread.is_empty(), "{fault}");
    fault
}

#[test]
fn reading_stops_soon_in_a_flood_of_zeros_or_of_bad_records() {
    for format in ["text", "jsonl", "csv", "graph6", "bin", "json"] {
        let list = line(&format!("classes 3 --format {format}")).output().unwrap().stdout;
        for head in [&list[..], &list[..list.len() - 5]] {
            let fault = fault_in_endless(head, &[0]);
            assert!(fault.contains("zero bytes"), "{format}: {fault}");
        }
    }
    assert!(fault_in_endless(&[], &[0]).starts_with("record 1: it is all zero bytes"));
    let binary = bytes(&records(3));
    let graphs = line("classes 3 --format graph6").text();
    for (head, tail, cause) in [
        (&[][..], &binary[..], "record 8: it is equivalent to record 1"),
        (&[], graphs.as_bytes(), "record 8: it is equivalent to record 1"),
        (&[], b"11/11\n", "record 1: 11/11 is singular"),
        (b"matrix,count\n", b"10/01,9\n", "the list says 9"),
        (&[], b"{\"matrix\":\"10/01\"}\n", "record 2: it is equivalent"),
        (b"[", b"{\"matrix\":[1,0,0,1]},", "record 2: it is equivalent"),
    ] {
        let fault = fault_in_endless(head, tail);
        assert!(fault.contains(cause) && fault.contains("reading stopped"), "{fault}");
    }
}
