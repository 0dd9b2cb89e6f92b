//! Exact numbers, parsed and printed in one place.
//!
//! A [`Decimal`] is an exact value that has been rounded in a stated direction, to a stated number of [`Digits`].

pub(crate) mod as_strings;
mod decimal;
pub(crate) mod fraction;
#[doc(hidden)]
pub mod parse;
// Prints counts, estimates, times and sizes as people read them.
mod print;

pub use decimal::{Decimal, Digits};
pub(crate) use print::log10;

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use print::{bytes, duration, fractions, grouped, power_of_ten, rate, ratio, significant};
