//! What surrounds the screens: the tabs, the status line, the hints and the pop-ups.

mod app;
mod bindings;
mod completion;
mod frame;
mod popup;
mod prompt;
mod schedule;
mod tab;

pub use app::{App, TerminalAction};
#[cfg(test)]
pub use frame::LEAST;
