//! What surrounds the screens.

use super::{Explorer, at_every_size};

#[test]
fn no_window_is_too_small() {
    let mut explorer = Explorer::new();
    at_every_size((0, 0), |frame| explorer.0.draw(frame));
}

#[test]
fn slow_work_holds_up_no_other_screen_and_can_be_cancelled() {
    let mut explorer = Explorer::new();
    explorer.press("4n1000").hurry('⏎').shows("esc cancels");
    explorer.hurry('2').shows("43 classes").shows("*4 Sampling").shows("goes on in screen 4");
    explorer.hurry('4').hurry('⎋').shows("was cancelled");
    explorer.hurry('R').shows("esc cancels");
}

#[test]
fn the_help_lists_the_keys() {
    Explorer::new().press("?").snapshot("help");
}

#[test]
fn tabs_and_hints_can_be_clicked() {
    Explorer::new().click("2 Classes").shows("N_4 = 5,008").click("? help").shows("Help: Classes");
}

#[test]
fn one_key_takes_the_matrix_of_any_screen_to_inspect_and_one_to_classes() {
    let mut explorer = Explorer::new();
    explorer.press("I").shows("This screen shows no matrix.");
    explorer.press("5Ic").shows("inspect 11000/01101/10110/00011/10101");
    explorer.press("⎋C").shows("Its class, c5-amdk7");
    explorer.press("⎋sI").shows("the witness").shows("4×4 matrix is strongly");
    explorer.press("f011/101/110⏎→C").shows("rows in the new order").shows("needs no pivoting");
    explorer.paste("1 2\n3 4").press("Ic").shows("inspect '[1 2; 3 4]'");
}
