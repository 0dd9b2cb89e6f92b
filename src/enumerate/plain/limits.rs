//! The limits of the plain method. docs/entries.md, "Limits", lists them for users.

/// The largest n.
pub(super) const LARGEST: usize = 12;
/// The most units of a level.
pub(super) const MOST_BUCKETS: usize = 10_000;
/// A job that is expected to take longer than this on one core is refused.
pub(super) const MOST_YEARS: f64 = 10.0;
/// The most bits of a common denominator, which keeps the scaling to integers quick.
pub(super) const MOST_DENOMINATOR_BITS: u64 = 1 << 16;
