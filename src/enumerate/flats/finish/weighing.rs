//! What finishing needs of a kind of weight.

use super::buffer::Buffer;
use crate::simd::Simd;
use bytemuck::Pod;
use std::ops::{Add, AddAssign, Sub};

/// A weight meets the triples in limbs of this size, so that their products add up in a word.
pub(super) const LIMB_BITS: u32 = 23;

pub(super) trait Amount:
    Pod + Eq + Add<Output = Self> + Sub<Output = Self> + AddAssign
{
}

impl<T: Pod + Eq + Add<Output = T> + Sub<Output = T> + AddAssign> Amount for T {}

/// The weights of sets of one, two and three rows. Their arithmetic wraps, in widths that hold every final value.
pub(super) trait Weighing {
    /// The weight of some rows.
    type Rows: Amount;
    /// The same, in the form that multiplies quickly.
    type Count: Amount;
    type Pairs: Amount;
    type Triples: Amount;
    /// A sum of up to 2^7 multiples of triples.
    type Multiples: Amount + AsRef<[u64]>;

    /// The power of x of the first term of `Multiples`.
    const LEAST_POWER: usize;
    fn new() -> Self;
    fn include(rows: &mut Self::Rows, row: usize);
    fn count(&self, rows: Self::Rows) -> Self::Count;
    fn pairs(a: Self::Count, b: Self::Count) -> Self::Pairs;
    /// `pairs` must weigh pairs of distinct rows.
    fn triples<S: Simd>(&self, simd: S, rows: Self::Rows, pairs: Self::Pairs) -> Self::Triples;
    /// `limb` is below 2^[`LIMB_BITS`].
    fn multiple(triples: Self::Triples, limb: u32) -> Self::Multiples;

    /// Looks from each viewer at the points before it, given its slope to each, or `prime` to one that it does not see.
    /// With R_j the weight that a viewer sees at the slope of point j, credits j with the viewer's weight times R_j,
    /// and returns Σ μ_j·R_j for each viewer.
    fn look<S: Simd>(
        &mut self,
        simd: S,
        view: &View<Self::Count>,
        slopes: &[Buffer<u16>; VIEWERS],
        counts: &Buffer<Self::Count>,
        credits: &mut Buffer<Self::Pairs>,
    ) -> [Self::Pairs; VIEWERS];

    /// Where a point's credit is kept, within its vector of points.
    fn credit_of(point: usize) -> usize;
}

/// Points look in fours: their tables are independent, so updates to one need not wait for another's.
pub(super) const VIEWERS: usize = 4;

pub(super) struct View<C> {
    pub prime: u16,
    /// The weight of each viewer.
    pub viewers: [C; VIEWERS],
    /// No viewer sees more than the first so many points.
    pub seen: usize,
}
