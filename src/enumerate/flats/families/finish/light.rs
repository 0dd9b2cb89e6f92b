//! The light lines: those through no column that have three points and few rows. They are most of the lines that matter.
//!
//! Each point of such a line needs μ_j·μ_k, where j and k are the other two. With x = 256 a weight is an integer, whose
//! bytes are its coefficients, so four multiplications give a whole product. The products are added up in *runs* that
//! hold at most 255 pairs of rows, and so no byte carries. See docs/method.md, "By ones: a lane for each relative".

use super::coefficient::Narrow;
use super::lists::{ListsByPoint, POINTS};
use super::polynomial::{INNER_PAIR_TERMS, InnerRows, bytes};
use super::unrolled::unrolled;
use crate::simd::{self, Lanes, Simd};
use bytemuck::{Zeroable, cast};

/// The most rows on a light line. Any two of its points then have at most 15·15 pairs of rows, which fit one run.
///
/// The shuffles below put a weight's lowest byte first. On a CPU that reads integers the other way, no line is light.
pub(super) const MOST_ROWS: u32 = if cfg!(target_endian = "little") { 31 } else { 0 };

/// Eight coefficients of each of four relatives, a byte each.
type Integers = Lanes<u64, 4>;

/// The inner coefficients of each point's weight, as one integer for each of sixteen relatives.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct IntegerWeights([[Integers; 4]; POINTS]);

impl IntegerWeights {
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, point: usize, rows: InnerRows) {
        self.0[point % POINTS] = cast(interleave(simd, interleave(simd, rows)));
    }
}

#[derive(Default)]
pub(super) struct LightLines {
    /// For each point, the pairs of other points that lie on a light line with it.
    pairs: ListsByPoint<[u16; 2]>,
    /// For each point, the lengths of the runs that its pairs are cut into.
    runs: ListsByPoint<u16>,
}

impl LightLines {
    pub fn reset(&mut self, points: usize) {
        // The lines through a point share no other, and a run has at least one pair unless it is the only one.
        self.pairs.reset(points, points / 2);
        self.runs.reset(points, points / 2 + 1);
    }

    #[inline(always)]
    pub fn add(&mut self, [a, b, c]: [u16; 3]) {
        self.pairs.push(a.into(), [b, c]);
        self.pairs.push(b.into(), [a, c]);
        self.pairs.push(c.into(), [a, b]);
    }

    /// Cuts the pairs of one point into runs, and returns how many pairs of rows they hold.
    #[inline(always)]
    pub fn cut_into_runs(&mut self, point: usize, rows_at: &[u32; POINTS]) -> u32 {
        let mut total = 0u32;
        let mut before_run = 0;
        let mut run_start = 0;
        let pairs = self.pairs.of(point);
        for (index, pair) in pairs.iter().enumerate() {
            let [first, second] = pair.map(|point| rows_at[usize::from(point) % POINTS]);
            let with_pair = total.wrapping_add(first.wrapping_mul(second));
            if with_pair.wrapping_sub(before_run) > u8::MAX.into() {
                self.runs.push(point, (index - run_start) as u16);
                run_start = index;
                before_run = total;
            }
            total = with_pair;
        }
        self.runs.push(point, (pairs.len() - run_start) as u16);
        total
    }

    /// Writes Σ μ_j·μ_k over the pairs of one point.
    #[inline(always)]
    pub fn sum<S: Simd>(
        &self,
        simd: S,
        point: usize,
        weights: &IntegerWeights,
        sum: &mut [Narrow; INNER_PAIR_TERMS],
    ) {
        unrolled!(power in INNER_PAIR_TERMS => { sum[power] = Narrow::splat(0) });
        let mut pairs = self.pairs.of(point);
        for &length in self.runs.of(point) {
            let (run, later_runs) = pairs.split_at(length.into());
            pairs = later_runs;
            let words = sum_of_run(simd, run, weights);
            unrolled!(power in INNER_PAIR_TERMS => {
                let term = bytes::<S, Narrow>(simd, words[power / 2])[power % 2];
                sum[power] = simd::add_shorts(simd, sum[power], term);
            });
        }
    }
}

/// The sum of a run's products, with two coefficients in each lane.
#[inline(always)]
fn sum_of_run<S: Simd>(simd: S, run: &[[u16; 2]], weights: &IntegerWeights) -> [Narrow; 8] {
    // The partial products that start at bytes 0, 4 and 8.
    let mut low = [Integers::splat(0); 4];
    let mut middle = [Integers::splat(0); 4];
    let mut high = [Integers::splat(0); 4];
    for pair in run {
        let first = &weights.0[usize::from(pair[0]) % POINTS];
        let second = &weights.0[usize::from(pair[1]) % POINTS];
        unrolled!(quarter in 4 => {
            let [a, b] = [first[quarter], second[quarter]];
            let a_high = simd::high_halves(simd, a);
            add_product(simd, &mut low[quarter], a, b);
            add_product(simd, &mut middle[quarter], a_high, b);
            let b_high = simd::high_halves(simd, b);
            add_product(simd, &mut middle[quarter], a, b_high);
            add_product(simd, &mut high[quarter], a_high, b_high);
        });
    }
    unrolled!(quarter in 4 => {
        low[quarter] += middle[quarter].map(|middle| middle << 32);
        high[quarter] += simd::high_halves(simd, middle[quarter]);
    });
    cast([by_coefficient(simd, low), by_coefficient(simd, high)])
}

#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut Integers, a: Integers, b: Integers) {
    *sum = simd::add_quads(simd, *sum, simd::multiply_low_halves(simd, a, b));
}

/// Undoes [`IntegerWeights::set`].
#[inline(always)]
fn by_coefficient<S: Simd>(simd: S, integers: [Integers; 4]) -> [Narrow; 4] {
    interleave(simd, interleave(simd, interleave(simd, cast(integers))))
}

/// A perfect shuffle of the 32 words in the first halves of four vectors, and of those in the second halves.
///
/// Two shuffles put the four words of each lane side by side, and three more bring them back.
#[inline(always)]
fn interleave<S: Simd>(simd: S, [a, b, c, d]: [Narrow; 4]) -> [Narrow; 4] {
    let both = |a, b| cast([simd::pair_first(simd, a, b), simd::pair_second(simd, a, b)]);
    // The compiler would merge the shuffles, into many more instructions.
    cast([simd::opaque(simd, both(a, c)), simd::opaque(simd, both(b, d))])
}
