//! One coefficient of a polynomial in x, with a SIMD lane for each of sixteen members.
//!
//! A coefficient is *narrow*, with 16 bits in a lane, or *wide*, with 32. The [`Coefficient`] trait lets
//! `polynomial.rs` be written once for both. All arithmetic wraps. Sums, differences and products are thus right modulo
//! 2^16 or 2^32, and a result is exact if its true value fits, even where an intermediate one did not. docs/kernels.md,
//! "Why no integer overflows", has the bounds.
//!
//! The finish multiplies many weights of rows by weights of pairs. For narrow coefficients it uses
//! `simd::add_dot_pairs`, which makes two 16-bit products and adds them in 32 bits. That operation reads its inputs as
//! signed. A coefficient of rows is under 256 and is read correctly, but one of pairs may reach 2^15. This is rare, so
//! it is corrected afterwards.

use super::unrolled::unrolled;
use crate::simd::{self, Lanes, Path, Simd};
use bytemuck::Pod;

/// The number of members that are finished together, one in each lane.
pub(super) const MEMBER_LANES: usize = 16;

/// One coefficient of each member, in 16 bits.
pub(super) type Narrow = Lanes<u16, MEMBER_LANES>;
/// One coefficient of each member, in 32 bits. The lanes are in the order of [`wide_lane`].
pub(super) type Wide = Lanes<u32, MEMBER_LANES>;
pub(super) type HalfOfWide = Lanes<u32, 8>;

/// The lane of a [`Wide`] that holds the given lane of a [`Narrow`]. Widening exchanges lanes 4 to 7 with lanes 8 to
/// 11, because its instructions work on each half of a SIMD vector separately.
pub(super) fn wide_lane(lane: usize) -> usize {
    [0, 8, 4, 12][lane / 4] + lane % 4
}

/// The wrapping arithmetic of a narrow or a wide coefficient, lane by lane.
pub(super) trait Coefficient: Pod {
    fn from_narrow<S: Simd>(simd: S, value: Narrow) -> Self;
    fn widen<S: Simd>(self, simd: S) -> Wide;

    fn plus<S: Simd>(self, simd: S, other: Self) -> Self;
    fn minus<S: Simd>(self, simd: S, other: Self) -> Self;
    fn times<S: Simd>(self, simd: S, other: Self) -> Self;
    fn halved<S: Simd>(self, simd: S) -> Self;

    #[inline(always)]
    fn twice<S: Simd>(self, simd: S) -> Self {
        self.plus(simd, self)
    }

    /// The number of ways to choose two of `self` rows. `self` must be under 256, so that its square fits.
    #[inline(always)]
    fn choose_two<S: Simd>(self, simd: S) -> Self {
        self.times(simd, self).minus(simd, self).halved(simd)
    }

    /// Adds the product of a weight of rows and a weight of pairs to the start of `sum`. `R` must be even.
    ///
    /// Call this through `polynomial::add_triples`, so that the code of each product is compiled only once.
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
        simd::pair(simd, self, Self::splat(0))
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
    fn halved<S: Simd>(self, simd: S) -> Self {
        simd::halve_shorts(simd, self)
    }

    #[inline(always)]
    fn add_triples<S: Simd, const R: usize, const P: usize>(
        simd: S,
        sum: &mut [Wide],
        rows: &[Self; R],
        pairs: &[Self; P],
    ) {
        let sum = &mut sum[..R + P - 1];
        if const { matches!(S::PATH, Path::Avx512) } {
            add_signed_triples(simd, sum, rows, pairs, |sum, term| *sum = term);
        } else {
            // The other paths have too few registers for all lanes at once. Each call keeps only half of its result,
            // so the compiler computes only that half.
            add_signed_triples(simd, sum, rows, pairs, copy_half::<0>);
            add_signed_triples(simd, sum, rows, pairs, copy_half::<1>);
        }
        // If any coefficient of `pairs` has its top bit set, the signed products need a correction.
        let mut bits = Self::splat(0);
        unrolled!(power in P => { bits = simd::either(simd, bits, pairs[power]) });
        if bits.0.iter().fold(0, |all, lane| all | lane) >> 15 != 0 {
            correct_signs(simd, sum, rows, pairs);
        }
    }
}

/// Adds `rows`·`pairs` to `sum`, reading the coefficients as signed. `store` writes each new coefficient over the old.
///
/// One `add_dot_pairs` adds two terms of the coefficient k: `rows[2j]·pairs[k − 2j] + rows[2j + 1]·pairs[k − 2j − 1]`.
#[inline(always)]
fn add_signed_triples<S: Simd, const R: usize, const P: usize>(
    simd: S,
    sum: &mut [Wide],
    rows: &[Narrow; R],
    pairs: &[Narrow; P],
    store: impl Fn(&mut Wide, Wide),
) {
    let mut row_pairs = [Lanes::splat(0); R];
    unrolled!(j in R / 2 => { row_pairs[j] = simd::pair(simd, rows[2 * j], rows[2 * j + 1]) });
    let coefficient = |power: usize| pairs.get(power).copied().unwrap_or(Narrow::splat(0));
    let mut neighbours = [Lanes::splat(0); 32];
    unrolled!(power in R + P - 1 => {
        neighbours[power] = simd::pair(simd, coefficient(power), coefficient(power.wrapping_sub(1)));
        let mut term = sum[power];
        for j in power.saturating_sub(P).div_ceil(2)..(R / 2).min(power / 2 + 1) {
            term = simd::add_dot_pairs(simd, term, row_pairs[j], neighbours[power - 2 * j]);
        }
        store(&mut sum[power], term);
    });
}

/// Copies the first or the second eight lanes of `source` to `target`.
#[inline(always)]
fn copy_half<const HALF: usize>(target: &mut Wide, source: Wide) {
    target.0.as_chunks_mut::<8>().0[HALF] = source.0.as_chunks().0[HALF];
}

/// Corrects `sum` after [`add_signed_triples`]. A coefficient of `pairs` that reaches 2^15 was read as 2^16 too small,
/// so 2^16·`rows` is added for each such coefficient.
#[inline(always)]
fn correct_signs<S: Simd>(simd: S, sum: &mut [Wide], rows: &[Narrow], pairs: &[Narrow]) {
    for (power, term) in pairs.iter().enumerate() {
        let misread = term.map(|term| term >> 15);
        if misread != Narrow::splat(0) {
            for (sum, &rows) in sum[power..].iter_mut().zip(rows) {
                let shifted = simd::pair(simd, Narrow::splat(0), rows.times(simd, misread));
                *sum = sum.plus(simd, shifted);
            }
        }
    }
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
        simd::add_longs(simd, self, other)
    }

    #[inline(always)]
    fn minus<S: Simd>(self, simd: S, other: Self) -> Self {
        simd::subtract_longs(simd, self, other)
    }

    #[inline(always)]
    fn times<S: Simd>(self, simd: S, other: Self) -> Self {
        simd::multiply_longs(simd, self, other)
    }

    #[inline(always)]
    fn halved<S: Simd>(self, _: S) -> Self {
        self.map(|value| value >> 1)
    }

    #[inline(always)]
    fn add_triples<S: Simd, const R: usize, const P: usize>(
        simd: S,
        sum: &mut [Wide],
        rows: &[Self; R],
        pairs: &[Self; P],
    ) {
        // Taking two coefficients of `rows` at a time halves the number of stores to `sum`.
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
