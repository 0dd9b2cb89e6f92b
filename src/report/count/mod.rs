//! Reports on counts, plans and runs.

mod plan;
mod result;
mod selftest;
mod status;
mod tables;

pub use plan::PlanReport;
pub use result::{CountReport, Verdict};
pub use selftest::{Outcome, selftest};
pub use status::{StatusReport, progress_line};
