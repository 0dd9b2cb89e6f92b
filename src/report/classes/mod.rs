//! Reports on classes and their children: statistics, filters and orders, and what is known of one matrix.
//!
//! ```
//! use pivotless::report::classes::{ClassDistribution, Filter, Statistic};
//! use pivotless::{Monitor, canon::Native, enumerate::classes::ClassList, simd::Isa};
//!
//! let mut list = ClassList::new(4, &Native::default(), Isa::from_env()?, &Monitor::new())?;
//! "det>=2".parse::<Filter>()?.apply(&mut list);
//! assert_eq!(ClassDistribution::of(&list, Statistic::Determinant).shares[&3].classes, 2);
//! # Ok::<(), pivotless::Error>(())
//! ```

mod filter;
mod form_writer;
mod forms;
mod given;
mod histograms;
mod json;
mod listed;
mod listing;
mod membership;
mod minors;
mod relatives;
mod relatives_file;
mod selection;
mod statistic;
mod summary;

pub use filter::Filter;
pub use form_writer::FormWriter;
pub use forms::Forms;
pub use given::{binary, spelled_matrix};
pub use histograms::ClassHistograms;
pub use json::{audit_json, canonical_json, crosscheck_json};
pub use listed::{ListedMatrices, ListedMatrix};
pub use listing::Listing;
pub use membership::Membership;
pub use minors::LeadingMinors;
pub use relatives::{RelatedClass, Relation, Relatives};
pub use selection::{Query, Selection, SortKey};
pub use statistic::{Statistic, Statistics};
pub use summary::{ClassDistribution, Summary};

#[cfg(test)]
mod tests;

// Former names.
#[doc(hidden)]
pub use summary::ClassDistribution as Distribution;
