//! The Bounds screen, driven by keys.

use crate::explorer::tests::Explorer;

/// The estimate at the cursor depends on the time that it has had.
const ESTIMATE: [&str; 1] = ["│ sampled"];

fn on_bounds() -> Explorer {
    let mut explorer = Explorer::new();
    explorer.press("3");
    explorer
}

#[test]
fn the_charts_and_the_factors() {
    let mut explorer = on_bounds();
    explorer.shows("N_30(0.5) ≤ 0.014575839478663548355").shows("(base 10)");
    explorer.press("n12⏎es→").snapshot_without("bounds", &ESTIMATE);
    explorer.press("svrp1/3⏎ninf⏎").snapshot("bounds_over_n");
}

#[test]
fn small_sizes_and_certain_entries_are_exact() {
    let mut explorer = on_bounds();
    explorer.press("n3⏎").shows("= 0.1328125").press("p0⏎←").shows("N_3(0) ≤ 0");
}

#[test]
fn a_factor_near_one_shows_how_far_below_it_is() {
    // By Corollary 5.2, the factor of step 30 is 1 − 20/2^30 + 200/4^30.
    on_bounds().press("]]]]]]]]]]").shows("1 − 1.86e-8");
}

#[test]
fn the_estimate_sharpens_and_turns_to_rare_events_in_the_tails() {
    let mut explorer = on_bounds();
    // N_3(1/2) is 0.1328, and N_6(1e-5) is 1.00e-30.
    explorer.press("n3⏎").shows("sampled  0.13").shows("1,280,000 samples  ");
    explorer.press("n6⏎p1e-5⏎").shows("rare-event samples").shows("e-30)");
}

#[test]
fn a_click_on_either_chart_moves_the_cursor() {
    let mut explorer = on_bounds();
    explorer.click_at(46, 14).shows("at p = 1, n = 30");
    explorer.press("p0.5⏎v").click_at(46, 14).shows("at p = 0.5, n = 50");
}

#[test]
fn a_large_window_has_both_charts_and_the_terms_of_the_formula() {
    let screen = on_bounds().screen_of((200, 50));
    for part in ["The bound on N_30 over p", "The bound over n at p = 0.5", "b p^(w/b) q^(b−w/b)"]
    {
        assert!(screen.contains(part), "\n{screen}");
    }
}
