//! `plot`.

use crate::largest_table;
use crate::support::{Expect, line};
use std::fs;

/// The SVG and the CSV.
fn drawn(arguments: &str) -> [String; 2] {
    let folder = tempfile::tempdir().unwrap();
    line(&format!("plot {arguments} --out figure.svg")).current_dir(&folder).text();
    ["figure.svg", "figure.csv"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
}

#[test]
fn each_figure_has_labels_a_legend_and_its_data() {
    for (arguments, axis, legend, rows) in [
        ("exact", "the probability of a 1", "n = 9", largest_table() * 201),
        ("bound --samples 1000", "the probability of a 1", "Theorem 5.1", 99),
        ("ratio --samples 200", "(1 − P)", "5/3", 15),
        ("growth --n 4,8 --factored 20", "growth factor", "conjectured", 6),
        ("growth --n 2 --dist bernoulli:1", "growth factor", "bernoulli:1", 1),
    ] {
        let [svg, csv] = drawn(arguments);
        assert!(svg.contains(axis) && svg.contains(legend) && !svg.contains("NaN"), "{arguments}");
        assert_eq!(csv.lines().count(), rows + 1, "{arguments}");
    }
}

#[test]
fn the_bound_has_a_logarithmic_panel_with_estimates_in_the_tails() {
    let [svg, csv] = drawn("bound 6 --samples 1e5");
    assert!(svg.contains("logarithmic scale"));
    let first: Vec<f64> =
        csv.lines().nth(1).unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    // At this size the bound is the exact value. No plain sample finds it at p = 0.01.
    let [_, exact, _, plain, .., rare, low, high] = first[..] else { panic!("{csv}") };
    assert!(plain == 0.0 && (rare - exact).abs() < high - low, "{first:?}");
}

#[test]
fn the_committed_exact_figure_is_current() {
    assert!(drawn("exact")[1].lines().eq(include_str!("../../assets/figures/exact.csv").lines()));
}

#[test]
fn a_bad_destination_is_refused_before_any_sampling() {
    line("plot bound --samples 1e12 --out /no/such/folder/bound.svg").fails(2, "cannot be written");
    line("plot bound --samples 1e12 --out bound.png").fails(2, ".svg");
}
