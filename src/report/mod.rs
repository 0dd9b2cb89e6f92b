//! Results with their checks and comparisons, ready for any view to show.

pub mod classes;
pub mod count;
#[cfg(feature = "figures")]
pub mod figures;
#[doc(hidden)]
pub mod inspection;
pub mod probability;
mod table;

pub use table::Table;

// For the command line.
#[doc(hidden)]
pub use crate::latex::comment as latex_comment;
