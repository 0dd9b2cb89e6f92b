//! `classes`.

use crate::objects;
use crate::support::{Expect, line};
use pivotless::determinant::{determinant, is_strongly_nonsingular};
use pivotless::matrix::BitMatrix;
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use serde_json::Value;
use std::process::Stdio;

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

#[test]
fn summaries_give_the_known_numbers() {
    for (n, with, without) in
        [(1, 1, 1), (2, 2, 2), (3, 7, 8), (4, 43, 61), (5, 661, 1153), (6, 33_091, 64_310)]
    {
        for (flag, classes) in [("", with), ("--no-transpose", without)] {
            let summary = line(&format!("classes {n} --summary {flag}")).json();
            assert_eq!(summary["classes"], classes.to_string());
            assert_eq!(summary["total"], Tables::published().total(n).unwrap().to_string());
        }
    }
}

#[test]
fn each_line_has_a_true_witness() {
    let classes = objects(&mut line("classes 4"));
    assert_eq!(classes.len(), 43);
    for class in classes {
        let witness: BitMatrix = class["witness"].as_str().unwrap().parse().unwrap();
        assert!(is_strongly_nonsingular(&witness) && class["count"].is_string());
        assert_eq!(class["det"], determinant(&witness).abs());
        assert_eq!(class["ones"], witness.ones());
    }
}

#[test]
fn the_order_is_the_same_for_any_threads_and_code_path() {
    let expected = line("classes 6 --format graph6 --threads 1").text();
    for isa in Isa::available() {
        let list =
            line("classes 6 --format graph6 --threads 5").env("PIVOTLESS_ISA", isa.name()).text();
        assert!(list == expected, "{isa}");
    }
}

#[test]
fn filters_and_distributions_agree_with_the_list() {
    let all = objects(&mut line("classes 5"));
    let keep = |c: &&Value| {
        (12..=15).contains(&number(&c["ones"]))
            && number(&c["det"]) >= 2
            && c["automorphisms"] == "2"
    };
    let kept: Vec<_> = all.iter().filter(keep).cloned().collect();
    assert!(!kept.is_empty());
    assert_eq!(objects(&mut line("classes 5 --ones 12..15 --det 2.. --automorphisms 2")), kept);
    assert_eq!(line("classes 3 --det 9").json(), serde_json::json!([]));
    for statistic in ["ones", "det", "automorphisms"] {
        let shares = objects(&mut line(&format!("classes 5 --by {statistic}")));
        assert_eq!(shares.iter().map(|share| number(&share["classes"])).sum::<u64>(), 661);
        for share in shares {
            let members =
                all.iter().filter(|class| number(&class[statistic]) == number(&share[statistic]));
            assert_eq!(
                members.map(|class| number(&class["count"])).sum::<u64>(),
                number(&share["matrices"])
            );
        }
    }
}

#[test]
fn the_authors_layouts_are_kept() {
    let mut families = Vec::new();
    let mut records = Vec::new();
    for class in objects(&mut line("classes 4")) {
        let digits = class["matrix"].as_str().unwrap().replace('/', "");
        let entries: Vec<u64> = digits.bytes().map(|digit| (digit - b'0').into()).collect();
        let bits = entries.iter().rev().fold(0, |bits, entry| 2 * bits + entry);
        let count = number(&class["count"]);
        families.push(serde_json::json!({ "matrix": entries, "count": count }));
        records.extend([bits, count].map(u64::to_le_bytes).concat());
    }
    assert_eq!(line("classes 4").json(), Value::from(families));
    assert_eq!(line("classes 4 --format bin").output().unwrap().stdout, records);
}

#[test]
fn the_size_may_be_a_flag() {
    for spelling in ["3", "-n 3", "--n 3"] {
        assert_eq!(line(&format!("classes {spelling} --summary")).json()["classes"], "7");
    }
    line("classes 3 -n 4").exits(2);
    line("classes").exits(2);
}

#[test]
fn a_crosscheck_reaches_past_the_classes_by_two_flats_methods() {
    let report = line("crosscheck -n 8 --backends native").json();
    assert_eq!(report["agree"], true);
    assert_eq!(report["counts"][7]["total"], Tables::published().total(8).unwrap().to_string());
    let invertible = Tables::published().invertible(8).unwrap();
    assert_eq!(report["counts"][7]["invertible"], invertible.to_string());
    line("crosscheck 10").fails(2, "from 1 to 9");
}

#[test]
fn bad_requests_are_refused_at_once() {
    line("classes 8").fails(2, "from 1 to 7");
    line("classes 9 --shard 0/100").fails(2, "from 1 to 8");
    line("classes 5 --shard 3/3").fails(2, "no shard 3 of 3");
    line("classes 0").fails(2, "from 1 to 7");
    line("classes 7 --ones 9..3").fails(2, "empty");
    line("classes 7 --summary --format bin").fails(2, "only lists");
    line("classes 7 --out no/such/list.csv").fails(2, "no folder");
    line("classes 7 --backend absent").fails(2, "--plugin");
}

#[test]
fn a_closed_pipe_ends_the_list_quietly() {
    let mut child =
        line("classes 5").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn the_parts_of_a_list_make_up_the_whole() {
    for flags in ["", "--no-transpose"] {
        let whole = line(&format!("classes 5 {flags}")).text();
        let part = |index| line(&format!("classes 5 {flags} --shard {index}/7")).text();
        let parts: String = (0..7).map(part).collect();
        let [mut whole, mut parts] = [&whole, &parts].map(|list| list.lines().collect::<Vec<_>>());
        whole.sort_unstable();
        parts.sort_unstable();
        assert_eq!(parts, whole);
    }
    assert_eq!(line("classes 5 --shard 2/7 --summary").json()["shard"], "2/7");
}

#[test]
fn each_row_of_a_distribution_has_its_members_and_an_example() {
    for flags in ["", "--no-transpose"] {
        let rows = objects(&mut line(&format!("classes 4 --by det {flags}")));
        let members =
            rows.iter().map(|row| row["members"].as_str().unwrap().parse::<u64>().unwrap());
        assert_eq!(members.sum::<u64>(), 22_560);
        for row in rows {
            let example: BitMatrix = row["example"].as_str().unwrap().parse().unwrap();
            assert!(is_strongly_nonsingular(&example));
            assert_eq!(row["det"], determinant(&example).abs());
        }
    }
}

#[test]
fn a_crosscheck_of_one_backend_says_so() {
    let text = line("crosscheck 3 --backends native").text();
    // The advice must cover each way of installing.
    for words in ["Only one backend", "--features nauty", "pip install", "-p pivotless-nauty"] {
        assert!(text.contains(words), "{text}");
    }
    assert!(!text.contains("agree:"), "{text}");
}
