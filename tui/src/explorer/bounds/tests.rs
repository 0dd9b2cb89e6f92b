//! The Bounds screen, driven by keys.

use crate::explorer::tests::Explorer;

#[test]
fn bounds() {
    let mut explorer = Explorer::new();
    explorer.press("3").shows("N_30(0.5) ≤ 0.014575839478663548355");
    explorer.press("es→").snapshot("bounds").press("yrp1/3⏎ninf⏎").snapshot("bounds_log");
    explorer.press("n3⏎p1/2⏎").shows("= 0.1328125").press("p0⏎←").shows("N_3(0) ≤ 0");
}
