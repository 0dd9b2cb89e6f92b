//! Counts the flags of a matrix: the pairs of a row order and a column order that make it strongly non-singular.
//!
//! The empty matrix has one flag, and a singular matrix has none. For any other matrix, choose the row and the column
//! that come last. The other rows and columns must form a flag of the submatrix that remains. So the number of flags is
//! the sum of those of the n² submatrices that lack one row and one column. For example, `11/10` has three submatrices
//! (1) and one submatrix (0), and so it has three flags.
//!
//! This file runs the recurrence over all C(2n, n) square submatrices, from the smallest to the largest, so it depends
//! on no canonical form. After step k, a *layer* holds the determinant and the number of flags of every k×k submatrix.
//! Several matrices take these steps together, one in each SIMD lane. See "The count of one class" in docs/classes.md.

use crate::matrix::{BitMatrix, members};
use num_traits::{PrimInt, WrappingAdd};

/// flags(A) ≤ n!², which fits 64 bits up to this size.
pub(crate) const MAX_SIZE: usize = 12;

/// The subsets of the rows, or of the columns, by size.
pub(crate) struct Subsets {
    by_size: Vec<Vec<u32>>,
    /// The place of each subset among those of its size.
    place: Vec<usize>,
}

impl Subsets {
    pub fn new(n: usize) -> Self {
        let mut by_size = vec![Vec::new(); n + 1];
        let mut place = Vec::new();
        for set in 0..1u32 << n {
            let peers = &mut by_size[set.count_ones() as usize];
            place.push(peers.len());
            peers.push(set);
        }
        Self { by_size, place }
    }

    fn size(&self) -> usize {
        self.by_size.len() - 1
    }

    /// Each member of `set`, with the place of the set without it.
    #[inline(always)]
    fn facets(&self, set: u32) -> impl Iterator<Item = (usize, usize)> {
        members(set).map(move |member| (member, self.place[(set ^ 1 << member) as usize]))
    }

    /// The flags of n×n matrices, `L` of them side by side. `T` must hold n!²: 32 bits are enough up to n = 8.
    #[inline(always)]
    pub fn flags<T: PrimInt + WrappingAdd, const L: usize>(
        &self,
        matrices: &[BitMatrix],
    ) -> Vec<T> {
        let n = self.size();
        debug_assert!(matrices.iter().all(|matrix| matrix.size() == n));
        let mut flags = Vec::new();
        // The layers are reused, since allocating new memory would cost more than the sums.
        let mut layers = [(); 2].map(|()| Layer::<T, L> { minors: Vec::new(), flags: Vec::new() });
        for lanes in matrices.chunks(L) {
            let mut entries = vec![[0; L]; n * n];
            for (l, matrix) in lanes.iter().enumerate() {
                (0..n * n).for_each(|k| entries[k][l] = -i32::from(matrix.get(k / n, k % n)));
            }
            let [mut old, mut new] = layers.each_mut();
            // The empty submatrix has determinant 1, and one flag.
            old.minors.splice(.., [[1; L]]);
            old.flags.splice(.., [[T::one(); L]]);
            for k in 1..=n {
                self.advance(k, &entries, old, new);
                std::mem::swap(&mut old, &mut new);
            }
            flags.extend(&old.flags[0][..lanes.len()]);
        }
        flags
    }

    /// Computes the layer of size k from that of size k − 1. Each of `entries` is a mask, with all bits set where the
    /// matrix has a one.
    #[inline(always)]
    fn advance<T: PrimInt + WrappingAdd, const L: usize>(
        &self,
        k: usize,
        entries: &[[i32; L]],
        old: &Layer<T, L>,
        new: &mut Layer<T, L>,
    ) {
        let n = self.size();
        let sets = &self.by_size[k];
        // The old layer has this many sets of columns for each set of rows.
        let width = self.by_size[k - 1].len();
        new.minors.clear();
        new.flags.clear();
        let mut without_a_row = vec![[T::zero(); L]; width];
        for &rows in sets {
            // For each smaller set of columns, the flags summed over the row that is left out.
            without_a_row.fill([T::zero(); L]);
            for (_, place) in self.facets(rows) {
                add(without_a_row.as_flattened_mut(), old.flags[place * width..].as_flattened());
            }
            let (first_row, other_rows) = self.facets(rows).next().unwrap_or_default();
            let row = &entries[first_row * n..];
            let cofactors = &old.minors[other_rows * width..];
            for &columns in sets {
                // Laplace's expansion along the first row, up to a sign that depends on k alone.
                let mut minor = [0i32; L];
                let mut sum = [T::zero(); L];
                for (j, place) in self.facets(columns) {
                    let entry = row[j];
                    let cofactor = cofactors[place];
                    for l in 0..L {
                        minor[l] = (entry[l] & cofactor[l]).wrapping_sub(minor[l]);
                    }
                    add(&mut sum, &without_a_row[place]);
                }
                for l in 0..L {
                    sum[l] = if minor[l] == 0 { T::zero() } else { sum[l] };
                }
                new.minors.push(minor);
                new.flags.push(sum);
            }
        }
    }
}

/// The submatrices of one size, by their set of rows and then by their set of columns.
struct Layer<T, const L: usize> {
    minors: Vec<[i32; L]>,
    flags: Vec<[T; L]>,
}

#[inline(always)]
fn add<T: WrappingAdd>(sums: &mut [T], terms: &[T]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = sum.wrapping_add(term);
    }
}
