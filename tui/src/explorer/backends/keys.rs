//! The keys of Backends.

use super::state::Backends;
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::keys::stepped;
use crate::explorer::screen::Binding;
use pivotless::enumerate::classes::Crosscheck;

pub fn bindings(backends: &Backends) -> Vec<Binding<Backends>> {
    let scroll = if backends.crosscheck.current().is_some() { "scroll the report" } else { "" };
    vec![
        Keys::Vertical.act("move", "Choose a backend, or a plugin that failed", Backends::step),
        Keys::Confirm.act("use it", "Make it the active backend", Backends::activate),
        Letter('x').act(
            "crosscheck",
            "Check the backends and the methods against each other",
            Backends::start_crosscheck,
        ),
        Pair('-', '+').act(
            "size",
            "Change the size of the next crosscheck",
            |backends, _, step| {
                backends.next_size = stepped(backends.next_size, step, 1..=Crosscheck::MAX_SIZE)
            },
        ),
        // The report's panel is about a fifth of a page high.
        Keys::Pages
            .act(scroll, "Scroll the report", |backends, _, step| backends.scroll.step(step / 5)),
    ]
}
