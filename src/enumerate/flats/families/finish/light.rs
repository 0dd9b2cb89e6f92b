//! Sums over the *light* lines: those with exactly three points, none of them a column's, and at most 31 rows.
//!
//! Most lines of more than two points are light. For each point i, `lines.rs` needs Σ μ_j·μ_k over the light lines {i,
//! j, k}. The inputs are the lists of those lines, and the weights μ for sixteen members. The points are no column's,
//! so each μ has only eight coefficients, the *inner* ones of x² to x⁹.
//!
//! A product of two such polynomials would take 64 multiplications. Instead each is evaluated at x = 256, which makes
//! it a 64-bit integer with one coefficient in each byte (Kronecker substitution). The product of two of these integers
//! has the coefficients of the product in its bytes, as long as none exceeds 255. For example, (1 + 2x)·(3 + x) = 3 +
//! 7x + 2x² becomes 0x0201·0x0103 = 0x020703. That takes four multiplications of 32-bit halves, each of which handles
//! eight members.
//!
//! The products are also added up as integers, in *batches* that count at most 255 pairs of rows in all. No coefficient
//! can exceed that number, so no byte carries. The number of rows at a point is the same for all members, so the
//! batches are chosen once for a family. The bytes are unpacked to 16-bit coefficients only at the end of each batch.
//! See docs/kernels.md, "By ones: a lane for each member".

use super::coefficient::Narrow;
use super::lists::{ListsByPoint, POINTS};
use super::polynomial::{INNER_PAIR_TERMS, InnerPairs, InnerRows, bytes};
use super::unrolled::unrolled;
use crate::simd::{self, Lanes, Path, Simd};
use bytemuck::{Zeroable, cast};

/// The most rows on a light line. Any two of its points then have at most 15·15 pairs of rows, which fit one batch.
///
/// `simd::to_quads` puts a weight's lowest byte first, so on a big-endian CPU no line is treated as light.
pub(super) const MAX_ROWS: u32 = if cfg!(target_endian = "little") { 31 } else { 0 };

/// One 64-bit integer for each of eight members, with a coefficient in each byte.
type Integers = Lanes<u64, 8>;

/// The inner coefficients of each point's weight, as one integer for each of sixteen members.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct IntegerWeights([[Integers; 2]; POINTS]);

impl IntegerWeights {
    /// Stores the weight of `point`, rearranged so that each member's coefficients lie side by side.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, point: usize, rows: InnerRows) {
        self.0[point % POINTS] = simd::to_quads(simd, rows);
    }
}

/// The light lines of one plane, listed at each of their three points.
#[derive(Default)]
pub(super) struct LightLines {
    /// For each point, the other two points of each light line through it.
    pairs: ListsByPoint<[u16; 2]>,
    /// For each point, the lengths of the consecutive batches into which its `pairs` are split.
    batches: ListsByPoint<u16>,
}

impl LightLines {
    /// Empties the lists, for a plane with this many points.
    pub fn reset(&mut self, points: usize) {
        // Two lines through a point share no other point, so there are at most `points / 2` light ones. A batch has at
        // least one of them, unless it is the point's only batch.
        self.pairs.reset(points, points / 2);
        self.batches.reset(points, points / 2 + 1);
    }

    /// Adds the light line with these three points.
    #[inline(always)]
    pub fn add(&mut self, [a, b, c]: [u16; 3]) {
        self.pairs.push(a.into(), [b, c]);
        self.pairs.push(b.into(), [a, c]);
        self.pairs.push(c.into(), [a, b]);
    }

