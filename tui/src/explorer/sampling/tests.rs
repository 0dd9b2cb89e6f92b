//! The Sampling screen, driven by keys.

use crate::explorer::tests::Explorer;

#[test]
fn sampling() {
    let mut explorer = Explorer::new();
    explorer.hurry('4').hurry('-').hurry('-').press("n6⏎").snapshot("estimate");
    explorer.hurry('→').hurry('-').hurry('-').settle().snapshot("ratio");
    explorer.hurry('→').hurry('↓').hurry('↓').hurry('↓').settle().snapshot("growth");
}
