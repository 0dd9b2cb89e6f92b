//! The explorer on a real pseudo-terminal.

mod journeys;
mod session;
#[path = "../support/mod.rs"]
mod support;
mod terminal;
mod watching;
