//! One coefficient of a polynomial in x, with a lane for each of sixteen relatives.
//!
//! All arithmetic wraps, which keeps sums and products, so a result is exact if it fits.
//! docs/method.md, "Why no integer overflows", has the bounds.

use super::unrolled::unrolled;
use crate::simd::{self, Lanes, Simd};
use bytemuck::Pod;

/// The relatives that are finished together.
pub(super) const RELATIVES: usize = 16;

/// A coefficient of each relative, in 16 bits.
pub(super) type Narrow = Lanes<u16, RELATIVES>;
/// The same in 32 bits, with the lanes in the order of [`wide_lane`].
pub(super) type Wide = Lanes<u32, RELATIVES>;
type HalfOfWide = Lanes<u32, 8>;

/// Widening exchanges lanes 4 to 7 with lanes 8 to 11, since the instructions that do it work on half vectors.
pub(super) fn wide_lane(lane: usize) -> usize {
    [0, 8, 4, 12][lane / 4] + lane % 4
}

/// A narrow coefficient or a wide one. Use `polynomial::add_triples`, which compiles each product only once.
pub(super) trait Coefficient: Pod {
    fn from_narrow<S: Simd>(simd: S, value: Narrow) -> Self;
    fn widen<S: Simd>(self, simd: S) -> Wide;

    fn plus<S: Simd>(self, simd: S, other: Self) -> Self;
    fn minus<S: Simd>(self, simd: S, other: Self) -> Self;
    fn times<S: Simd>(self, simd: S, other: Self) -> Self;
    fn halved(self) -> Self;

    #[inline(always)]
    fn twice<S: Simd>(self, simd: S) -> Self {
        self.plus(simd, self)
    }

    /// The ways to choose two of so many rows, which are fewer than 256.
    #[inline(always)]
    fn choose_two<S: Simd>(self, simd: S) -> Self {
        self.times(simd, self).minus(simd, self).halved()
    }

    /// Adds the product of `R` coefficients of rows, an even number, and `P` of pairs to the start of `sum`.
    fn add_triples<S: Simd, const R: usize, const P: usize>(
        simd: S,
        sum: &mut [Wide],
        rows: &[Self; R],
        pairs: &[Self; P],
    );
}

impl Coefficient for Narrow {
    #[inline(always)]
    fn from_narrow<S: Simd>(_: S, value: Narrow) -> Self {
        value
    }

    #[inline(always)]
    fn widen<S: Simd>(self, simd: S) -> Wide {
        simd::from_halves(pair(simd, self, Self::splat(0)))
    }

    #[inline(always)]
    fn plus<S: Simd>(self, simd: S, other: Self) -> Self {
        simd::add_shorts(simd, self, other)
    }

    #[inline(always)]
    fn minus<S: Simd>(self, simd: S, other: Self) -> Self {
        simd::subtract_shorts(simd, self, other)
    }

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, other: Self) -> Self {
        simd::multiply_shorts(simd, self, other)
    }

    #[inline(always)]
    fn halved(self) -> Self {
        self.map(|value| value >> 1)
    }

    #[inline(always)]
    fn add_triples<S: Simd, const R: usize, const P: usize>(
        simd: S,
        sum: &mut [Wide],
        rows: &[Self; R],
        pairs: &[Self; P],
    ) {
        let halves = bytemuck::cast_slice_mut(&mut sum[..R + P - 1]);
        add_signed_triples::<S, R, P, 0>(simd, halves, rows, pairs);
        add_signed_triples::<S, R, P, 1>(simd, halves, rows, pairs);
        let mut bits = Self::splat(0);
        unrolled!(power in P => { bits = simd::either(simd, bits, pairs[power]) });
        if bits.0.iter().fold(0, |all, lane| all | lane) >> 15 != 0 {
            mend_signs(simd, sum, rows, pairs);
        }
    }
}

