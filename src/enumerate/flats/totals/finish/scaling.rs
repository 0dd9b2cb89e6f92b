//! A faster way to fill the slope histograms, for primes below 256 on a CPU that can look up 64 bytes at once.
//!
//! **Input:** a [`Plane`], and one of its vertical lines A. **Output:** the slope histogram of every other vertical line
//! B, as `line_sums.rs` defines it: an array with the weight of point j in bin y_j/dx, stored twice in a row.
//!
//! **Idea.** The weights of B are written once for each flat, into an array that is indexed by y. Bin s of the histogram
//! is the element s·dx of that array, so the histogram is that array with y scaled by 1/dx. The indices s·dx depend only
//! on the prime and on dx, so they come from a table, and a few instructions look up a whole SIMD vector of bins.
//!
//! **Example.** Let p = 5, and let B have the weights `3 0 0 0 1` by y. For dx = 2 the indices are `0 2 4 1 3`, and so
//! the histogram is `3 0 1 0 0`. The code has −2^16·dx in the place of dx, because it multiplies by Montgomery's method.
//! That factor is in every slope, so it only renames them.
//!
//! **Speed and cost.** A histogram costs one load, one lookup and one store for each of its SIMD vectors, and it need not
//! be cleared first. The table of a prime takes about 2p² bytes.

use super::slope_histograms::{CacheLine, SlopeHistograms};
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::field::Field;
use crate::simd::Simd;
use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

/// An index is a byte, so the prime must be below this.
pub(super) const PRIME_LIMIT: u16 = 256;

/// One thread's tables and buffers.
pub(super) struct Scaling {
    /// For each prime that has been used, a row of indices for each dx. A row is as long as a histogram, and that
    /// length is fixed by the prime, since a thread keeps to one code path.
    indices: Vec<Vec<CacheLine>>,
    /// For each vertical line, its weights by y, in `W` SIMD vectors.
    weights: Vec<CacheLine>,
}

impl Scaling {
    pub fn new() -> Self {
        Self { indices: vec![Vec::new(); PRIME_LIMIT.into()], weights: Vec::new() }
    }

    /// Takes the weights of a new plane. Each must fit a byte, and `W` SIMD vectors must hold more bytes than the prime.
    #[inline(always)]
    pub fn start<S: Simd, const W: usize>(&mut self, field: &Field, plane: &Plane) {
        let length = W * size_of::<S::Bytes>();
        let indices = &mut self.indices[usize::from(field.prime)];
        if indices.is_empty() {
            *indices = table_of_indices(field, 2 * length);
        }
        self.weights.clear();
        let cache_lines = (plane.vertical_lines().len() * length).div_ceil(size_of::<CacheLine>());
        self.weights.resize(cache_lines, CacheLine::zeroed());
        let weights: &mut [u8] = cast_slice_mut(&mut self.weights);
        // The centre is the last point, and has no y.
        let places = plane.vertical_of.0.iter().zip(&plane.ys.0);
        for ((&line, &y), &rows) in places.zip(&plane.rows.0[..plane.centre()]) {
            weights[usize::from(line) * length + usize::from(y)] = rows as u8;
        }
    }

    /// Fills `histograms` for the vertical line number `own`. Its own histogram becomes empty.
    #[inline(always)]
    pub fn fill<S: Simd, const W: usize>(
        &self,
        simd: S,
        (field, plane): (&Field, &Plane),
        own: usize,
        histograms: &mut SlopeHistograms<S, W>,
    ) {
        let prime = field.prime;
        let indices: &[[S::Bytes; W]] = cast_slice(&self.indices[usize::from(prime)]);
        let indices = indices.as_chunks::<2>().0;
        let weights: &[[S::Bytes; W]] = cast_slice(&self.weights);
        let xs = &plane.vertical_xs.0;
        for ((histogram, weights), &x) in histograms.as_vectors().iter_mut().zip(weights).zip(xs) {
            let difference = x.wrapping_sub(xs[own]);
            // A negative difference has wrapped to a large number, so the minimum picks the residue.
            let dx = difference.min(difference.wrapping_add(prime));
            let indices = indices[usize::from(dx)].as_flattened();
            let weights = *weights;
            for (bins, &indices) in histogram.as_flattened_mut().iter_mut().zip(indices) {
                *bins = simd.look_up(&weights, indices);
            }
        }
    }
}

/// For each dx, a row of `length` indices: the y that falls in bin 0, in bin 1, and so on, cyclically.
#[cold]
fn table_of_indices(field: &Field, length: usize) -> Vec<CacheLine> {
    let prime = usize::from(field.prime);
    let mut table = vec![CacheLine::zeroed(); prime * length / size_of::<CacheLine>()];
    for (dx, row) in cast_slice_mut::<_, u8>(&mut table).chunks_exact_mut(length).enumerate() {
        // The shifts y_a/dx come from `Field::multiply`, which divides by −2^16, so the bins must have that factor too.
        let step = usize::from(field.residue(-((dx as i32) << 16)));
        let mut y = 0;
        for index in row {
            // No point has y = p, so that index gives the empty histogram of dx = 0.
            *index = if dx == 0 { prime } else { y } as u8;
            y = if y + step < prime { y + step } else { y + step - prime };
        }
    }
    table
}
