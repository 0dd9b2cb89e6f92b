//! The permanent and the share, and `classes` with a sort, a limit or a filter on them.

use crate::objects;
use crate::support::{Expect, line};
use pivotless::canon::Native;
use pivotless::determinant::permanent;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{Filter, Listing, Query, Selection, SortKey};
use pivotless::simd::Isa;
use pivotless::{BigRational, Monitor};
use serde_json::Value;
use std::sync::Arc;

/// The permanent by its definition: row by row, each one in a column that is still free.
fn reference_permanent(rows: &[u16], taken: u16) -> u64 {
    let Some((row, rest)) = rows.split_first() else { return 1 };
    let free = (0..16).map(|j| 1 << j).filter(|column| row & !taken & column != 0);
    free.map(|column| reference_permanent(rest, taken | column)).sum()
}

fn number(value: &Value) -> BigRational {
    value.to_string().trim_matches('"').parse().unwrap()
}

#[test]
fn permanents_of_full_matrices_and_of_derangements_are_exact() {
    let of = |n, entry: fn(usize, usize) -> bool| permanent(&BitMatrix::from_fn(n, entry).unwrap());
    assert_eq!(of(16, |_, _| true), (1..=16).product::<u64>());
    assert_eq!(of(9, |i, j| i != j), 133_496);
    assert_eq!(of(1, |_, _| false), 0);
}

#[test]
fn each_class_has_its_permanent_and_its_share() {
    for (flag, group) in [("", 2 * 120 * 120), ("--no-transpose", 120 * 120)] {
        for class in objects(&mut line(&format!("classes 5 --sort ones {flag}"))) {
            let matrix: BitMatrix = class["matrix"].as_str().unwrap().parse().unwrap();
            assert_eq!(class["permanent"], reference_permanent(matrix.rows(), 0));
            let members = number(&group.into()) / number(&class["automorphisms"]);
            assert_eq!(class["share"], (number(&class["count"]) / members).to_string());
        }
    }
    let csv = line("classes 2 --sort share --limit 1 --format csv").text();
    let header = "matrix,witness,count,ones,det,automorphisms,name,permanent,share";
    assert_eq!(csv, format!("{header}\n10/01,10/01,1,2,1,4,c2-9,1,1/2\n"));
    assert_eq!(line("classes 2 --sort share").json()[1]["share"], "3/4");
}

#[test]
fn every_sort_is_stable_in_both_directions() {
    let all = objects(&mut line("classes 5 --sort ones"));
    for key in SortKey::ALL.iter().map(|key| key.name()) {
        let order = |a: &Value, b: &Value| match key {
            "name" | "matrix" => a[key].as_str().cmp(&b[key].as_str()),
            _ => number(&a[key]).cmp(&number(&b[key])),
        };
        let mut expected = all.clone();
        expected.sort_by(order);
        assert!(objects(&mut line(&format!("classes 5 --sort {key}"))) == expected, "{key}");
        expected.sort_by(|a, b| order(b, a));
        let greatest = format!("classes 5 --sort {key} --reverse --limit 40");
        assert!(objects(&mut line(&greatest)) == expected[..40], "{key}");
    }
}

#[test]
fn a_limit_gives_the_start_of_the_order_on_any_threads() {
    let all = line("classes 6 --sort permanent --format graph6 --threads 1").text();
    let first = line("classes 6 --sort permanent --format graph6 --threads 5 --limit 700").text();
    assert!(first.lines().eq(all.lines().take(700)));
    assert_eq!(line("classes 3 --limit 0").text(), "");
    line("classes 7 --limit 3 --summary").fails(2, "cannot be used with");
}

#[test]
fn the_permanent_and_the_count_filter_and_distribute() {
    let all = objects(&mut line("classes 5 --sort ones"));
    let mut query = Query::default();
    query.filter = "perm=3..6 count>=1000".parse().unwrap();
    assert_eq!(query.options(), " --count 1000.. --permanent 3..6");
    let is_kept = |class: &&Value| {
        (3..=6).contains(&class["permanent"].as_u64().unwrap())
            && number(&class["count"]) >= number(&1000.into())
    };
    let kept = objects(&mut line(&format!("classes 5{}", query.options())));
    assert!(!kept.is_empty() && kept.iter().eq(all.iter().filter(is_kept)));

    let rows = objects(&mut line("classes 5 --by permanent"));
    let members: BigRational = rows.iter().map(|row| number(&row["members"])).sum();
    assert_eq!(members.to_string(), "12514320");
    for row in rows {
        let classes = all.iter().filter(|class| class["permanent"] == row["permanent"]);
        let matrices: BigRational = classes.map(|class| number(&class["count"])).sum();
        assert_eq!(matrices, number(&row["matrices"]));
        assert_eq!(row["permanent"], permanent(&row["example"].as_str().unwrap().parse().unwrap()));
    }
}

#[test]
fn shares_are_filtered_exactly() {
    let all = ClassList::new(3, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap();
    let listing = Arc::new(Listing::All(all.clone()));
    let kept = |text: &str| {
        let mut query = Query::default();
        query.filter = text.parse().unwrap();
        assert_eq!(query.filter.to_string(), text);
        let mut list = all.clone();
        query.filter.apply(&mut list);
        assert_eq!(Selection::new(listing.clone(), query).len(), list.rows().len());
        list.rows().iter().map(|row| row.share().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(kept("share>=5/9"), ["2/3", "5/9"]);
    assert_eq!(kept("share>5/9"), ["2/3"]);
    assert_eq!(kept("share>0.55555555555555555555 share<2/3"), ["5/9"]);
    assert_eq!(kept("det=1 share=1/2.."), ["5/9"]);
    assert_eq!(kept("share<=1/6"), ["1/6"]);
    assert!(kept("share=0.66666666666666666667").is_empty());
    for text in ["share", "share>2", "share=1..0", "share=>1", "share>1/0"] {
        assert!(text.parse::<Filter>().is_err(), "{text}");
    }
}
