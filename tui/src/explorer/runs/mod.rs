//! Runs: start a count, and follow any run in its folder.
//!
//! A count is a detached worker, and this screen only reads what that worker writes. An audit is the one piece of
//! counting that the explorer does itself.

// Each module imports only from the groups above its own.
mod click_ids;
mod clock;
mod snapshot;
mod wording;

mod audit;
mod form;
mod operation;
mod watched;

// The panels.
mod audit_page;
mod cost;
mod estimate;
mod events;
mod headline;
mod history;
mod levels;
mod list;
mod ones;
mod workers;

mod dashboard;
mod state;

mod export;
mod home;

mod keys;

mod screen;

#[cfg(test)]
mod tests;

pub use state::Runs;
