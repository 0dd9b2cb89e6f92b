//! Counts together with the evidence for them.
//!
//! A [`CountReport`] presents a count that was just computed. A [`StoredTable`] is a table that comes with the library,
//! and [`StoredTable::check`] tests it. [`Evidence`] says which checks were made now, and which are only recorded.

mod evidence;
mod plan;
mod result;
mod selftest;
mod sizes;
mod status;
mod stored;
mod tables;

pub use evidence::Evidence;
pub use result::{CountReport, PublishedComparison};
pub use stored::{CheckOptions, StoredTable, TableCheck};

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use plan::PlanReport;
#[doc(hidden)]
pub use selftest::{SelftestOutcome, selftest};
#[doc(hidden)]
pub use status::{StatusReport, progress_line};

// Former names.
#[doc(hidden)]
pub use {result::PublishedComparison as Verdict, selftest::SelftestOutcome as Outcome};
