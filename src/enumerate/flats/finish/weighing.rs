//! What finishing needs of a kind of weight, and the plain kind: every row weighs 1.

use super::field::{LANES, Residues};
use super::{Buffer, LIMB_BITS};
use crate::simd::{Lanes, Simd, Table16};
use bytemuck::Pod;
use std::ops::{Add, AddAssign, Sub};

pub(in super::super) trait Amount: Pod + Add<Output = Self> + Sub<Output = Self> + AddAssign {}

impl<T: Pod + Add<Output = T> + Sub<Output = T> + AddAssign> Amount for T {}

/// The weights of sets of one, two and three rows. Their arithmetic wraps, in widths that hold every final value.
pub(in super::super) trait Weighing {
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
    fn triples(&self, rows: Self::Rows, pairs: Self::Pairs) -> Self::Triples;
    /// `limb` is below 2^[`LIMB_BITS`].
    fn multiple(triples: Self::Triples, limb: u32) -> Self::Multiples;

    /// Looks from one point at the first `seen` points, given the slope to each, which is below `prime`. With R_j the
    /// weight seen at the slope of point j, adds `viewer`·R_j to `credits[j]`, and returns Σ μ_j·R_j.
    fn look<S: Simd>(&mut self, simd: S, view: View<Self::Count>, credits: &mut Buffer<Self::Pairs>) -> Self::Pairs;
}

pub(in super::super) struct View<'a, C> {
    pub viewer: C,
    pub seen: usize,
    pub prime: u16,
    /// Past `seen`, to the end of its vector, these hold `prime`.
    pub slopes: &'a Buffer<u16>,
    pub counts: &'a Buffer<C>,
}

/// Up to n = 11 there are at most 2^11 rows, 2^22 pairs and 2^33 triples.
pub(in super::super) struct Totals {
    by_slope: Box<Table16>,
}

// Multiples hold 2^7 terms of twice 2^33 triples times a limb.
const _: () = assert!(7 + 34 + LIMB_BITS <= 64);

impl Weighing for Totals {
    type Rows = Lanes<u16, 1>;
    type Count = Lanes<u16, 1>;
    type Pairs = Lanes<u32, 1>;
    type Triples = Lanes<u64, 1>;
    type Multiples = Lanes<u64, 1>;

    const LEAST_POWER: usize = 0;

    fn new() -> Self {
        Self { by_slope: bytemuck::zeroed_box() }
    }

    #[inline(always)]
    fn include(rows: &mut Self::Rows, _: usize) {
        *rows += Lanes([1]);
    }

    #[inline(always)]
    fn count(&self, rows: Self::Rows) -> Self::Count {
        rows
    }

    #[inline(always)]
    fn pairs(a: Self::Count, b: Self::Count) -> Self::Pairs {
        a.map(u32::from) * b.map(u32::from)
    }

    #[inline(always)]
    fn triples(&self, rows: Self::Rows, pairs: Self::Pairs) -> Self::Triples {
        rows.map(u64::from) * pairs.map(u64::from)
    }

    #[inline(always)]
    fn multiple(triples: Self::Triples, limb: u32) -> Self::Multiples {
        triples * Lanes([limb.into()])
    }

    /// The weights are scalars, so here the lanes go to the points.
    #[inline(always)]
    fn look<S: Simd>(&mut self, simd: S, view: View<Self::Count>, credits: &mut Buffer<Self::Pairs>) -> Self::Pairs {
        let View { viewer, seen, prime, slopes, counts } = view;
        let (table, used) = (&mut *self.by_slope, usize::from(prime) + 1);
        let counts: &[u16] = bytemuck::cast_slice(&counts.0);
        for (slopes, counts) in slopes.0[..seen.next_multiple_of(4)].chunks_exact(4).zip(counts.chunks_exact(4)) {
            for (&slope, &count) in slopes.iter().zip(counts) {
                table.0[usize::from(slope)] = table.0[usize::from(slope)].wrapping_add(count);
            }
        }
        table.0[usize::from(prime)] = 0;

        let counts: &[Residues] = bytemuck::cast_slice(counts);
        let credits: &mut [Lanes<u32, LANES>] = bytemuck::cast_slice_mut(&mut credits.0);
        let (viewer, mut own) = (Lanes::splat(viewer.0[0].into()), Lanes::<u32, LANES>::splat(0));
        for ((slopes, count), credit) in slopes.vectors(seen).iter().zip(counts).zip(credits) {
            let along = table.lookup(simd, used, slopes).map(u32::from);
            *credit += viewer * along;
            own += count.map(u32::from) * along;
        }
        table.0[..used.next_multiple_of(LANES)].fill(0);
        Lanes([own.0.iter().fold(0, |sum, &lane| sum.wrapping_add(lane))])
    }
}
