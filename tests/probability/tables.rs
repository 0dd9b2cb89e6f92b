//! `--table`.

use crate::support::{Expect, line};
use std::process::Command;

const CSV: &str = "n,k,count\n3,3,1\n3,4,9\n3,5,29\n3,6,19\n3,7,10\n";

fn with_table<T>(
    arguments: &str,
    contents: impl AsRef<[u8]>,
    check: impl Fn(&mut Command) -> T,
) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    check(line(arguments).arg("--table").arg(file.path()))
}

#[test]
fn every_form_gives_the_bound_of_the_built_in_table() {
    let expected = line("bound --p 0.4 --n 12 --base 3").text();
    let object =
        r#"{"n":3,"total":"68","by_ones":{"3":"1","4":"9","5":"29","6":"19","7":"10"},"isa":"x"}"#;
    let list = r#"[{"k":3,"count":1},{"k":4,"count":9},{"k":5,"count":29},{"k":6,"count":19},{"k":7,"count":10},{"k":8,"count":0}]"#;
    let spreadsheet = format!(
        "\u{feff}My counts\r\n\r\n{};;\r\nTotal;;68\r\n",
        CSV.replace(',', ";").to_uppercase()
    );
    let utf16: Vec<u8> = spreadsheet.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let pandas =
        r#"{"k":{"0":3,"1":4,"2":5,"3":6,"4":7},"count":{"0":1,"1":9,"2":29,"3":19,"4":10}}"#;
    let with_units = CSV.replace("count\n", "count\n-,-,-\n");
    let texts = [CSV, object, list, pandas, &spreadsheet, &with_units];
    for contents in texts.map(str::as_bytes).into_iter().chain([&utf16[..]]) {
        assert_eq!(with_table("bound --p 0.4 --n 12", contents, Command::text), expected);
    }
}

#[test]
fn what_count_prints_is_read_back() {
    let expected = line("bound --p 0.4 --n 12 --base 5").text();
    for format in ["text", "json", "csv"] {
        let table = line(&format!("count 5 --by-ones --format {format}")).text();
        assert_eq!(with_table("bound --p 0.4 --n 12", table, Command::text), expected, "{format}");
    }
}

#[test]
fn the_best_bound_below_the_size_of_a_table_is_the_exact_value() {
    // N_2(p) = p²q² + 3p³q.
    let best = with_table("bound --p 0.3 --n 2 --best", CSV, Command::json);
    assert_eq!(best["exact"], true);
    assert_eq!(best["upper_bound"], "0.1008");
}

#[test]
fn a_total_alone_serves_at_one_half() {
    // A bare integer above 2^64 keeps its digits.
    let total = r#"{"n":9,"total":36646054311185413881216}"#;
    assert_eq!(
        with_table("bound --p 1/2 --n 30", total, Command::text),
        line("bound --p 1/2 --n 30").text()
    );
    with_table("bound --p 0.3 --n 30", total, |command| command.fails(2, "only the total"));
}

#[test]
fn a_table_may_reach_past_the_built_in_ones() {
    // Not N_11, but within the limits that N_11 must meet.
    let table = format!("n,total\n11,{}\n", 3u128 << 113);
    assert_eq!(
        with_table("probability --p 1/2 --n 11", &table, Command::json)["fraction"],
        "3/256"
    );
    let result = with_table("bound --p 1/2 --n 30", &table, Command::json);
    assert_eq!(result["t_p"][0], 12);
    assert_eq!(result["beside"]["base"], 9);
}

#[test]
fn a_wrong_table_is_refused() {
    for (contents, cause) in [
        (CSV.replace("3,7,10\n", ""), "k = 7 is missing"),
        (CSV.replace("29", "30"), "must be 29"),
        (CSV.replace("29", "2.9E+21"), "line 4: `2.9E+21` has been rounded"),
        (CSV.replace("3,5", "4,5"), "one size"),
        (format!("{CSV}3,7,10"), "twice"),
        (format!("{CSV}3,9,1"), "impossible"),
        (r#"{"n":3,"total":"174"}"#.into(), "N_3 is 68"),
        (r#"{"n":12,"total":"174"}"#.into(), "N_12 is from"),
        (r#"{"n":4000000000,"total":"1"}"#.into(), "from 1 to 32"),
        (r#"{"n":3,"total":"-68"}"#.into(), "whole number"),
        (r#"{"n":3,"#.into(), "line 1"),
        (format!("{CSV}3,8\n"), "line 7: `3,8` does not fit"),
        (r#"{"n":3}"#.into(), "needs n"),
        ("[]".into(), "not a table"),
        (String::new(), "not a table"),
    ] {
        with_table("bound --p 1/2 --n 30", contents, |command| command.fails(2, cause));
    }
    line("bound --p 1/2 --n 30 --table /no/such/file").fails(2, "/no/such/file");
}
