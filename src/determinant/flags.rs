//! flags(A): the pairs of a row order and a column order that make A strongly non-singular.
//!
//! It is 1 for the empty matrix, 0 for a singular one, and otherwise the sum over all first minors. Here the
//! recurrence runs over all C(2n, n) square submatrices, so it leans on no canonical form.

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
        let (mut by_size, mut place) = (vec![Vec::new(); n + 1], Vec::new());
        for set in 0..1u32 << n {
            let peers = &mut by_size[set.count_ones() as usize];
            place.push(peers.len());
            peers.push(set);
        }
        Self { by_size, place }
    }

    /// Each member of `set`, with the place of the set without it.
    #[inline(always)]
    fn facets(&self, set: u32) -> impl Iterator<Item = (usize, usize)> {
        members(set).map(move |member| (member, self.place[(set ^ 1 << member) as usize]))
    }

    /// The flags of n×n matrices, `L` of them side by side. `T` must hold n!²: 32 bits do up to n = 8.
    #[inline(always)]
    pub fn flags<T: PrimInt + WrappingAdd, const L: usize>(
        &self,
        matrices: &[BitMatrix],
    ) -> Vec<T> {
        let (n, mut flags) = (self.by_size.len() - 1, Vec::new());
        // The layers are reused, since fresh pages would cost more than the sums.
        let mut layers = [(); 2].map(|()| Layer::<T, L> { minors: Vec::new(), flags: Vec::new() });
        for lanes in matrices.chunks(L) {
            let mut entries = vec![[0; L]; n * n];
            for (l, matrix) in lanes.iter().enumerate() {
                (0..n * n).for_each(|k| entries[k][l] = -i32::from(matrix.get(k / n, k % n)));
            }
            let [mut old, mut new] = layers.each_mut();
            old.minors.splice(.., [[1; L]]);
            old.flags.splice(.., [[T::one(); L]]);
            for k in 1..=n {
                self.advance(k, &entries, old, new);
                (old, new) = (new, old);
            }
            flags.extend(&old.flags[0][..lanes.len()]);
        }
        flags
    }

    /// From the submatrices of size k − 1 to those of size k. `entries` are masks: all ones for a one.
    #[inline(always)]
    fn advance<T: PrimInt + WrappingAdd, const L: usize>(
        &self,
        k: usize,
        entries: &[[i32; L]],
        old: &Layer<T, L>,
        new: &mut Layer<T, L>,
    ) {
        let (n, sets, width) =
            (self.by_size.len() - 1, &self.by_size[k], self.by_size[k - 1].len());
        new.minors.clear();
        new.flags.clear();
        let mut without_a_row = vec![[T::zero(); L]; width];
        for &rows in sets {
            without_a_row.fill([T::zero(); L]);
            for (_, place) in self.facets(rows) {
                add(without_a_row.as_flattened_mut(), old.flags[place * width..].as_flattened());
            }
            let (first, place) = self.facets(rows).next().unwrap_or_default();
            let (row, cofactors) = (&entries[first * n..], &old.minors[place * width..]);
            for &columns in sets {
                // Laplace's expansion along the first row, up to a sign that depends on k alone.
                let (mut minor, mut sum) = ([0i32; L], [T::zero(); L]);
                for (j, place) in self.facets(columns) {
                    let (entry, cofactor) = (row[j], cofactors[place]);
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
