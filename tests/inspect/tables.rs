//! The rule for tables: find the block of numbers, account for every other cell, and refuse where two readings remain.

use crate::files::files;
use pivotless::read::{ReadOptions, Reader, Setting};
use std::fs;

const MATRIX: &str = "2 3 1; 4 7 5; 6 1 9";

/// A table as CSV, and with tabs as a spreadsheet copies it.
fn forms(table: &str) -> [String; 2] {
    [table.into(), table.replace(',', "\t")]
}

#[test]
fn every_dressed_file_gives_its_matrix() {
    for path in files("dressed") {
        let reading = Reader::new().bytes(&fs::read(&path).unwrap());
        let reading = reading.unwrap_or_else(|refusal| panic!("{path:?}: {refusal}"));
        assert_eq!(reading.matrix, MATRIX.parse().unwrap(), "{path:?}");
    }
}

#[test]
fn each_cell_beside_the_block_is_accounted_for_in_a_note() {
    for (table, note) in [
        ("2,3,1,,det,60\n4,7,5,,,\n6,1,9,,,", "`det 60`"),
        ("2,3,1,\n4,7,5,rank 3\n6,1,9,", "`rank 3`"),
        ("2,3,1,,,,,\n4,7,5,,,,,\n6,1,9,,this,is,the,end", "`this is the end`"),
        ("2,3,1,,this,is,the,top\n4,7,5,,,,,\n6,1,9,,,,,", "`this is the top`"),
        (",2,3,1\nA,4,7,5\n,6,1,9", "`A`"),
        ("2,3,,1\n4,7,,5\n6,1,,9", "empty columns"),
        (",p,q,r\np,2,3,1\nq,4,7,5\nr,6,1,9\nTotal,12,11,15", "totals in line 5"),
        ("p,q,r,Row sum\n2,3,1,6\n4,7,5,16\n6,1,9,16", "totals in the column `Row sum`"),
        ("p,q,r,Notes\n2,3,1,\n4,7,5,\n6,1,9,", "`p q r Notes`"),
        ("from,5,7,9\n5,2,3,1\n7,4,7,5\n9,6,1,9", "column labels"),
    ] {
        for text in forms(table) {
            let reading = Reader::new().text(&text).unwrap_or_else(|e| panic!("{text}\n{e}"));
            assert_eq!(reading.matrix, MATRIX.parse().unwrap(), "{text}");
            assert!(reading.notes.join("\n").contains(note), "{text}\n{:?}", reading.notes);
        }
    }
}

#[test]
fn empty_rows_and_empty_margins_are_harmless() {
    for text in forms(",,,,,\n,,2,3,1,\n,,,,,\n,,4,7,5,\n,,6,1,9,\n,,,,,") {
        let reading = Reader::new().text(&text).unwrap();
        assert_eq!((reading.matrix, reading.notes), (MATRIX.parse().unwrap(), vec![]));
    }
}

#[test]
fn a_table_with_two_readings_is_refused() {
    for (table, cause) in [
        // The correlations of three variables, of which `q` is constant.
        (",q,p,r\nq,,,\np,,1,0.5\nr,,0.5,1", "missing"),
        (",p,q,r\np,1,,0.5\nq,,,\nr,0.5,,1", "missing"),
        (",0,1,2\n0,1,0.5,\n1,0.5,1,\n2,,,", "missing"),
        ("q,p,r\n,,\n,1,0.5\n,0.5,1", "missing"),
        ("p,q,r\n1,,0.5\n,,\n0.5,,1", "missing"),
        ("p,r,q\n1,0.5,\n0.5,1,\n,,", "missing"),
        ("1,,0.5\n,,\n0.5,,1", "missing"),
        ("1,2,,5,6\n3,4,,7,8", "several blocks"),
        ("2,3,1,,1\n4,7,5,,2\n6,1,9,,3", "several blocks"),
        ("2,3,1\n4,7,5\n6,1,9\n,,\n1,2,3", "several blocks"),
        ("a,1,2\nb,3,4\n5,6,\n7,8,", "several blocks"),
        ("1,2,,up,5,6\n3,4,,down,7,8", "beside"),
        ("1,2,,times,1000\n3,4,,,", "may change"),
        ("x,1,2,All\n1,1,2,3\n2,3,4,7\nAll,4,6,10", "totals"),
        ("p,q,r\n1,2,3\n4,5,6\nSum,7,9", "totals"),
        ("a,b\nc,1", "symbols"),
        ("a,b,c\nd,e,f\n,,1", "missing"),
        ("det,60", "symbols"),
        ("#SPILL!,1,2\n3,4,5\n6,7,8", "`#SPILL!`"),
    ] {
        for text in forms(table) {
            let refusal = Reader::new().text(&text).expect_err(&text);
            assert!(refusal.cause.contains(cause), "{text}\n{refusal}");
        }
    }
}

#[test]
fn the_setting_that_a_refusal_names_gives_the_other_reading() {
    for (table, setting) in [
        (",p,q,r,Sum\np,2,3,1,6\nq,4,7,5,16\nr,6,1,9,16\nSum,12,11,15,38", Setting::Titles),
        ("p,q,r,unused\n2,3,1,\n4,7,5,\n6,1,9,", Setting::Titles),
        ("dose,10,20,30\n1,2,3,1\n2,4,7,5\n3,6,1,9", Setting::Labels),
    ] {
        assert_eq!(Reader::new().text(table).unwrap_err().settled_by, Some(setting), "{table}");
        let mut options = ReadOptions::default();
        match setting {
            Setting::Titles => options.skip_titles = true,
            _ => [options.header, options.index] = [Some(true); 2],
        }
        let reading = Reader::new().with_options(options).text(table).unwrap();
        assert_eq!(reading.matrix, MATRIX.parse().unwrap(), "{table}");
    }
}

#[test]
fn a_labelled_single_number_of_pandas_or_r_is_a_matrix() {
    for text in [",a\n0,5", ",a\nx,5", "     [,1]\n[1,]    5", "A title\n5"] {
        assert_eq!(Reader::new().text(text).unwrap().matrix, "5".parse().unwrap(), "{text}");
    }
}

#[test]
fn a_column_that_could_hold_numbers_is_read_as_bits_with_a_note() {
    assert!(Reader::new().text("10\n11").unwrap().notes[0].contains("bits"));
    assert!(Reader::new().text("10\n01").unwrap().notes.is_empty());
}
