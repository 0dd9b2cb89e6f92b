//! The Backends screen, driven by keys.

use crate::explorer::tests::{Explorer, shared};
use pivotless::matrix::BitMatrix;

#[test]
fn backends() {
    let mut shared = shared();
    // SAFETY: there is no such file, so no code runs.
    #[allow(unsafe_code)]
    unsafe {
        shared.registry.load_plugin("absent\x1b[2J.so".as_ref());
    }
    let mut explorer = Explorer::with(shared, None);
    explorer.press("5").snapshot("backends").press("↓").shows("there is no such file");
    explorer.shows(r"absent\u{1b}[2J.so").press("--x").shows("It passes.").endures();
    explorer.click("name").shows("↑name").click("forms/s").shows("↑forms/s");
    explorer.press("↑").shows("there is no such file").press("↓").shows("native form");
}

#[test]
fn the_verdict_is_whole_at_every_size_of_matrix() {
    for crosscheck in ["", "5--x"] {
        let mut explorer = Explorer::new();
        explorer.press(crosscheck);
        for n in 2..=16 {
            let matrix = BitMatrix::from_fn(n, |i, j| i + j == n - 1).unwrap();
            let classes = explorer.press("2").paste(&matrix.to_string()).screen();
            assert!(!classes.contains("larger window"), "\n{classes}");
            let screen = explorer.press("5").screen();
            assert!(screen.contains("pivoting") && screen.contains("each"), "\n{screen}");
            assert!(n > 8 || !crosscheck.is_empty() || !screen.contains('…'), "\n{screen}");
        }
    }
}