    /// Splits the pairs of `point` into batches, given the number of rows at each point. Returns the number of pairs of
    /// rows in all its batches, which is Σ μ_j·μ_k at x = 1.
    #[inline(always)]
    pub fn split_into_batches(&mut self, point: usize, rows_at: &[u32; POINTS]) -> u32 {
        let mut total = 0u32;
        let mut before_batch = 0;
        let mut batch_start = 0;
        let pairs = self.pairs.of(point);
        for (index, pair) in pairs.iter().enumerate() {
            let [first, second] = pair.map(|point| rows_at[usize::from(point) % POINTS]);
            let with_pair = total.wrapping_add(first.wrapping_mul(second));
            if with_pair.wrapping_sub(before_batch) > u8::MAX.into() {
                self.batches.push(point, (index - batch_start) as u16);
                batch_start = index;
                before_batch = total;
            }
            total = with_pair;
        }
        self.batches.push(point, (pairs.len() - batch_start) as u16);
        total
    }

    /// Sets `sum` to Σ μ_j·μ_k over the light lines through `point`, whose pairs must have been split into batches.
    #[inline(always)]
    pub fn sum<S: Simd>(
        &self,
        simd: S,
        point: usize,
        weights: &IntegerWeights,
        sum: &mut InnerPairs,
    ) {
        unrolled!(power in INNER_PAIR_TERMS => { sum[power] = Narrow::splat(0) });
        let mut pairs = self.pairs.of(point);
        for &length in self.batches.of(point) {
            let (batch, later_batches) = pairs.split_at(length.into());
            pairs = later_batches;
            let words = sum_of_batch(simd, batch, weights);
            unrolled!(power in INNER_PAIR_TERMS => {
                let term = bytes::<S, Narrow>(simd, words[power / 2])[power % 2];
                sum[power] = simd::add_shorts(simd, sum[power], term);
            });
        }
    }
}

/// The sum of the products of one batch. Each lane of the result holds two consecutive coefficients, a byte each.
#[inline(always)]
fn sum_of_batch<S: Simd>(simd: S, batch: &[[u16; 2]], weights: &IntegerWeights) -> [Narrow; 8] {
    let mut sums = [Products::zeroed(); 2];
    // Only AVX-512 has enough registers for all sixteen members at once.
    if const { matches!(S::PATH, Path::Avx512) } {
        for &pair in batch {
            unrolled!(half in 2 => { sums[half].add(simd, weights, pair, half) });
        }
    } else {
        unrolled!(half in 2 => {
            for &pair in batch {
                sums[half].add(simd, weights, pair, half);
            }
        });
    }
    let [first, second] = [sums[0].total(simd), sums[1].total(simd)];
    cast([
        simd::from_quads(simd, [first[0], second[0]]),
        simd::from_quads(simd, [first[1], second[1]]),
    ])
}

/// A sum of products for eight members, as the partial products that start at bytes 0, 4 and 8 of the 16-byte result.
#[derive(Clone, Copy, Zeroable)]
struct Products {
    low: Integers,
    middle: Integers,
    high: Integers,
}

impl Products {
    /// Adds the product of the weights of two points, for the first or the second `half` of the members.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, weights: &IntegerWeights, [j, k]: [u16; 2], half: usize) {
        let a = weights.0[usize::from(j) % POINTS][half];
        let b = weights.0[usize::from(k) % POINTS][half];
        let a_high = simd::high_halves(simd, a);
        add_product(simd, &mut self.low, a, b);
        add_product(simd, &mut self.middle, a_high, b);
        let b_high = simd::high_halves(simd, b);
        add_product(simd, &mut self.middle, a, b_high);
        add_product(simd, &mut self.high, a_high, b_high);
    }

    /// The low eight bytes of the sum, and the high eight.
    #[inline(always)]
    fn total<S: Simd>(&self, simd: S) -> [Integers; 2] {
        let low = simd::add_quads(simd, self.low, self.middle.map(|middle| middle << 32));
        [low, simd::add_quads(simd, self.high, simd::high_halves(simd, self.middle))]
    }
}

/// Adds the product of the low 32 bits of `a` and of `b` to `sum`.
#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Integers, a: Integers, b: Integers) {
    *sum = simd::add_quads(simd, *sum, simd::multiply_low_halves(simd, a, b));
}
