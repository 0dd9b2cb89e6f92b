//! The Inspect screen, driven by keys.

use crate::explorer::tests::Explorer;

#[test]
fn a_verdict_that_hangs_on_the_floats_shows_each_reading() {
    let mut explorer = Explorer::new();
    explorer
        .press("6")
        .paste("0.10000000000000001 0.29999999999999999\n0.20000000000000001 0.59999999999999998");
    explorer.snapshot("readings").shows("› the digits as written: strongly non-singular");
    explorer
        .press("r")
        .shows("› the shortest decimals: leading minor 2 is the first to vanish")
        .endures();
    explorer.press("c").shows("--floats shortest");
}

#[test]
fn each_matrix_is_labelled_and_the_given_one_comes_first() {
    let mut explorer = Explorer::new();
    explorer.press("6f011/101/110⏎").shows("A, your matrix").shows("leading minor 1 is the first");
    explorer.press("→").shows("A with its rows in the new order");
    explorer.paste("[1/2 1; 3 0.25]").shows("A, your matrix").shows("-23/8");
    explorer
        .press("→")
        .shows("L, the lower factor")
        .press("→")
        .shows("U, the upper factor")
        .shows("-23/4");
}

#[test]
fn a_key_settles_each_ambiguity() {
    let mut explorer = Explorer::new();
    explorer.press("6").paste("1/2").shows("Press a for rows").press("aa").shows("This 1×1 matrix");
    explorer.paste("A = [1 2; 3 4]\nB = [0 1; 1 0]").shows("several matrices");
    explorer.press("pB⏎").shows("leading minor 1 is the first");
    explorer.press("oabsent.csv⏎").shows("no such file");
}

#[test]
fn a_name_stands_for_a_matrix() {
    let mut explorer = Explorer::new();
    explorer.press("6fc3-cx⏎").shows("This 3×3 matrix").press("C").shows("Its class, c3-cx");
    explorer.press("6").paste("c3-7e").shows("no class is named c3-7e");
}
