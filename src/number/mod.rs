//! Exact numbers, parsed and printed in one place.
//!
//! [`parse`] reads them. A [`Decimal`] is an exact value, rounded in a stated direction. The functions here print
//! counts, estimates, times and sizes as people read them.

pub(crate) mod as_strings;
mod decimal;
pub(crate) mod fraction;
pub mod parse;
mod print;

pub use decimal::{Decimal, Digits};
pub(crate) use print::log10;
pub use print::{bytes, duration, fractions, grouped, power_of_ten, rate, ratio, significant};
