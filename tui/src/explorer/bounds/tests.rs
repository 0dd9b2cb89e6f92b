//! The Bounds screen, driven by keys.

use crate::explorer::tests::Explorer;

/// The estimate at the cursor depends on the time that it has had.
const ESTIMATE: [&str; 1] = ["│ sampled"];

/// The charts over p cost a hundred chain bounds each, so most tests begin on the chart over n.
fn on_the_chart_over_n() -> Explorer {
    let mut explorer = Explorer::new();
    explorer.hurry('3').hurry('v').settle();
    explorer
}

#[test]
fn the_chart_over_p_marks_its_peak() {
    let mut explorer = on_the_chart_over_n();
    explorer.shows("N_30(0.5) ≤ 0.014575839478663548355").shows("(base 10)");
    explorer.press("n12⏎→ves").shows("◆ peak").snapshot_without("bounds", &ESTIMATE);
    // N_2(p) = p² + p³ − 2p⁴ is greatest at p = 0.7215, where it is 0.3542.
    explorer.press("sn2⏎").shows("◆ peak ≈ 0.354 at p = 0.72");
}

#[test]
fn both_bounds_and_the_sampled_curve_lie_apart() {
    let mut explorer = on_the_chart_over_n();
    explorer.shows("━━ paper  ╌╌ best  ○ exact  × sampled");
    // The rows of the plot that hold something in the column of n = 26, from the top.
    let marks = |explorer: &mut Explorer| -> Vec<char> {
        let screen = explorer.screen();
        let cells = screen.lines().skip(10).take(8).filter_map(|row| row.chars().nth(29));
        cells.filter(|&cell| cell != ' ').collect()
    };
    explorer.until(|explorer| matches!(marks(explorer)[..], ['⠁'..='⣿', '⠁'..='⣿', '×']));
    explorer.press("s").snapshot_without("bounds_around_the_cursor", &ESTIMATE);
    explorer.press("ac").shows("bound --p 0.5 --n 1..40 --best");
}

#[test]
fn the_chart_over_n_serves_a_cursor_at_infinity() {
    let mut explorer = on_the_chart_over_n();
    explorer.press("srp1/3⏎ninf⏎").snapshot("bounds_over_n");
    explorer.press("s").shows("× sampled").shows("only up to n = 1,000");
}

#[test]
fn the_chain_can_be_chosen_and_wins_in_the_tails() {
    let mut explorer = on_the_chart_over_n();
    explorer.press("sp0.95⏎").shows("(base 10, chain");
    explorer.press("rrninf⏎").shows("(base 9, chain, stopped at").snapshot("bounds_chain");
    explorer.press("+c").shows("pivotless bound --p 0.95 --n inf --base 10 --chain");
}

#[test]
fn keys_act_while_a_chart_is_being_drawn() {
    let mut explorer = Explorer::new();
    explorer.hurry('3').hurry('↑').hurry('v').hurry('→');
    explorer.shows("N_31(0.51) ≤").shows("The bound over n at p = 0.51");
}

#[test]
fn small_sizes_and_certain_entries_are_exact() {
    let mut explorer = on_the_chart_over_n();
    explorer.press("n3⏎").shows("= 0.1328125").press("p0⏎←").shows("N_3(0) ≤ 0");
    explorer.shows("The value is 0 at each of these sizes.");
}

#[test]
fn a_factor_near_one_shows_how_far_below_it_is() {
    // By Corollary 5.2, the factor of step 30 is 1 − 20/2^30 + 200/4^30.
    on_the_chart_over_n().press("]]]]]]]]]]").shows("1 − 1.86e-8");
}

#[test]
fn the_estimate_sharpens_and_turns_to_rare_events_in_the_tails() {
    let mut explorer = on_the_chart_over_n();
    // N_3(1/2) is 0.1328, and N_6(1e-5) is 1.00e-30.
    explorer.press("n3⏎").shows("sampled  0.13").shows("1,280,000 samples  ");
    explorer.press("n6⏎p1e-5⏎").shows("rare-event samples").shows("e-30)");
}

#[test]
fn a_click_on_either_chart_moves_the_cursor() {
    let mut explorer = on_the_chart_over_n();
    explorer.click_at(46, 14).shows("at p = 0.5, n = 40");
    explorer.press("n5⏎v").click_at(46, 14).shows("at p = 1, n = 5");
}

#[test]
fn a_large_window_has_both_charts_and_the_terms_of_the_formula() {
    let parts = ["The bound on N_5 over p", "The bound over n at p = 0.5", "b p^(w/b) q^(b−w/b)"];
    on_the_chart_over_n().press("n5⏎").until(|explorer| {
        let screen = explorer.screen_of((200, 50));
        parts.iter().all(|part| screen.contains(part))
    });
}
