//! `inspect`, and the readers behind it.

mod command;
mod forms;
mod fuzz;
mod refusals;
#[path = "../support/mod.rs"]
mod support;
