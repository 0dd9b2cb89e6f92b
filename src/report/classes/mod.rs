//! Statistics of classes.
//!
//! A [`Summary`] gives the number of classes and their total count, and a [`ClassDistribution`] splits both by a
//! [`Statistic`]. They are made from a list of classes, or from the stored [`ClassHistograms`] of the 8×8 classes.
//! A [`Filter`] selects the classes that are included.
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
mod growth;
mod histograms;
mod json;
mod line_buffer;
mod listed;
mod listing;
mod membership;
mod minors;
mod relatives;
mod relatives_file;
mod selection;
mod share;
mod statistic;
mod summary;

pub use filter::Filter;
pub use growth::GrowthDistribution;
pub use histograms::ClassHistograms;
pub use statistic::Statistic;
pub use summary::{ClassDistribution, DistributionTable, Summary};

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use form_writer::FormWriter;
#[doc(hidden)]
pub use forms::Forms;
#[doc(hidden)]
pub use given::{binary, spelled_matrix};
#[doc(hidden)]
pub use json::{audit_json, canonical_json, crosscheck_json};
#[doc(hidden)]
pub use listed::{ListedMatrices, ListedMatrix};
#[doc(hidden)]
pub use listing::Listing;
#[doc(hidden)]
pub use membership::Membership;
#[doc(hidden)]
pub use minors::LeadingMinors;
#[doc(hidden)]
pub use relatives::{RelatedClass, Relation, Relatives};
#[doc(hidden)]
pub use selection::{Query, Selection, SortKey};
#[doc(hidden)]
pub use statistic::Statistics;

#[cfg(test)]
mod tests;

// Former names.
#[doc(hidden)]
pub use summary::ClassDistribution as Distribution;
