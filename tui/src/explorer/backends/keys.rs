//! The keys of Backends.

use super::Backends;
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::keys::stepped;
use crate::explorer::screen::Binding;
use pivotless::enumerate::classes::ClassList;

pub fn bindings(backends: &Backends) -> Vec<Binding<Backends>> {
    let scroll = if backends.crosscheck.current().is_some() { "scroll the report" } else { "" };
    vec![
        Keys::Vertical.act(
            "move",
            "Choose a backend, or a plugin that failed",
            |backends, shared, step| {
                backends
                    .cursor
                    .step(step, shared.registry.backends().len() + shared.registry.failures().len())
            },
        ),
        Keys::Confirm.act("use it", "Make it the active backend", Backends::activate),
        Letter('x').act(
            "crosscheck",
            "Check all backends against each other",
            Backends::start_crosscheck,
        ),
        Pair('-', '+').act(
            "size",
            "Change the size of the next crosscheck",
            |backends, _, step| backends.n = stepped(backends.n, step, 1..=ClassList::MAX_SIZE),
        ),
        Keys::Pages
            .act(scroll, "Scroll the report", |backends, _, step| backends.report.step(step / 5)),
    ]
}
