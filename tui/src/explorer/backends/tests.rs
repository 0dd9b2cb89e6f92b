//! The Backends screen, driven by keys.

use crate::explorer::tests::{Explorer, shared};

#[test]
fn backends() {
    let mut shared = shared();
    shared.registry.load_file("absent\x1b[2J.so".as_ref());
    let mut explorer = Explorer::with(shared, None);
    explorer.press("5").snapshot("backends").press("↓").shows("there is no such file");
    explorer.shows(r"absent\u{1b}[2J.so").press("--x").shows("It passes.").endures();
}
