//! Which leading minors survive in each of sixteen children, and the weights that pass through them.

use super::by_set::{BySet, Position};
use super::{Batch, LANES};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::simd::Lanes;
use bytemuck::Zeroable;
use std::slice::ChunksExact;

/// Weights take a word each, so a batch passes them in halves.
pub(super) const HALF: usize = LANES / 2;

#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct Passed(pub Lanes<u64, HALF>);

/// A term of Laplace's expansion: a column, and the set without it.
type Term = [Position<Batch>; 2];

pub(super) struct Minors {
    columns: usize,
    /// For each size from 1, and each set of that size: the terms of its minor.
    expansions: Vec<Vec<Term>>,
    /// For each set S that the child stores, the numbers of the sets S + a.
    supersets: Vec<Position<Passed>>,
    row: Box<BySet<Batch>>,
    minors: Box<BySet<Batch>>,
    smaller: Box<BySet<Batch>>,
    masked: Box<BySet<Passed>>,
}

impl Minors {
    /// For children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        let columns = cube.columns();
        let expansion = |&set: &u16| {
            members(set).map(move |j| [j, subsets.number(set ^ 1 << j).into()].map(Position::new))
        };
        let expansions = (1..=codimension)
            .map(|size| subsets.of_size(size).iter().flat_map(expansion).collect());
        let larger = |&set: &u16| {
            members(!set & ((1 << columns) - 1))
                .map(move |a| Position::new(subsets.number(set | 1 << a).into()))
        };
        Self {
            columns,
            expansions: expansions.collect(),
            supersets: subsets.of_size(codimension - 1).iter().flat_map(larger).collect(),
            row: bytemuck::zeroed_box(),
            minors: bytemuck::zeroed_box(),
            smaller: bytemuck::zeroed_box(),
            masked: bytemuck::zeroed_box(),
        }
    }

    /// Computes det K′[:, T] for every T, times an odd number, modulo 2^16.
    ///
    /// A primitive point has an odd coordinate p_l, and the rows p_l·K_a − p_a·K_l have odd index in the child's
    /// lattice. The true minors are 0/1 determinants, far below 2^16, so exactly the zero ones give zero here.
    #[inline(always)]
    pub fn compute(&mut self, parent: &Flat, points: &Vector<Batch>) {
        let (zero, m) = (Batch::splat(0), self.columns.min(COLUMNS));
        let (mut pivot, mut pivot_row, mut reached) = (zero, [zero; COLUMNS], [zero; COLUMNS]);
        let mut found = zero;
        for (a, form) in parent.kernel.iter().enumerate() {
            let here = !found & !(points[a] & Batch::splat(1)).equals(zero);
            pivot = pivot | (here & points[a]);
            for j in 0..m {
                pivot_row[j] = pivot_row[j] | (here & Batch::splat(form[j]));
            }
            found = found | here;
            reached[a] = found;
        }

        self.minors.0[0] = Batch::splat(1);
        for (a, expansions) in self.expansions.iter().enumerate() {
            let (past_pivot, row) = (reached[a], &mut *self.row);
            let point = past_pivot.select(points[a + 1], points[a]);
            for (j, &above) in pivot_row[..m].iter().enumerate() {
                let entry = past_pivot.select(
                    Batch::splat(parent.kernel[a + 1][j]),
                    Batch::splat(parent.kernel[a][j]),
                );
                row.0[j] = pivot * entry - point * above;
            }
            std::mem::swap(&mut self.minors, &mut self.smaller);
            let (minors, smaller) = (&mut *self.minors, &*self.smaller);
            // A size that the compiler knows unrolls.
            match a + 1 {
                2 => expand(minors, smaller, row, expansions.chunks_exact(2)),
                3 => expand(minors, smaller, row, expansions.chunks_exact(3)),
                size => expand(minors, smaller, row, expansions.chunks_exact(size)),
            }
        }
    }

    /// Turns one plane of the parent into a plane of each child in one half of the batch, in the parent's column order.
    #[inline(always)]
    pub fn pass(&mut self, half: usize, plane: &[u64], passed: &mut [Passed]) {
        let ((plane, invertible), masked) = (plane.split_at(plane.len() - 1), &mut *self.masked);
        for ((masked, minor), &weight) in masked.0.iter_mut().zip(&self.minors.0).zip(plane) {
            let minor = Lanes(minor.0.as_chunks::<HALF>().0[half % 2]);
            masked.0 = minor.map(|minor| if minor == 0 { 0 } else { weight });
        }
        let (stored, last) = passed.split_at_mut(passed.len() - 1);
        last[0].0 = Lanes::splat(invertible[0]);
        match self.supersets.len() / stored.len() {
            7 => add_up(stored, masked, self.supersets.chunks_exact(7)),
            8 => add_up(stored, masked, self.supersets.chunks_exact(8)),
            9 => add_up(stored, masked, self.supersets.chunks_exact(9)),
            each => add_up(stored, masked, self.supersets.chunks_exact(each)),
        }
    }
}

/// Laplace's expansion along one more row.
#[inline(always)]
fn expand(
    minors: &mut BySet<Batch>,
    smaller: &BySet<Batch>,
    row: &BySet<Batch>,
    expansions: ChunksExact<Term>,
) {
    for (minor, expansion) in minors.0.iter_mut().zip(expansions) {
        let mut sum = Batch::splat(0);
        for &[column, rest] in expansion {
            sum = row[column] * smaller[rest] - sum;
        }
        *minor = sum;
    }
}

#[inline(always)]
fn add_up(sums: &mut [Passed], masked: &BySet<Passed>, supersets: ChunksExact<Position<Passed>>) {
    for (passed, supersets) in sums.iter_mut().zip(supersets) {
        let mut sum = Lanes::splat(0);
        for &set in supersets {
            sum += masked[set].0;
        }
        passed.0 = sum;
    }
}
