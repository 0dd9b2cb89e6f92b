//! What each point sees of the points before its vertical line. Most of a count's time is spent here.
//!
//! A *viewer* a adds each of them to a table by slope. With R_j the sum at the slope of point j, it then credits j with
//! μ_a·R_j, and keeps Σ μ_j·R_j.

use crate::enumerate::flats::finish::buffer::{Buffer, CAPACITY};
use crate::enumerate::flats::finish::field::{Factor, Field, LANES, Residues};
use crate::enumerate::flats::finish::plane::Plane;
use crate::simd::{self, Lanes, Simd, Words};
use bytemuck::{Zeroable, cast};

/// Points look in fours: their tables are independent, so updates to one need not wait for another's.
const VIEWERS: usize = 4;
const VECTORS: usize = CAPACITY / LANES;

/// The even or the odd lanes of a vector, widened.
type Half = Lanes<u32, { LANES / 2 }>;

/// From one vertical line to 32 points.
#[derive(Zeroable)]
#[repr(align(64))]
struct Run {
    /// 1/(x − x_j), and 0 for a point that is not before the line.
    inverse: Factor,
    /// p for such a point, and 0 otherwise.
    unseen: Residues,
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Sight {
    /// For the last few vertical lines, in turn.
    runs: [[Run; VECTORS]; VIEWERS],
    slopes: [Buffer<u16>; VIEWERS],
    /// A table for each viewer, [`CAPACITY`] apart, and room behind them for any 16-bit index.
    tables: [u16; (VIEWERS - 1) * CAPACITY + (1 << 16)],
    credits: [[Half; 2]; VECTORS],
    own: Buffer<u32>,
}

impl Sight {
    /// Σ_j μ_j·R_j, as a point sees it.
    #[inline(always)]
    pub fn own(&self, point: usize) -> u32 {
        self.own.0[point]
    }

    /// Σ_a μ_a·R, over the viewers of a point.
    #[inline(always)]
    pub fn credit(&self, point: usize) -> u32 {
        let half = (point % 2) ^ usize::from(cfg!(target_endian = "big"));
        self.credits[point / LANES][half].0[point % LANES / 2]
    }

    #[inline(always)]
    pub fn look_back<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane) {
        // With a known number of registers to a table, the loops over them unroll.
        match field.prime {
            ..128 => self.look(simd, field, plane, 128),
            128..=181 => self.look(simd, field, plane, 182),
            182..256 => self.look(simd, field, plane, 256),
            256..384 => self.look(simd, field, plane, 384),
            prime => self.look(simd, field, plane, usize::from(prime) + 1),
        }
    }

