//! The parents of a step of Algorithm 1, in groups that have the same line sums.
//!
//! Which borders take a parent into a [`Part`] depends only on the parent's line sums. Any member of a class can stand
//! for it, so each parent is rearranged to have its rows and columns in the order of their sums. A whole group then
//! shares one list of borders.

use super::batch::{Batch, LANES};
use super::part::{Part, number_of_sum, row_sums};
use super::row::ClassRow;
use crate::matrix::Packed;
use crate::simd::{Isa, Kernel, Simd};
use rayon::prelude::*;

/// A larger group is split, so that threads can share it.
const MAX_PARENTS_IN_GROUP: usize = 16 * LANES;

/// A class, by a member whose rows and columns are in the order of their sums.
#[derive(Clone, Copy)]
pub struct Parent {
    pub matrix: Packed,
    pub count: u32,
    pub group_order: u32,
    /// The sums of the rows and of the columns, four bits each.
    line_sums: u64,
}

/// Classes of one size, ordered by their line sums.
pub struct Parents {
    n: usize,
    parents: Vec<Parent>,
}

/// Parents with the same line sums. A group is never empty.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    /// The size of the parents.
    pub n: usize,
    pub parents: &'a [Parent],
}

/// A last column and a last row. Each has one bit for every row or column of the parent that it crosses. The corner is
/// stored separately.
#[derive(Clone, Copy)]
pub struct Border {
    pub column: u8,
    pub row: u8,
    pub corner: u8,
}

impl Parent {
    /// The parents that stand for `rows`, which are n×n classes.
    pub fn of_rows(n: usize, rows: &[ClassRow], isa: Isa) -> Vec<Self> {
        isa.run(SortLines { n, rows })
    }
}

impl Parents {
    /// `parents` come from [`Parent::of_rows`].
    pub fn new(n: usize, mut parents: Vec<Parent>) -> Self {
        parents.par_sort_unstable_by_key(|parent| parent.line_sums);
        Self { n, parents }
    }

    /// The parents that stand for `rows`, which are n×n classes.
    pub fn of_rows(n: usize, rows: &[ClassRow], isa: Isa) -> Self {
        Self::new(n, Parent::of_rows(n, rows, isa))
    }

    /// The size of their children.
    pub fn child_size(&self) -> usize {
        self.n + 1
    }

    pub fn bytes(&self) -> u64 {
        (self.parents.capacity() * size_of::<Parent>()) as u64
    }

    pub fn groups(&self) -> Vec<Group<'_>> {
        let alike = self.parents.chunk_by(|a, b| a.line_sums == b.line_sums);
        let pieces = alike.flat_map(|parents| parents.chunks(MAX_PARENTS_IN_GROUP));
        pieces.map(|parents| Group { n: self.n, parents }).collect()
    }
}

impl Group<'_> {
    /// The borders that take these parents to matrices in `part`, singular or not.
    ///
    /// For a given corner, the child's hash is u(column) + v(row). Here u holds the old rows and the new column, and v
    /// the old columns and the new row. With the rows sorted by v, those that suit a column lie next to each other.
    pub fn borders(&self, part: &Part) -> Vec<Border> {
        let parent = self.parents[0].matrix;
        let ones_in_border = part.ones.map(|ones| ones.wrapping_sub(parent.ones()));
        let mut borders = Vec::new();
        if ones_in_border.is_some_and(|ones| ones > 2 * self.n + 1) {
            return borders;
        }
        for corner in 0..2 {
            let columns = self.hashes_of_new_lines(row_sums(parent), corner);
            let mut rows = self.hashes_of_new_lines(row_sums(parent.transposed()), corner);
            // If the number of ones is fixed, a column takes only the rows that have the ones which it lacks.
            let ones_that_matter = |line: u8| part.ones.map(|_| line.count_ones() as usize);
            rows.sort_unstable_by_key(|&(row, hash)| (ones_that_matter(row), hash));
            for rows in rows.chunk_by(|a, b| ones_that_matter(a.0) == ones_that_matter(b.0)) {
                let ones_in_row = rows[0].0.count_ones() + u32::from(corner);
                for &(column, hash) in &columns {
                    let ones = (ones_in_row + column.count_ones()) as usize;
                    if ones_in_border.is_none_or(|wanted| wanted == ones) {
                        let suiting = rows_within(part, hash, rows);
                        borders.extend(suiting.map(|row| Border { column, row, corner }));
                    }
                }
            }
        }
        borders
    }

    /// Each possible new row or column, with what it and the old columns or rows that it crosses add to the child's
    /// hash.
    fn hashes_of_new_lines(&self, crossed_sums: [u8; 8], corner: u8) -> Vec<(u8, u32)> {
        let unchanged = crossed_sums.map(number_of_sum).into_iter().fold(0, u32::wrapping_add);
        let mut lines = Vec::with_capacity(1 << self.n);
        lines.push((0u8, unchanged));
        for (place, &sum) in crossed_sums[..self.n].iter().enumerate() {
            let change = number_of_sum(sum + 1).wrapping_sub(number_of_sum(sum));
            for k in 0..lines.len() {
                let (line, hash) = lines[k];
                lines.push((line | 1 << place, hash.wrapping_add(change)));
            }
        }
        for (line, hash) in &mut lines {
            *hash = hash.wrapping_add(number_of_sum(line.count_ones() as u8 + corner));
        }
        lines
    }
}

/// Those of `rows`, which are sorted by hash, whose hash and `column_hash` add up to one in `part`.
fn rows_within(part: &Part, column_hash: u32, rows: &[(u8, u32)]) -> impl Iterator<Item = u8> {
    let least = (part.hashes.start as u32).wrapping_sub(column_hash);
    let width = part.hashes.end - part.hashes.start;
    // Hashes wrap around, so the range may go on from the last row to the first.
    let (below, above) = rows.split_at(rows.partition_point(|&(_, hash)| hash < least));
    let is_within = move |&&(_, hash): &&(u8, u32)| u64::from(hash.wrapping_sub(least)) < width;
    above.iter().chain(below).take_while(is_within).map(|&(row, _)| row)
}

impl Border {
    /// Its ones, where they lie in the child of an n×n parent.
    #[inline(always)]
    pub fn entries(self, n: usize) -> Packed {
        let column = Packed(u64::from(self.column) << (8 * n)).transposed();
        let row = u64::from(self.row | self.corner << n) << (8 * n);
        Packed(column.0 | row)
    }
}

/// Turns classes into parents.
struct SortLines<'a> {
    n: usize,
    rows: &'a [ClassRow],
}

impl Kernel for SortLines<'_> {
    type Output = Vec<Parent>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<Parent> {
        let mut parents = Vec::with_capacity(self.rows.len());
        for rows in self.rows.chunks(LANES) {
            let mut batch = Batch::load(simd, rows.iter().map(|row| row.form));
            for _side in 0..2 {
                batch = batch.with_rows_sorted_by(self.n, batch.row_sums()).transposed();
            }
            for (row, matrix) in rows.iter().zip(batch.matrices(simd)) {
                // Choosing between a matrix and its transpose by their sums halves the number of groups.
                let [of_rows, of_columns] =
                    [matrix, matrix.transposed()].map(|side| u64::from_le_bytes(row_sums(side)));
                parents.push(Parent {
                    matrix: if of_rows <= of_columns { matrix } else { matrix.transposed() },
                    count: row.count,
                    group_order: row.group_order(),
                    line_sums: of_rows.min(of_columns) << 4 | of_rows.max(of_columns),
                });
            }
        }
        parents
    }
}
