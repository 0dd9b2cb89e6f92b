//! `simulate --rare`.

use crate::number;
use crate::support::{Expect, line};

#[test]
fn the_far_tail_is_estimated_and_lies_below_the_best_bound() {
    let result = line("simulate -p 0.001 15 --rare --samples 50000").json();
    let [low, estimate, high] = ["low", "estimate", "high"].map(|name| number(&result[name]));
    let bound = number(&line("bound -p 0.001 15 --best").json()["upper_bound"]);
    assert!(0.0 < low && low < estimate && estimate < high && high < 2.0 * low, "{result}");
    // The chain is within the sampling error of the true value here, so the estimate itself can be above it.
    assert!(low < bound && bound < 2.0 * estimate, "{result}");
}

#[test]
fn an_estimate_below_the_least_double_is_a_string() {
    let result = line("simulate -p 1e-100 9 --rare --samples 30000").json();
    let (mantissa, exponent) = result["estimate"].as_str().unwrap().split_once('e').unwrap();
    let log = mantissa.parse::<f64>().unwrap().log10() + exponent.parse::<f64>().unwrap();
    assert!((log + 900.0).abs() < 0.1, "{result}");
}

#[test]
fn too_few_survivors_are_reported_in_place_of_an_interval() {
    let arguments = "simulate -p 0.98 9 --rare --samples 1000";
    let result = line(arguments).json();
    assert!(result["low"].is_null() && result["high"].is_null() && result["warning"].is_string());
    let (text, note) = line(arguments).exits(0);
    assert!(text.contains("95% interval  none") && note.contains("more --samples"), "{text}{note}");
}

#[test]
fn plain_sampling_points_here_when_it_finds_nothing() {
    assert!(line("simulate -p 0.05 30 --samples 1000").exits(0).1.contains("--rare"));
    assert_eq!(line("simulate -p 0.5 3 --samples 1000").exits(0).1, "");
}

#[test]
fn invertibility_is_refused() {
    line("simulate -p 0.05 30 --rare --invertible").fails(2, "invertibility");
}
