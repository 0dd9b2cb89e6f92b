//! Exact elimination of rational matrices: can this one be factored without pivoting?
//!
//! ```
//! use pivotless::elimination::{Detail, RationalMatrix, inspect};
//! use pivotless::{Monitor, simd::Isa};
//!
//! let matrix: RationalMatrix = "[2 1; 3 4]".parse()?;
//! let found = inspect(&matrix, Detail::Growth, Isa::from_env()?, &Monitor::new())?;
//! assert!(found.is_strongly_nonsingular());
//! assert_eq!(found.growth.unwrap().to_string(), "3/2");
//! # Ok::<(), pivotless::Error>(())
//! ```

mod cost;
mod detail;
mod echelon;
mod factors;
mod inspection;
mod lift;
mod matrix;
mod prime;
mod ranks;
mod scaled;
#[cfg(test)]
mod tests;

pub use detail::Detail;
pub use factors::Factors;
pub(crate) use inspection::one_prime_proves_minors_nonzero;
pub use inspection::{Inspection, inspect};
pub use matrix::RationalMatrix;
pub use ranks::LuExistence;

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use cost::affordable_detail;

// These belong to the readers, and are also reached from here.
#[doc(hidden)]
pub use crate::number::parse::rational as parse_rational;
#[doc(hidden)]
pub use crate::read::{self, text};
