//! Polynomials in x that weigh sets of rows, of pairs of rows and of triples, with a SIMD lane for each of sixteen
//! members.
//!
//! A polynomial is an array of coefficients. A row outside the flat has at least one 1, so index 0 stands for x in a
//! weight of rows, for x² in one of pairs, and for x³ in one of triples. Indices therefore add up in a product. A
//! factor that leaves out its first k coefficients is handled by adding the product to `sum[k..]`.
//!
//! A coefficient is a [`Narrow`], which is sixteen `u16`, or a [`Wide`], which is sixteen `u32`. [`Words`] is two narrow
//! ones in one SIMD vector. Products are computed term by term, in unrolled loops.
//!
//! A coefficient of rows fits a byte, and one of triples 32 bits, as does one of the pairs in the whole plane. Other
//! pairs are computed modulo 2^16, and `completions.rs` checks for each member that none wrapped. docs/kernels.md, "Why
//! no integer overflows", has the bounds.

use super::coefficient::{Coefficient, Narrow, Wide};
use super::unrolled::unrolled;
use crate::simd::{self, Simd, Words, no_inline};
use bytemuck::{Pod, Zeroable};

/// The numbers of coefficients in a weight of rows, of pairs and of triples. They are enough up to n = 10.
pub(super) const ROW_TERMS: usize = 10;
pub(super) const PAIR_TERMS: usize = 2 * ROW_TERMS - 1;
pub(super) const TRIPLE_TERMS: usize = 3 * ROW_TERMS - 2;

/// The *inner* coefficients of a weight of rows are those of x² to x⁹. A row with one 1 lies at the point of that
/// column, and a row with ten at the point of c₀. So every other point has only inner coefficients.
pub(super) const INNER_TERMS: usize = ROW_TERMS - 2;
pub(super) const INNER_PAIR_TERMS: usize = 2 * INNER_TERMS - 1;

/// The inner coefficients of a weight of rows. Each 16-bit lane holds two consecutive ones, a byte each.
pub(super) type InnerRows = [Narrow; INNER_TERMS / 2];
/// The product of two inner weights of rows, from x⁴ on.
pub(super) type InnerPairs = [Narrow; INNER_PAIR_TERMS];
pub(super) type Pairs<C> = [C; PAIR_TERMS];
pub(super) type Triples = [Wide; TRIPLE_TERMS];

/// The weight of a set of rows. Each 16-bit lane holds two coefficients, a byte each.
///
/// At most C(10, 5) = 252 rows have the same number of ones. So adding the weights of disjoint sets never carries from
/// one byte into the next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Rows {
    pub inner: InnerRows,
    /// The coefficients of x and of x¹⁰.
    pub ends: Narrow,
}

impl Rows {
    /// Packs ten coefficients, each of which must be under 256.
    #[inline(always)]
    pub fn pack<S: Simd>(simd: S, terms: [Narrow; ROW_TERMS]) -> Self {
        let mut inner = InnerRows::zeroed();
        unrolled!(k in INNER_TERMS / 2 => { inner[k] = simd::from_bytes(simd, terms[2 * k + 1], terms[2 * k + 2]) });
        Self { inner, ends: simd::from_bytes(simd, terms[0], terms[ROW_TERMS - 1]) }
    }

    /// Unpacks the ten coefficients.
    #[inline(always)]
    pub fn terms<S: Simd, C: Coefficient>(&self, simd: S) -> [C; ROW_TERMS] {
        let mut terms = [C::zeroed(); ROW_TERMS];
        let inner = inner_terms(simd, &self.inner);
        unrolled!(k in INNER_TERMS => { terms[k + 1] = inner[k] });
        [terms[0], terms[ROW_TERMS - 1]] = bytes(simd, self.ends);
        terms
    }

    /// The weight of these rows without `subset`, which must be a subset of them.
    #[inline(always)]
    pub fn without<S: Simd>(mut self, simd: S, subset: &Self) -> Self {
        subtract(simd, &mut self.inner, &subset.inner);
        self.ends = self.ends.minus(simd, subset.ends);
        self
    }

    /// The weight of these rows together with `others`, which must be disjoint from them.
    #[inline(always)]
    pub fn with<S: Simd>(mut self, simd: S, others: &Self) -> Self {
        add(simd, &mut self.inner, &others.inner);
        self.ends = self.ends.plus(simd, others.ends);
        self
    }
}

