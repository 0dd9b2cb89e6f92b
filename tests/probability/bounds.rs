//! `probability` and `bound`.

use crate::support::{Expect, line};
use crate::{largest_table, number};
use serde_json::json;

#[test]
fn every_spelling_of_p_gives_the_same_fraction() {
    // N_2(p) = p²q² + 3p³q.
    for p in ["0.3", "3/10", "30%", "0,3", "3e-1"] {
        let result = line(&format!("probability --p {p} --n 2")).json();
        assert_eq!(result["fraction"], "63/625");
        assert_eq!(result["value"], "0.1008");
    }
    assert_eq!(line("probability --p 1e-40 --n 9").json()["value"], "1e-360");
}

#[test]
fn the_published_bound_is_reproduced() {
    let result = line("bound --p 1/2 --n 30").json();
    assert_eq!(result["upper_bound"], "0.014575839478663548355");
    assert_eq!(result["t_p"], json!([10, 30]));
    assert_eq!(line("bound --p 0.5 --n 30 --digits 3").json()["upper_bound"], "0.0146");
    assert_eq!(line("bound --p 0.5 --n inf").json()["t_p"], json!([10, "inf"]));
    assert_eq!(line("bound --p 0.5 --n 10^6").json()["t_p"], json!([10, 1_000_000]));
}

#[test]
fn tiny_p_and_huge_n_get_a_bound() {
    let plain = line("bound --p 1e-40 --n 1e6").json();
    assert_eq!(
        (&plain["upper_bound"], &plain["t_p"]),
        (&json!("1.0000000000000000001e-360"), &json!(null))
    );
    let refined = line("bound --p 1e-40 --n inf --refined --digits 3").json();
    assert_eq!(
        (&refined["upper_bound"], &refined["cut_after"]),
        (&json!("1.01e-4000360"), &json!(100_009))
    );
}

#[test]
fn small_sizes_and_certain_entries_are_exact() {
    assert!(line("bound --p 1/2 --n 3").text().contains("exactly 17/128"));
    for (p, n, value) in
        [("0", "1", "0"), ("1", "1", "1"), ("1", "2", "0"), ("0", "50", "0"), ("1", "inf", "0")]
    {
        let result = line(&format!("bound --p {p} --n {n}")).json();
        assert_eq!((&result["upper_bound"], &result["exact"]), (&json!(value), &json!(true)));
        assert_eq!(line(&format!("probability --p {p} --n {n}")).json()["value"], value);
    }
}

#[test]
fn the_factors_multiply_to_the_bound() {
    let result = line("bound --p 1/2 --n 20 --factors").json();
    let factors = result["factors"].as_array().unwrap();
    let product: f64 = factors.iter().map(|factor| number(&factor["factor"])).product();
    let start = number(&line("probability --p 1/2 --n 9").json()["value"]);
    assert_eq!(factors.len(), 11);
    assert!((start * product / number(&result["upper_bound"]) - 1.0).abs() < 1e-14);
}

#[test]
fn ranges_give_tables() {
    let csv = line("probability --p 0..1:1/2 --n 1,2 --format csv").text();
    assert_eq!(
        csv,
        "p,n,value,fraction\n0,1,0,0/1\n0.5,1,0.5,1/2\n1,1,1,1/1\n0,2,0,0/1\n0.5,2,0.25,1/4\n1,2,0,0/1\n"
    );
    let rows = line("bound --p 0.01..0.99 --n 30").json();
    assert_eq!(
        rows["rows"][98]["upper_bound"],
        line("bound --p 0.99 --n 30").json()["upper_bound"]
    );
    assert_eq!(line("bound --p 0.3 --n 10..30:10,inf --format jsonl").text().lines().count(), 4);
}

#[test]
fn bad_arguments_name_their_cause() {
    for (arguments, cause) in [
        ("probability --p 1.5 --n 3", "between 0 and 1"),
        ("probability --p -0.5 --n 3", "between 0 and 1"),
        ("probability --p 1e-999999999 --n 3", "limit"),
        ("probability --p 0.3 --n 30", "`bound`"),
        ("bound --p 0.3 --n 0", "from 1"),
        ("bound --p 0.3 --n 30 --digits 0", "from 1 to 10,000"),
        ("bound --p 0.3 --n 30 --base 25", "--base 25"),
        ("bound --p 0..1 --n 1..1e9", "at most 100,000"),
        ("bound --p 0.3 --n 30 --best --base 5", "cannot be used with"),
        ("bound --p 0.3 30 --n 30", "cannot be used with"),
        ("bound --p 0..1 --n 30 --factors", "one p and one n"),
        ("bound --p 0.5 --n inf --digits 10000 --factors", "fewer digits"),
        ("bound --p 0.3 --n 30 --chain --refined", "the chain has no factors"),
        ("bound --p 0.3 --n 30 --chain --factors", "the chain has no factors"),
        ("bound --p 0.3 --n 30 --chain --best", "cannot be used with"),
    ] {
        line(arguments).fails(2, cause);
    }
}

