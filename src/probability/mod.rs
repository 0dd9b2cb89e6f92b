//! The probability that a random matrix is strongly non-singular, and the growth of its LU factors.
//!
//! - [`exact`] gives N_n(p) for Bernoulli(p) entries, where the tables of [`Counts`] reach.
//! - [`bound`] gives a proved upper bound for every n.
//! - A [`Sampler`] estimates it for any [`Distribution`], with an exact verdict on each matrix.
//! - A [`SampleRequest`] draws the strongly non-singular matrices themselves.
//! - A [`RareSampler`] estimates the probability where it is too small for direct sampling.
//! - [`growth`] samples the growth factor, and [`fit_exponent`] fits a power of n to it.
//!
//! [`report::probability`](crate::report::probability) offers the same with defaults and comparisons.

mod list;
mod parameter;
mod rows;

mod counts;
mod sampling;

mod bound;
mod drawing;
mod growth;
mod rare;

pub(crate) use bound::Chain;
pub use bound::{Bound, BoundOptions, Factor, PAPER_BASE, Steps, bound};
pub use counts::{Counts, exact};
pub use drawing::{SampleFormat, SampleRequest, SampledMatrix};
pub(crate) use growth::growth_within_stage;
pub use growth::{Growth, GrowthEntries, GrowthOptions, fit_exponent, growth};
pub use parameter::{Probability, Size};
pub use rare::{LogEstimate, RareSampler, RareTally};
pub(crate) use sampling::check_samples;
pub use sampling::{Distribution, Estimate, MAX_SAMPLED_SIZE, Property, SampleTally, Sampler};

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use crate::number::{Decimal, Digits};
#[doc(hidden)]
pub use growth::{CONJECTURED_EXPONENT, PROVED_EXPONENT};
#[doc(hidden)]
pub use list::List;
#[doc(hidden)]
pub use sampling::{RATIO_LIMIT, failure_ratio};

// Former names.
#[doc(hidden)]
pub use {growth::GrowthEntries as Entries, sampling::SampleTally as Tally};