/// Unpacks the eight inner coefficients.
#[inline(always)]
pub(super) fn inner_terms<S: Simd, C: Coefficient>(simd: S, inner: &InnerRows) -> [C; INNER_TERMS] {
    let mut terms = [C::zeroed(); INNER_TERMS];
    for (k, &packed) in inner.iter().enumerate() {
        [terms[2 * k], terms[2 * k + 1]] = bytes(simd, packed);
    }
    terms
}

/// Splits each lane into its low byte and its high byte.
#[inline(always)]
pub(super) fn bytes<S: Simd, C: Coefficient>(simd: S, packed: Narrow) -> [C; 2] {
    [
        C::from_narrow(simd, simd::low_bytes(simd, packed)),
        C::from_narrow(simd, simd::high_bytes(simd, packed)),
    ]
}

/// The weight of the unordered pairs of different rows in a set whose weight is `rows`. Unlike e(X) in
/// docs/kernels.md, this includes the pairs whose rows lie at the same point.
#[inline(always)]
pub(super) fn unordered_pairs<S: Simd, C: Coefficient, const R: usize, const P: usize>(
    simd: S,
    rows: &[C; R],
) -> [C; P] {
    const { assert!(P == 2 * R - 1) };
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

/// Adds the product of two weights of rows to the start of `sum`.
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

/// Adds the product of a weight of rows and a weight of pairs to the start of `sum`.
#[inline(always)]
pub(super) fn add_triples<S: Simd, C: Coefficient, const R: usize, const P: usize>(
    simd: S,
    sum: &mut [Wide],
    rows: &[C; R],
    pairs: &[C; P],
) {
    const { assert!(R.is_multiple_of(2), "the coefficients of the rows are multiplied in twos") };
    no_inline!(simd, add_triples, C::add_triples(simd, sum, rows, pairs));
}

/// Adds `terms` to the start of `sum`.
#[inline(always)]
pub(super) fn add<S: Simd, C: Coefficient, const N: usize>(simd: S, sum: &mut [C], terms: &[C; N]) {
    let sum = &mut sum[..N];
    unrolled!(k in N => { sum[k] = sum[k].plus(simd, terms[k]) });
}

/// Subtracts `terms` from the start of `sum`.
#[inline(always)]
pub(super) fn subtract<S: Simd, C: Coefficient, const N: usize>(
    simd: S,
    sum: &mut [C],
    terms: &[C; N],
) {
    let sum = &mut sum[..N];
    unrolled!(k in N => { sum[k] = sum[k].minus(simd, terms[k]) });
}

/// Like [`add`], but with two coefficients in each SIMD vector, which halves the loads and stores on the AVX-512 path.
/// A caller with an odd number of coefficients adds one of them apart.
#[inline(always)]
pub(super) fn add_by_twos<S: Simd, const N: usize>(
    simd: S,
    sum: &mut [Narrow; N],
    terms: &[Narrow; N],
) {
    const { assert!(N.is_multiple_of(2)) };
    let sum: &mut [Words] = bytemuck::cast_slice_mut(sum);
    unrolled!(k in N / 2 => {
        sum[k] = simd::add_words(simd, sum[k], simd::join(simd, terms[2 * k], terms[2 * k + 1]));
    });
}

/// A running sum of polynomials with `N` coefficients, which loads them two at a time.
pub(super) struct SumByTwos<const N: usize> {
    /// Only the first `N / 2` are used.
    twos: [Words; N],
    /// The last coefficient, which has no partner if `N` is odd.
    last: Narrow,
}

impl<const N: usize> SumByTwos<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { twos: [Words::splat(0); N], last: Narrow::splat(0) }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, terms: &[Narrow; N]) {
        let twos: &[Words] = bytemuck::cast_slice(&terms[..N / 2 * 2]);
        unrolled!(k in N / 2 => { self.twos[k] = simd::add_words(simd, self.twos[k], twos[k]) });
        self.last = self.last.plus(simd, terms[N - 1]);
    }

    #[inline(always)]
    pub fn total<S: Simd>(&self, simd: S) -> [Narrow; N] {
        let mut sum = [self.last; N];
        unrolled!(k in N / 2 => { [sum[2 * k], sum[2 * k + 1]] = simd::split(simd, self.twos[k]) });
        sum
    }
}
