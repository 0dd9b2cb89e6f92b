//! The paper's Algorithm 1: grow the leading block by a row and a column, and merge equivalent blocks.
//!
//! Every non-singular matrix can be reordered into a strongly non-singular one, so the classes here are those of the
//! non-singular matrices. The *count* of a class is the number of its strongly non-singular members.

mod adjugates;
mod batch;
mod blocks;
mod borders;
mod brute;
mod checks;
mod counter;
mod crosscheck;
pub mod export;
mod extender;
mod growth;
mod histograms;
mod list;
mod members;
mod neighbours;
mod parents;
mod part;
mod presort;
mod row;
mod step;
mod sums;
mod table;
mod transposition;
mod verify;

pub use brute::brute_force;
pub use counter::Classes;
pub use crosscheck::{AgreedCounts, Crosscheck, Disagreement, Speed};
pub use growth::GrowthFactor;
pub(crate) use growth::{MAX_DISTRIBUTION_SIZE, growth_shares};
pub(crate) use histograms::{Axis, Histograms};
pub use list::{ClassList, Equivalence, Share};
pub use members::{Member, Members};
pub(crate) use neighbours::{Link, Neighbour, child_classes, parent_classes};
pub use neighbours::{Relative, children, parents};
pub use row::ClassRow;
pub use verify::{Fault, Verification, Verifier};

#[cfg(test)]
mod tests;

// Former names.
#[doc(hidden)]
pub use verify::Verification as Audit;