/// Eight lanes of a product in which the coefficients are read as signed.
///
/// One instruction multiplies two neighbouring coefficients of each factor.
#[inline(always)]
fn add_signed_triples<S: Simd, const R: usize, const P: usize, const HALF: usize>(
    simd: S,
    sum: &mut [[HalfOfWide; 2]],
    rows: &[Narrow; R],
    pairs: &[Narrow; P],
) {
    let mut row_pairs = [Lanes::splat(0); R];
    unrolled!(j in R / 2 => { row_pairs[j] = pair(simd, rows[2 * j], rows[2 * j + 1])[HALF] });
    let coefficient = |power: usize| pairs.get(power).copied().unwrap_or(Narrow::splat(0));
    let mut neighbours = [Lanes::splat(0); 32];
    unrolled!(power in R + P - 1 => {
        neighbours[power] = pair(simd, coefficient(power), coefficient(power.wrapping_sub(1)))[HALF];
        let mut term = sum[power][HALF];
        for j in power.saturating_sub(P).div_ceil(2)..(R / 2).min(power / 2 + 1) {
            term = simd::add_longs(simd, term, simd::dot_pairs(simd, row_pairs[j], neighbours[power - 2 * j]));
        }
        sum[power][HALF] = term;
    });
}

/// The few coefficients of `pairs` that reach 2^15 were read as 2^16 too small. This adds what that left out.
#[inline(always)]
fn mend_signs<S: Simd>(simd: S, sum: &mut [Wide], rows: &[Narrow], pairs: &[Narrow]) {
    for (power, term) in pairs.iter().enumerate() {
        let misread = term.map(|term| term >> 15);
        if misread != Narrow::splat(0) {
            for (sum, &rows) in sum[power..].iter_mut().zip(rows) {
                *sum = sum.plus(
                    simd,
                    simd::from_halves(pair(simd, Narrow::splat(0), rows.times(simd, misread))),
                );
            }
        }
    }
}

/// `low` + 2^16·`high`.
#[inline(always)]
fn pair<S: Simd>(simd: S, low: Narrow, high: Narrow) -> [HalfOfWide; 2] {
    [simd::pair_first(simd, low, high), simd::pair_second(simd, low, high)]
}

/// Applies an operation on eight lanes to both halves.
macro_rules! on_halves {
    ($operation:path, $simd:expr, $first:expr, $second:expr) => {{
        let first = simd::halves($first);
        let second = simd::halves($second);
        simd::from_halves([
            $operation($simd, first[0], second[0]),
            $operation($simd, first[1], second[1]),
        ])
    }};
}

impl Coefficient for Wide {
    #[inline(always)]
    fn from_narrow<S: Simd>(simd: S, value: Narrow) -> Self {
        value.widen(simd)
    }

    #[inline(always)]
    fn widen<S: Simd>(self, _: S) -> Wide {
        self
    }

    #[inline(always)]
    fn plus<S: Simd>(self, simd: S, other: Self) -> Self {
        on_halves!(simd::add_longs, simd, self, other)
    }

    #[inline(always)]
    fn minus<S: Simd>(self, simd: S, other: Self) -> Self {
        on_halves!(simd::subtract_longs, simd, self, other)
    }

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, other: Self) -> Self {
        on_halves!(simd::multiply_longs, simd, self, other)
    }

    #[inline(always)]
    fn halved(self) -> Self {
        self.map(|value| value >> 1)
    }

    #[inline(always)]
    fn add_triples<S: Simd, const R: usize, const P: usize>(
        simd: S,
        sum: &mut [Wide],
        rows: &[Self; R],
        pairs: &[Self; P],
    ) {
        // Two coefficients of the rows at a time, so that each sum is stored half as often.
        for (j, &[even, odd]) in rows.as_chunks().0.iter().enumerate() {
            let sum = &mut sum[2 * j..][..=P];
            sum[0] = sum[0].plus(simd, even.times(simd, pairs[0]));
            for k in 1..P {
                let both = even.times(simd, pairs[k]).plus(simd, odd.times(simd, pairs[k - 1]));
                sum[k] = sum[k].plus(simd, both);
            }
            sum[P] = sum[P].plus(simd, odd.times(simd, pairs[P - 1]));
        }
    }
}
