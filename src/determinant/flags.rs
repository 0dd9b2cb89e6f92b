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

    /// The flags of `L` matrices side by side. `T` must hold n!²: 32 bits do up to n = 8.
    #[inline(always)]
    pub fn flags<T: PrimInt + WrappingAdd, const L: usize>(
        &self,
        matrices: &[BitMatrix; L],
    ) -> [T; L] {
        let n = self.by_size.len() - 1;
        let entries: Vec<[i32; L]> = (0..n * n)
            .map(|k| matrices.each_ref().map(|m| -i32::from(m.get(k / n, k % n))))
            .collect();
        let add = |sum: &mut [T; L], more: &[T; L]| {
            (0..L).for_each(|l| sum[l] = sum[l].wrapping_add(&more[l]));
        };
        let (mut minors, mut flags) = (vec![[1i32; L]], vec![[T::one(); L]]);
        for k in 1..=n {
            let (sets, width) = (&self.by_size[k], self.by_size[k - 1].len());
            let mut next_minors = Vec::with_capacity(sets.len() * sets.len());
            let mut next_flags = Vec::with_capacity(sets.len() * sets.len());
            let mut without_a_row = vec![[T::zero(); L]; width];
            for &rows in sets {
                without_a_row.fill([T::zero(); L]);
                for (_, place) in self.facets(rows) {
                    for (sum, more) in without_a_row.iter_mut().zip(&flags[place * width..]) {
                        add(sum, more);
                    }
                }
                let (first, place) = self.facets(rows).next().unwrap_or_default();
                let (row, cofactors) = (&entries[first * n..], &minors[place * width..]);
                for &columns in sets {
                    // Laplace's expansion along the first row, up to a sign that depends on k alone.
                    let (mut minor, mut sum) = ([0i32; L], [T::zero(); L]);
                    for (j, place) in self.facets(columns) {
                        let (entry, cofactor) = (&row[j], &cofactors[place]);
                        (0..L).for_each(|l| {
                            minor[l] = (entry[l] & cofactor[l]).wrapping_sub(minor[l])
                        });
                        add(&mut sum, &without_a_row[place]);
                    }
                    (0..L).for_each(|l| sum[l] = if minor[l] == 0 { T::zero() } else { sum[l] });
                    next_minors.push(minor);
                    next_flags.push(sum);
                }
            }
            (minors, flags) = (next_minors, next_flags);
        }
        flags[0]
    }
}
