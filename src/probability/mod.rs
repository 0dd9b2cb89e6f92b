//! The probability that a random matrix is strongly non-singular, and the growth of its LU factors.
//!
//! - [`exact`] gives N_n(p) for Bernoulli(p) entries, where the tables of [`Counts`] reach.
//! - [`bound`] gives a proved upper bound for every n.
//! - A [`Sampler`] estimates it for any [`Distribution`], with an exact verdict on each matrix.
//! - [`growth`] samples the growth factor, and [`fit_exponent`] fits a power of n to it.

mod parameter;
mod rows;

mod counts;
mod sampling;

mod bound;
mod growth;

pub use crate::number::{Decimal, Digits};
pub use bound::{Bound, BoundOptions, Factor, Steps, bound};
pub use counts::{Counts, exact};
pub use growth::{
    CONJECTURED_EXPONENT, Entries, Growth, GrowthOptions, PROVED_EXPONENT, fit_exponent, growth,
};
pub use parameter::{Probability, Size};
pub use sampling::{Distribution, Estimate, Property, RATIO_LIMIT, Sampler, Tally, failure_ratio};
