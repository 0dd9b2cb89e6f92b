//! Reports on a user's matrix: its verdict, and whether that hangs on how its floats are read.
//!
//! ```
//! use pivotless::report::inspection::Report;
//! use pivotless::{Monitor, elimination::Detail, read::Reader, simd::Isa};
//!
//! // These are 0.1, 0.3, 0.2 and 0.6, saved with 17 digits.
//! let text = "0.10000000000000001 0.29999999999999999\n0.20000000000000001 0.59999999999999998";
//! let report = Report::new(Reader::new().text(text)?, Detail::Minors, Isa::from_env()?, &Monitor::new())?;
//! assert!(report.inspection.is_strongly_nonsingular() && report.depends_on_reading());
//! assert_eq!(report.verdicts[1].to_string(), "the shortest decimals: leading minor 2 is the first to vanish");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod class;
mod facts;
mod findings;
mod json;
mod shortened;
mod verdict;

pub use class::ClassSummary;
pub use facts::Fact;
pub use findings::Report;
pub use shortened::shortened;
pub use verdict::Verdict;
