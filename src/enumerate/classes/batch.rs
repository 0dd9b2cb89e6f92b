//! A batch of 64 small matrices, laid out so that one SIMD instruction works on the same row of them all.
//!
//! A [`Packed`] matrix is one 64-bit word with a byte for each row. A [`Batch`] is the transposed layout: it has one
//! SIMD vector for each of the eight rows, and each matrix has one byte of every vector. This file converts between the
//! two layouts, and has the operations that the kernels of Algorithm 1 share. None of them branches on a matrix.

use crate::matrix::Packed;
use crate::simd::{Lanes, Simd, Words, interleave_high, interleave_low};
use bytemuck::must_cast;

/// The matrices in a [`Batch`]. Each has one lane of every vector.
pub const LANES: usize = 64;

/// One byte for each matrix of a batch.
pub type Bytes = Lanes<u8, LANES>;

/// Matrices of up to 8×8. Vector i holds row i of each, with column j at bit j. Rows past the size are zero.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Batch(pub [Bytes; 8]);

/// Calls `$compare!(a, b)` for each pair of places that a sorting network for eight items compares. Leaving out the
/// pairs with b ≥ n gives a network for the first n. It is a macro so that the items can stay in registers.
macro_rules! sorting_network {
    ($n:expr, $compare:ident) => {
        sorting_network!(@ $n, $compare:
            0 2, 1 3, 4 6, 5 7, 0 4, 1 5, 2 6, 3 7, 0 1, 2 3, 4 5, 6 7, 2 4, 3 5, 1 4, 3 6, 1 2, 3 4, 5 6)
    };
    (@ $n:expr, $compare:ident: $($a:literal $b:literal),*) => {
        $(if $b < $n { $compare!($a, $b); })*
    };
}

impl Batch {
    /// Lane l gets `matrices[l]`. There may be fewer than [`LANES`], and the other lanes get the zero matrix.
    #[inline(always)]
    pub fn load(simd: impl Simd, matrices: impl IntoIterator<Item = Packed>) -> Self {
        let mut words = [0u64; LANES];
        for (lane, matrix) in (0..LANES).zip(matrices) {
            words[word_of_lane(lane)] = matrix.0.to_le();
        }
        let mut vectors = must_cast(words);
        for _ in 0..4 {
            vectors = perfect_shuffle(simd, vectors);
        }
        Self(vectors)
    }

    /// The matrix of each lane.
    #[inline(always)]
    pub fn matrices(self, simd: impl Simd) -> [Packed; LANES] {
        // Seven shuffles restore the order, and `load` has made four of them.
        let mut vectors = self.0;
        for _ in 0..3 {
            vectors = perfect_shuffle(simd, vectors);
        }
        let words: [u64; LANES] = must_cast(vectors);
        let mut matrices = [Packed(0); LANES];
        for (lane, matrix) in matrices.iter_mut().enumerate() {
            *matrix = Packed(u64::from_le(words[word_of_lane(lane)]));
        }
        matrices
    }

    /// Exchanges the off-diagonal quarters of every 2×2 block, then of every 4×4 block, then of the whole.
    #[inline(always)]
    pub fn transposed(mut self) -> Self {
        self.exchange_quarters::<1>([0, 2, 4, 6], 0x55);
        self.exchange_quarters::<2>([0, 1, 4, 5], 0x33);
        self.exchange_quarters::<4>([0, 1, 2, 3], 0x0F);
        self
    }

    /// The quarters have `SIZE` rows. `upper_rows` and `left_columns` are those of the upper left quarters.
    #[inline(always)]
    fn exchange_quarters<const SIZE: usize>(&mut self, upper_rows: [usize; 4], left_columns: u8) {
        for i in upper_rows {
            let upper_right = self.0[i].map(|row| row >> SIZE);
            let differing = (upper_right ^ self.0[i + SIZE]) & Bytes::splat(left_columns);
            self.0[i + SIZE] = self.0[i + SIZE] ^ differing;
            self.0[i] = self.0[i] ^ differing.map(|bits| bits << SIZE);
        }
    }

    /// The number of ones in each row.
    #[inline(always)]
    pub fn row_sums(&self) -> [Bytes; 8] {
        let mut sums = self.0;
        for sum in &mut sums {
            *sum = sum.map(|row| row.count_ones() as u8);
        }
        sums
    }

    /// The matrices with their first n rows in the rising order of `keys`, which has a key for each row.
    #[inline(always)]
    #[allow(unused_assignments, reason = "the last comparisons sort keys that nothing reads")]
    pub fn with_rows_sorted_by(mut self, n: usize, mut keys: [Bytes; 8]) -> Self {
        macro_rules! compare {
            ($a:literal, $b:literal) => {
                let lesser_key = keys[$a].zip(keys[$b], u8::min);
                let in_order = mask_of_equal(lesser_key, keys[$a]);
                keys[$b] = keys[$a].zip(keys[$b], u8::max);
                keys[$a] = lesser_key;
                let exchanged_bits = (self.0[$a] ^ self.0[$b]) & !in_order;
                self.0[$a] = self.0[$a] ^ exchanged_bits;
                self.0[$b] = self.0[$b] ^ exchanged_bits;
            };
        }
        sorting_network!(n, compare);
        self
    }

    /// The matrices with their first n rows in rising order as numbers.
    #[inline(always)]
    pub fn with_rows_sorted(mut self, n: usize) -> Self {
        macro_rules! compare {
            ($a:literal, $b:literal) => {
                let lesser = self.0[$a].zip(self.0[$b], u8::min);
                self.0[$b] = self.0[$a].zip(self.0[$b], u8::max);
                self.0[$a] = lesser;
            };
        }
        sorting_network!(n, compare);
        self
    }
}

/// All ones in the lanes where `a` and `b` are equal, and zero in the others.
#[inline(always)]
pub fn mask_of_equal(a: Bytes, b: Bytes) -> Bytes {
    a.zip(b, |a, b| u8::from(a == b).wrapping_neg())
}

/// Sets `sums[s]` to the sum of the `terms` whose bits are set in s. `sums` needs a place for each subset.
#[inline(always)]
pub fn subset_sums(terms: &[Bytes], sums: &mut [Bytes]) {
    sums[0] = Bytes::splat(0);
    for (bit, &term) in terms.iter().enumerate() {
        for subset in 0..1 << bit {
            sums[subset | 1 << bit] = sums[subset] + term;
        }
    }
}

/// Interleaves the bytes of the first four vectors with those of the last four, which is a perfect shuffle.
///
/// No byte leaves its 16-byte quarter of a vector. So the shuffle acts separately on the 128 bytes that make up one
/// quarter of all eight vectors, and these hold 16 matrices of 8 rows. The index of a byte among the 128 has seven bits,
/// and one shuffle rotates those bits by one. Four shuffles therefore turn the index (matrix, row) into (row, matrix).
#[inline(always)]
fn perfect_shuffle(simd: impl Simd, vectors: [Bytes; 8]) -> [Bytes; 8] {
    let mut shuffled = vectors;
    for i in 0..4 {
        let [first, second]: [Words; 2] = must_cast([vectors[i], vectors[i + 4]]);
        shuffled[2 * i] = must_cast(interleave_low(simd, first, second));
        shuffled[2 * i + 1] = must_cast(interleave_high(simd, first, second));
    }
    shuffled
}

/// Where a matrix must lie among the 64 words for four shuffles to take it to `lane`.
#[inline(always)]
fn word_of_lane(lane: usize) -> usize {
    let quarter = lane / 16;
    let matrix = lane % 16;
    8 * (matrix / 2) + 2 * quarter + matrix % 2
}
