//! `inspect`, and the readers behind it.

mod command;
mod files;
mod forms;
mod meaning;
mod mutations;
mod records;
mod refusals;
#[path = "../support/mod.rs"]
mod support;
mod tables;
mod titles;
mod workbooks;
