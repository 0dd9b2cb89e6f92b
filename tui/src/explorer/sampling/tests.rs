//! The Sampling screen, driven by keys.

use crate::explorer::tests::Explorer;

#[test]
fn sampling() {
    let mut explorer = Explorer::new();
    explorer.hurry('4').hurry('-').hurry('-').press("n6⏎").snapshot("estimate");
    explorer.hurry('→').hurry('-').hurry('-').settle().snapshot("ratio");
    explorer.hurry('→').hurry('↓').hurry('↓').hurry('↓').settle().snapshot("growth");
}

#[test]
fn each_step_has_its_sampled_and_its_exact_chance() {
    let mut explorer = Explorer::new();
    // N_3/N_2 is (68/512)/(4/16).
    explorer.hurry('4').hurry('-').hurry('-').press("v").shows("0.53125").snapshot("steps");
    explorer.press("]]]]]]").shows("›30").click("28  ").shows("›28");
    explorer.press("v").shows("First zero minor");
}

#[test]
fn a_sampled_matrix_goes_to_inspect_and_to_classes() {
    let mut explorer = Explorer::new();
    explorer.hurry('4').hurry('I').shows("Turn to Matrices.");
    explorer.hurry('←').press(">").snapshot("matrices");
    explorer.press("I").shows("matrix 2 of bernoulli:0.5").shows("12×12 matrix is strongly");
    explorer.press("4↓↓↓↓↓↓C").shows("your 6×6").shows("needs no pivoting");
    explorer.press("4dC").shows("No class: only a matrix of 0s and 1s");
    explorer.press("Ic").shows("pivotless inspect '[");
}
