//! Reports on counts, plans and runs.

mod evidence;
mod plan;
mod result;
mod selftest;
mod status;
mod stored;
mod tables;

pub use evidence::Evidence;
pub use plan::PlanReport;
pub use result::{CountReport, PublishedComparison};
pub use selftest::{SelftestOutcome, selftest};
pub use status::{StatusReport, progress_line};
pub use stored::{CheckOptions, StoredTable, TableCheck};

// Former names.
#[doc(hidden)]
pub use {result::PublishedComparison as Verdict, selftest::SelftestOutcome as Outcome};
