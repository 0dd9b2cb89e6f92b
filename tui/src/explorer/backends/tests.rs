//! The Backends screen, driven by keys.

use crate::explorer::tests::{Explorer, shared};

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
