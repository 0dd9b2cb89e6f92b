//! `plot`.

use crate::largest_table;
use crate::support::{Expect, line};
use pivotless::report::figures::{is_own_data, is_own_picture};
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
        ("growth --n 4,8 --factored 20", "between neighbouring sizes", "not the median", 6),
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

#[test]
fn a_file_that_was_not_named_is_replaced_only_if_plot_wrote_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let plot = |arguments: &str| {
        let mut command = line(&format!("plot ratio 2 {arguments}"));
        command.current_dir(&folder);
        command
    };
    fs::write(path("n6.csv"), "mine").unwrap();
    plot("--samples 1e12 --out n6.svg").fails(2, "--data n6.csv");
    assert!(!path("n6.svg").exists());
    plot("--samples 9 --out n6.svg --data other.csv").text();
    plot("--samples 9 --out n6.svg").fails(2, "n6.csv");
    assert_eq!(fs::read_to_string(path("n6.csv")).unwrap(), "mine");
    plot("--samples 9 --out n6.svg --data n6.csv").text();
    plot("--samples 20 --out n6.svg").text();
    assert_ne!(fs::read(path("n6.csv")).unwrap(), fs::read(path("other.csv")).unwrap());

    // Without --out neither file is named, and an edit makes either the user's.
    plot("--samples 9").text();
    for name in ["ratio.svg", "ratio.csv"] {
        plot("--samples 20").text();
        let written = fs::read_to_string(path(name)).unwrap();
        for edited in [written.replacen('1', "2", 1), format!("{written}mine\n")] {
            fs::write(path(name), &edited).unwrap();
            plot("--samples 9").fails(2, name);
            assert_eq!(fs::read_to_string(path(name)).unwrap(), edited);
        }
        fs::write(path(name), written).unwrap();
    }
}

#[test]
fn a_stored_figure_is_known_again() {
    let svg = include_str!("../../assets/figures/exact.svg");
    assert!(
        is_own_picture(svg) && is_own_data(svg, include_str!("../../assets/figures/exact.csv"))
    );
}
