//! The plain kind of weight: every row weighs 1.

use super::buffer::{Buffer, CAPACITY};
use super::field::{LANES, Residues};
use super::weighing::{LIMB_BITS, VIEWERS, View, Weighing};
use crate::simd::{self, Lanes, Simd};
use bytemuck::Zeroable;

/// Up to n = 11 there are at most 2^11 rows, 2^22 pairs and 2^33 triples.
pub(super) struct Totals {
    by_slope: Box<Tables>,
}

/// A table for each viewer, [`CAPACITY`] apart, and room behind them for any 16-bit index.
#[derive(Zeroable)]
#[repr(align(64))]
struct Tables([u16; (VIEWERS - 1) * CAPACITY + (1 << 16)]);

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
    fn triples<S: Simd>(&self, _: S, rows: Self::Rows, pairs: Self::Pairs) -> Self::Triples {
        rows.map(u64::from) * pairs.map(u64::from)
    }

    #[inline(always)]
    fn multiple(triples: Self::Triples, limb: u32) -> Self::Multiples {
        triples * Lanes([limb.into()])
    }

    /// The weights are scalars, so here the lanes go to the points.
    #[inline(always)]
    fn look<S: Simd>(
        &mut self,
        simd: S,
        view: &View<Self::Count>,
        slopes: &[Buffer<u16>; VIEWERS],
        counts: &Buffer<Self::Count>,
        credits: &mut Buffer<Self::Pairs>,
    ) -> [Self::Pairs; VIEWERS] {
        let (tables, prime, seen) =
            (&mut self.by_slope.0, usize::from(view.prime), view.seen.min(CAPACITY));
        let counts: &[u16; CAPACITY] = bytemuck::cast_ref(&counts.0);
        // The odd point out has the slope p for every viewer.
        for pair in 0..seen.div_ceil(2) {
            for j in [2 * pair, 2 * pair + 1] {
                for viewer in 0..VIEWERS {
                    let along = &mut tables[viewer * CAPACITY + usize::from(slopes[viewer].0[j])];
                    *along = along.wrapping_add(counts[j]);
                }
            }
        }
        (0..VIEWERS).for_each(|viewer| tables[viewer * CAPACITY + prime] = 0);

        let counts: &[Residues; CAPACITY / LANES] = bytemuck::cast_ref(counts);
        let credits: &mut [[Half; 2]; CAPACITY / LANES] = bytemuck::cast_mut(&mut credits.0);
        let mut sums = [Half::splat(0); VIEWERS];
        for vector in 0..seen.div_ceil(LANES) {
            let (count, mut credit) = (halves(counts[vector]), credits[vector]);
            for viewer in 0..VIEWERS {
                let Some(table) = tables[viewer * CAPACITY..].first_chunk() else { continue };
                let along = halves(simd::lookup(
                    simd,
                    table,
                    prime + 1,
                    &slopes[viewer].vectors(CAPACITY)[vector],
                ));
                let weight = Half::splat(u32::from(view.viewers[viewer].0[0]) & SHORT);
                credit = [credit[0] + weight * along[0], credit[1] + weight * along[1]];
                sums[viewer] += count[0] * along[0] + count[1] * along[1];
            }
            credits[vector] = credit;
        }
        let vectors: &mut [Residues] = bytemuck::cast_slice_mut(tables);
        for vector in 0..prime.div_ceil(LANES).min(CAPACITY / LANES) {
            (0..VIEWERS).for_each(|viewer| {
                vectors[viewer * CAPACITY / LANES + vector] = Residues::splat(0)
            });
        }
        let mut own = [Lanes([0]); VIEWERS];
        for viewer in 0..VIEWERS {
            own[viewer].0[0] =
                sums[viewer].0.iter().fold(0u32, |sum, &lane| sum.wrapping_add(lane));
        }
        own
    }

    #[inline(always)]
    fn credit_of(point: usize) -> usize {
        let half = (point % 2) ^ usize::from(cfg!(target_endian = "big"));
        (point & !(LANES - 1)) | (half * LANES / 2) | (point % LANES / 2)
    }
}

type Half = Lanes<u32, { LANES / 2 }>;

/// No count is above 2^11. Masked to 15 bits, the compiler knows that a 16-bit multiplication will do.
const SHORT: u32 = 0x7FFF;

/// Every other lane, then the rest: widening this way needs no shuffle.
#[inline(always)]
fn halves(vector: Residues) -> [Half; 2] {
    let words: Half = bytemuck::cast(vector);
    [words & Half::splat(SHORT), words.map(|word| word >> 16) & Half::splat(SHORT)]
}
