//! A cheap rearrangement that makes most members of a class equal, before any of them is canonicalized.
//!
//! The input is a list of matrices, and the output is a rearrangement of each. A step of Algorithm 1 meets each class
//! about forty times, so merging equal presorted matrices first spares the backend nearly all of its work.
//!
//! Each row and column gets a *colour*: a one-byte hash of its number of ones, and then of the colours of the columns
//! or rows that it meets in a one. The columns are sorted by colour, and the rows as numbers. Where two columns have
//! one colour, members of a class may stay different, and the backend merges them later. A collision of hashes thus
//! costs time, and never joins two classes. There is no search and no branch, so 64 matrices take each step together.

use super::batch::{Batch, Bytes, LANES, mask_of_equal};
use crate::matrix::Packed;
use crate::simd::{Kernel, Simd};

/// Replaces each of the n×n `matrices` by a member of its class.
pub struct Presort<'a> {
    pub n: usize,
    pub matrices: &'a mut [Packed],
}

/// A colour for each row, or for each column.
type Colours = [Bytes; 8];

impl Kernel for Presort<'_> {
    type Output = ();

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (whole_batches, rest) = self.matrices.as_chunks_mut::<LANES>();
        let mut last_batch = [Packed(0); LANES];
        last_batch[..rest.len()].copy_from_slice(rest);
        for matrices in whole_batches.iter_mut().chain([&mut last_batch]) {
            let batch = Batch::load(simd, matrices.iter().copied());
            *matrices = presorted(self.n, batch).matrices(simd);
        }
        rest.copy_from_slice(&last_batch[..rest.len()]);
    }
}

#[inline(always)]
fn presorted(n: usize, mut rows: Batch) -> Batch {
    let mut columns = rows.transposed();
    let mut row_colours = first_colours(&rows);
    let mut column_colours = first_colours(&columns);

    // The sums of the colours choose between a matrix and its transpose.
    let transposes = total(&row_colours).zip(total(&column_colours), |of_rows, of_columns| {
        u8::from(of_rows > of_columns).wrapping_neg()
    });
    exchange(&mut rows.0, &mut columns.0, transposes);
    exchange(&mut row_colours, &mut column_colours, transposes);

    refine(&mut column_colours, &columns, &row_colours);
    refine(&mut row_colours, &rows, &column_colours);
    refine(&mut column_colours, &columns, &row_colours);
    columns.with_rows_sorted_by(n, column_colours).transposed().with_rows_sorted(n)
}

/// A colour for each number of ones.
#[inline(always)]
fn first_colours(lines: &Batch) -> Colours {
    let mut colours = lines.row_sums();
    for colour in &mut colours {
        *colour = scramble(scramble(*colour) + Bytes::splat(0x6B));
    }
    colours
}

#[inline(always)]
fn total(colours: &Colours) -> Bytes {
    let mut total = Bytes::splat(0);
    for &colour in colours {
        total += colour;
    }
    total
}

/// Exchanges `a` and `b` in the lanes of `mask`.
#[inline(always)]
fn exchange(a: &mut [Bytes; 8], b: &mut [Bytes; 8], mask: Bytes) {
    for (a, b) in a.iter_mut().zip(b) {
        let differing = (*a ^ *b) & mask;
        *a = *a ^ differing;
        *b = *b ^ differing;
    }
}

/// Mixes into the colour of each of `lines` the colours of the crossing lines that it meets in a one.
#[inline(always)]
fn refine(colours: &mut Colours, lines: &Batch, crossing_colours: &Colours) {
    for (colour, &line) in colours.iter_mut().zip(&lines.0) {
        let mut sum = *colour + *colour;
        for (j, &crossing_colour) in crossing_colours.iter().enumerate() {
            let bit = Bytes::splat(1 << j);
            sum += crossing_colour & mask_of_equal(line & bit, bit);
        }
        *colour = scramble(sum);
    }
}

/// A bijection of the bytes that is far from linear, so that sums of different colours seldom agree.
#[inline(always)]
fn scramble(colours: Bytes) -> Bytes {
    let colours = colours + colours.map(|colour| colour << 3);
    colours ^ colours.map(|colour| colour >> 3)
}