#[test]
fn the_count_for_ten_improves_on_the_paper() {
    let paper = line("bound --p 1/2 --n 30").json();
    let ours = line("bound --p 1/2 --n 30 --base 10").json();
    assert!(number(&ours["upper_bound"]) < number(&paper["upper_bound"]));
    assert_eq!(paper["beside"], json!({"base": 10, "upper_bound": ours["upper_bound"]}));
    assert_eq!(ours["beside"], json!({"base": 9, "upper_bound": paper["upper_bound"]}));
}

/// Sampling shares no code with the count. The width of its interval is about four standard errors.
#[test]
fn the_table_for_ten_agrees_with_sampling() {
    for p in ["0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8"] {
        let exact = number(&line(&format!("probability --p {p} --n 10")).json()["value"]);
        let sampled = line(&format!("simulate --p {p} --n 10 --samples 1e7 --seed 1")).json();
        let width = number(&sampled["high"]) - number(&sampled["low"]);
        assert!((number(&sampled["estimate"]) - exact).abs() < width, "p = {p}");
    }
}

/// The bound at n = 30 in the repository of Orellana Mateo, Urschel and West, for p = 0.05, 0.1, … 0.95.
const AUTHORS_BOUND: [f64; 19] = [
    3.087131e-20,
    2.253346e-11,
    1.221297e-7,
    1.086544e-5,
    1.550204e-4,
    8.53905e-4,
    2.69624e-3,
    5.955078e-3,
    1.024754e-2,
    1.457584e-2,
    1.776908e-2,
    1.856894e-2,
    1.637331e-2,
    1.166862e-2,
    6.204028e-3,
    2.136312e-3,
    3.665211e-4,
    1.75689e-5,
    4.895555e-8,
];

#[test]
fn base_ten_refined_is_below_the_bound_of_the_authors_repository() {
    let ours = line("bound --p 0.05..0.95:0.05 --n 30 --base 10 --refined").json();
    let rows = ours["rows"].as_array().unwrap();
    assert_eq!(rows.len(), AUTHORS_BOUND.len());
    for (row, theirs) in rows.iter().zip(AUTHORS_BOUND) {
        assert!(number(&row["upper_bound"]) < theirs, "{row}");
    }
}

#[test]
fn the_largest_table_is_used_at_every_p() {
    let n = largest_table();
    assert_eq!(line(&format!("bound --p 0.3 --n {n} --best")).json()["exact"], true);
    line(&format!("probability --p 0.3 --n {n}")).text();
    let beside = &line("bound --p 0.3 --n 30").json()["beside"];
    assert_eq!(beside["base"], n);
}

#[test]
fn the_best_bound_is_the_least_and_says_which_it_is() {
    for p in ["0.01", "0.3", "1/2", "0.9"] {
        let best = line(&format!("bound --p {p} --n 30 --best")).json();
        let form = match (best["refined"] == true, best["chain"] == true) {
            (true, _) => "--refined",
            (_, true) => "--chain",
            _ => "",
        };
        let named = line(&format!("bound --p {p} --n 30 --base {} {form}", best["base"])).json();
        assert_eq!(best["upper_bound"], named["upper_bound"]);
        for base in 1..=largest_table() {
            let other = line(&format!("bound --p {p} --n 30 --base {base} --refined")).json();
            assert!(number(&best["upper_bound"]) <= number(&other["upper_bound"]), "{p}, {base}");
        }
    }
}

#[test]
fn p_and_n_are_spelled_alike_in_every_command() {
    for command in ["probability", "bound", "simulate --samples 100", "growth --samples 100"] {
        let expected = line(&format!("{command} --p 0.6 --n 5")).text();
        for spelling in ["-p 0.6 -n 5", "5 -p 3/5", "--p 60% 5"] {
            assert_eq!(line(&format!("{command} {spelling}")).text(), expected, "{command}");
        }
    }
    assert_eq!(line("simulate -p 0.6 5").text(), line("simulate --dist bernoulli:0.6 5").text());
}

#[test]
fn no_factor_and_no_bound_is_printed_above_1() {
    // A double would round 1.0000000000000000001 to 1.
    let at_most_1 = |text: &serde_json::Value| {
        let value = pivotless::number::parse::rational(text.as_str().unwrap()).unwrap();
        assert!(value.numer() <= value.denom(), "{text}");
    };
    for arguments in [
        "-p 0.5 -n 10^18",
        "-p 0.45 -n inf --digits 1",
        "-p 0.9 -n inf --refined",
        "-p 0.99999999999999999999999999999999999999999999999999 -n 2 --base 1 --digits 3",
    ] {
        let result = line(&format!("bound {arguments} --factors")).json();
        at_most_1(&result["upper_bound"]);
        result["factors"].as_array().unwrap().iter().for_each(|row| at_most_1(&row["factor"]));
    }
}