    /// The prime is less than `slopes`.
    #[inline(always)]
    fn look<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane, slopes: usize) {
        let (finite, ys) = (plane.centre(), plane.ys.vectors(CAPACITY));
        let modulus = field.modulus(simd, slopes - 1);
        self.credits[..finite.div_ceil(LANES)].fill(Zeroable::zeroed());
        let (mut verticals, mut line, mut turn) = (plane.verticals(), 0..0, 0);
        for first in (0..finite).step_by(VIEWERS) {
            let (mut turns, mut lowered) = ([0; VIEWERS], [Residues::splat(0); VIEWERS]);
            for k in 0..VIEWERS {
                // Spare viewers repeat the last point, and weigh nothing.
                let viewer = (first + k).min(finite - 1);
                if viewer == line.end {
                    (line, turn) = (verticals.next().unwrap_or(line), (turn + 1) % VIEWERS);
                    let reach = finite.min(line.end + VIEWERS).div_ceil(LANES);
                    find_runs(simd, field, plane, line.start, &mut self.runs[turn][..reach]);
                }
                turns[k] = turn;
                lowered[k] = Residues::splat(field.prime.wrapping_sub(plane.ys.0[viewer]));
            }
            let vectors = line.start.div_ceil(LANES).min(VECTORS);
            for (vector, &y) in ys[..vectors].iter().enumerate() {
                for k in 0..VIEWERS {
                    let Run { inverse, unseen } = &self.runs[turns[k] % VIEWERS][vector];
                    self.slopes[k].vectors_mut(CAPACITY)[vector] =
                        modulus.multiply(y + lowered[k], inverse) | *unseen;
                }
            }
            self.add(&plane.rows, line.start, field.prime.into());
            let rows = |k: usize| if first + k < finite { plane.rows.0[first + k] } else { 0 };
            self.give_credit(simd, Lanes::from_fn(rows).0, vectors, slopes);
            self.square_and_clear(simd, first, slopes);
        }
    }

    /// The innermost loop of a count: one scattered store for each pair of points.
    #[inline(always)]
    fn add(&mut self, rows: &Buffer<u16>, seen: usize, unseen: usize) {
        for four in 0..seen.div_ceil(4).min(CAPACITY / 4) {
            for j in [0, 1, 2, 3].map(|j| 4 * four + j) {
                for (k, slopes) in self.slopes.iter().enumerate() {
                    let along = &mut self.tables[k * CAPACITY + usize::from(slopes.0[j])];
                    *along = along.wrapping_add(rows.0[j]);
                }
            }
        }
        (0..VIEWERS).for_each(|k| self.tables[k * CAPACITY + unseen] = 0);
    }

    #[inline(always)]
    fn give_credit<S: Simd>(
        &mut self,
        simd: S,
        rows: [u16; VIEWERS],
        vectors: usize,
        slopes: usize,
    ) {
        // Products come added in pairs of lanes, so each weight is once in the even lanes and once in the odd.
        let mut weights = [[Words::splat(0); 2]; VIEWERS];
        for ([even, odd], rows) in weights.iter_mut().zip(rows.map(u32::from)) {
            *even = simd::opaque(simd, cast(Half::splat(rows)));
            *odd = simd::opaque(simd, cast(Half::splat(rows << 16)));
        }
        for (vector, credits) in self.credits[..vectors].iter_mut().enumerate() {
            let mut sums = *credits;
            for (k, weights) in weights.iter().enumerate() {
                let Some(table) = self.tables[k * CAPACITY..].first_chunk() else { continue };
                let along =
                    simd::lookup(simd, table, slopes, &self.slopes[k].vectors(CAPACITY)[vector]);
                for (sum, &weight) in sums.iter_mut().zip(weights) {
                    *sum += cast(simd::multiply_add(simd, along, weight));
                }
            }
            *credits = sums;
        }
    }

    /// Σ_j μ_j·R_j is the sum of the squares in a table.
    #[inline(always)]
    fn square_and_clear<S: Simd>(&mut self, simd: S, first: usize, slopes: usize) {
        let tables: &mut [Words] = bytemuck::cast_slice_mut(&mut self.tables);
        for (k, own) in self.own.0[first..][..VIEWERS].iter_mut().enumerate() {
            let mut sum = Half::splat(0);
            for along in &mut tables[k * VECTORS..][..slopes.div_ceil(LANES)] {
                sum += cast(simd::multiply_add(simd, *along, *along));
                *along = simd::opaque(simd, Words::splat(0));
            }
            let sum: Half = cast(simd::opaque(simd, cast(sum)));
            *own = sum.0.iter().fold(0, |all, &lane| all.wrapping_add(lane));
        }
    }
}

/// From the vertical line that starts at a point.
#[inline(always)]
fn find_runs<S: Simd>(simd: S, field: &Field, plane: &Plane, start: usize, runs: &mut [Run]) {
    let x = Residues::splat(plane.xs.0[start]);
    for (run, &xs) in runs.iter_mut().zip(plane.xs.vectors(CAPACITY)) {
        let length = simd::opaque(simd, x.zip(xs, u16::saturating_sub));
        run.inverse = field.invert(simd, &length);
        run.unseen = simd::equal(simd, length, Residues::splat(0)) & Residues::splat(field.prime);
    }
}
