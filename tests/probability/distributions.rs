//! `probability --dist`.

use crate::number;
use crate::support::{Expect, line};

fn fraction(arguments: &str) -> String {
    line(&format!("probability {arguments}")).json()["fraction"].as_str().unwrap().into()
}

#[test]
fn uniform_entries_give_the_share_that_brute_force_counts() {
    // Of the 3^9 = 19,683 matrices, brute force finds 6,280, 7,104 and 13,656.
    assert_eq!(fraction("--dist uniform:-1,0,1 --n 3"), "6280/19683");
    assert_eq!(fraction("--dist uniform:0,1/2,1 --n 3"), "2368/6561");
    assert_eq!(fraction("--dist uniform:1,2,3 --n 3"), "4552/6561");
    assert_eq!(fraction("--dist uniform:7 --n 1"), "1/1");
    assert_eq!(fraction("--dist uniform:7 --n 2"), "0/1");
}

#[test]
fn the_tables_serve_where_they_can() {
    assert_eq!(fraction("--dist weighted:0=7,-5=3 --n 9"), fraction("--p 0.3 --n 9"));
    assert_eq!(fraction("--dist sign --n 11"), fraction("--p 1/2 --n 10"));
    // A 2×2 matrix of signs is singular half the time.
    assert_eq!(fraction("--dist sign --n 2"), "1/2");
}

#[test]
fn weighted_entries_agree_with_sampling() {
    for law in ["weighted:-1=1,1=3", "weighted:0=5,1/3=2,2^80=1", "geometric:2"] {
        let exact = number(&line(&format!("probability --dist {law} 4")).json()["value"]);
        let sampled = line(&format!("simulate --dist {law} 4 --samples 2e5")).json();
        let width = number(&sampled["high"]) - number(&sampled["low"]);
        assert!((number(&sampled["estimate"]) - exact).abs() < width, "{law}");
    }
}

#[test]
fn a_list_of_sizes_keeps_its_order() {
    let csv = line("probability --dist uniform:-1,0,1 1,2 --digits 3 --format csv").text();
    let rows: Vec<_> = csv.lines().skip(1).collect();
    assert_eq!(rows, ["\"uniform:-1,0,1\",1,0.667,2/3", "\"uniform:-1,0,1\",2,0.444,4/9"]);
}

#[test]
fn a_size_out_of_reach_is_refused() {
    for arguments in
        ["uniform:-1,0,1 9", "geometric:200 6", "sign 30", "uniform:1,2 inf", "uniform:1,2,3 1e18"]
    {
        line(&format!("probability --dist {arguments}")).fails(2, "Try `simulate`");
    }
}
