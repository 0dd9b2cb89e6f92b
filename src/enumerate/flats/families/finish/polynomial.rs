//! The weights of one, two and three rows, as polynomials in x with a lane for each of sixteen relatives.
//!
//! Their coefficients start at x, x² and x³. Those of rows take a byte, those of triples 32 bits, and those of pairs
//! 16 bits, unless they range over the whole plane.

use super::coefficient::{Coefficient, Narrow, Wide};
use super::unrolled::unrolled;
use crate::simd::{Simd, no_inline};
use bytemuck::{Pod, Zeroable};

/// The coefficients of rows, of pairs and of triples, up to n = 10.
pub(super) const ROW_TERMS: usize = 10;
pub(super) const PAIR_TERMS: usize = 2 * ROW_TERMS - 1;
pub(super) const TRIPLE_TERMS: usize = 3 * ROW_TERMS - 2;

/// A row with one 1, or with ten, is at the point of a column. So elsewhere only the *inner* coefficients occur.
pub(super) const INNER_TERMS: usize = ROW_TERMS - 2;
pub(super) const INNER_PAIR_TERMS: usize = 2 * INNER_TERMS - 1;

/// The inner coefficients of the weight of some rows, two neighbours in each lane.
pub(super) type InnerRows = [Narrow; INNER_TERMS / 2];
pub(super) type Pairs<C> = [C; PAIR_TERMS];
pub(super) type Triples = [Wide; TRIPLE_TERMS];

/// The weight of a set of rows, with two coefficients in each lane, a byte each.
///
/// Only C(10, 5) = 252 rows have the most common number of ones, so adding disjoint sets never carries.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Rows {
    pub inner: InnerRows,
    /// The first coefficient and the last.
    pub ends: Narrow,
}

impl Rows {
    #[inline(always)]
    pub fn pack(terms: [Narrow; ROW_TERMS]) -> Self {
        let both = |low: usize, high: usize| terms[low] | terms[high].map(|term| term << 8);
        Self { inner: [both(1, 2), both(3, 4), both(5, 6), both(7, 8)], ends: both(0, 9) }
    }

    #[inline(always)]
    pub fn terms<S: Simd, C: Coefficient>(&self, simd: S) -> [C; ROW_TERMS] {
        let mut terms = [C::zeroed(); ROW_TERMS];
        let inner = inner_terms(simd, &self.inner);
        unrolled!(k in INNER_TERMS => { terms[k + 1] = inner[k] });
        [terms[0], terms[ROW_TERMS - 1]] = bytes(simd, self.ends);
        terms
    }

    /// The weight of these rows without a part of them.
    #[inline(always)]
    pub fn without<S: Simd>(mut self, simd: S, part: &Self) -> Self {
        subtract(simd, &mut self.inner, &part.inner);
        self.ends = self.ends.minus(simd, part.ends);
        self
    }

    /// The weight of these rows together with others.
    #[inline(always)]
    pub fn with<S: Simd>(mut self, simd: S, others: &Self) -> Self {
        add(simd, &mut self.inner, &others.inner);
        self.ends = self.ends.plus(simd, others.ends);
        self
    }
}

#[inline(always)]
pub(super) fn inner_terms<S: Simd, C: Coefficient>(simd: S, inner: &InnerRows) -> [C; INNER_TERMS] {
    let mut terms = [C::zeroed(); INNER_TERMS];
    for (k, &word) in inner.iter().enumerate() {
        [terms[2 * k], terms[2 * k + 1]] = bytes(simd, word);
    }
    terms
}

#[inline(always)]
pub(super) fn bytes<S: Simd, C: Coefficient>(simd: S, word: Narrow) -> [C; 2] {
    [
        C::from_narrow(simd, word & Narrow::splat(0xFF)),
        C::from_narrow(simd, word.map(|word| word >> 8)),
    ]
}

/// The weight of the unordered pairs of different rows in a set. From `R` coefficients it has `P` = 2·`R` − 1.
#[inline(always)]
pub(super) fn unordered_pairs<S: Simd, C: Coefficient, const R: usize, const P: usize>(
    simd: S,
    rows: &[C; R],
) -> [C; P] {
    let mut pairs = [C::zeroed(); P];
    unrolled!(power in P => {
        let mut term = C::zeroed();
        if power.is_multiple_of(2) {
            term = rows[power / 2].choose_two(simd);
        }
        for i in power.saturating_sub(R - 1)..power.div_ceil(2) {
            term = term.plus(simd, rows[i].times(simd, rows[power - i]));
        }
        pairs[power] = term;
    });
    pairs
}

/// Adds the product of two sets of rows to the start of `sum`.
#[inline(always)]
pub(super) fn add_pairs<S: Simd, C: Coefficient, const R: usize>(
    simd: S,
    sum: &mut [C],
    first: &[C; R],
    second: &[C; R],
) {
    let sum = &mut sum[..2 * R - 1];
    unrolled!(power in 2 * R - 1 => {
        let mut term = sum[power];
        for i in power.saturating_sub(R - 1)..R.min(power + 1) {
            term = term.plus(simd, first[i].times(simd, second[power - i]));
        }
        sum[power] = term;
    });
}

/// Adds the product of `R` coefficients of rows, an even number, and `P` of pairs to the start of `sum`.
#[inline(always)]
pub(super) fn add_triples<S: Simd, C: Coefficient, const R: usize, const P: usize>(
    simd: S,
    sum: &mut [Wide],
    rows: &[C; R],
    pairs: &[C; P],
) {
    no_inline!(simd, C::add_triples(simd, sum, rows, pairs));
}

/// Adds `terms` to the start of `sum`.
#[inline(always)]
pub(super) fn add<S: Simd, C: Coefficient, const N: usize>(simd: S, sum: &mut [C], terms: &[C; N]) {
    let sum = &mut sum[..N];
    unrolled!(k in N => { sum[k] = sum[k].plus(simd, terms[k]) });
}

/// Takes `terms` away from the start of `sum`.
#[inline(always)]
pub(super) fn subtract<S: Simd, C: Coefficient, const N: usize>(
    simd: S,
    sum: &mut [C],
    terms: &[C; N],
) {
    let sum = &mut sum[..N];
    unrolled!(k in N => { sum[k] = sum[k].minus(simd, terms[k]) });
}
