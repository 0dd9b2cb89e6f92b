//! The kernel that finds which minors are not zero in each of sixteen children, one in each SIMD lane.
//!
//! The input is a parent's K and the primitive point p of each child. The output has one value for each set T of d
//! columns, where d is the children's codimension. That value is zero exactly when det K′[:, T] is, where K′ is the
//! child's K. By the lemma of docs/method.md, "Weights", the rows so far then have a zero minor on the columns outside
//! T, and the push must drop the weight of T.
//!
//! K′ itself is never computed. A primitive point has an odd coordinate p_l. The rows p_l·K_a − p_a·K_l, for a ≠ l,
//! vanish on the child and generate a sublattice of odd index in that of K′. So their minors are those of K′ times an
//! odd number. The true minors are 0/1 determinants, far below 2^16 in size, and an odd factor is invertible modulo
//! 2^16. Wrapping 16-bit arithmetic therefore gives zero for exactly the zero minors.
//!
//! The minors are built one row at a time by Laplace's expansion: those of size k come from those of size k − 1. This
//! is fast because all sets share the smaller minors, nothing is divided, and the terms are listed in advance. With m
//! columns, a batch takes Σ k·C(m, k) SIMD multiplications, for k from 1 to d.

use super::by_set::{BySet, Position};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::normal_form::Batch;
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use std::slice::ChunksExact;

/// A term of Laplace's expansion: a column, and the set without it.
type Term = [Position<Batch>; 2];

pub(in super::super) struct Minors {
    columns: usize,
    /// For each size from 1, and each set of that size: the terms of its minor.
    expansions: Vec<Vec<Term>>,
    /// The row of K′ that is being added, by column.
    row: Box<BySet<Batch>>,
    minors: Box<BySet<Batch>>,
    /// The minors without that row.
    smaller: Box<BySet<Batch>>,
}

impl Minors {
    /// For children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        let columns = cube.columns();
        let expansion = |&set: &u16| {
            set_bits(set).map(move |j| [j, subsets.number(set ^ 1 << j).into()].map(Position::new))
        };
        let expansions = (1..=codimension)
            .map(|size| subsets.of_size(size).iter().flat_map(expansion).collect());
        Self {
            columns,
            expansions: expansions.collect(),
            row: bytemuck::zeroed_box(),
            minors: bytemuck::zeroed_box(),
            smaller: bytemuck::zeroed_box(),
        }
    }

    /// Computes det K′[:, T] for every T, times an odd number, modulo 2^16. `points[a]` holds coordinate a of each
    /// child's primitive point.
    #[inline(always)]
    pub fn compute(&mut self, parent: &Flat, points: &Vector<Batch>) {
        let zero = Batch::splat(0);
        let m = self.columns.min(COLUMNS);
        // Each lane's p_l and K_l, for the first odd coordinate l. `reached[a]` has the lanes where l ≤ a.
        let mut pivot = zero;
        let mut pivot_row = [zero; COLUMNS];
        let mut reached = [zero; COLUMNS];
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
            let past_pivot = reached[a];
            let row = &mut *self.row;
            let point = past_pivot.select(points[a + 1], points[a]);
            for (j, &above) in pivot_row[..m].iter().enumerate() {
                let entry = past_pivot.select(
                    Batch::splat(parent.kernel[a + 1][j]),
                    Batch::splat(parent.kernel[a][j]),
                );
                row.0[j] = pivot * entry - point * above;
            }
            std::mem::swap(&mut self.minors, &mut self.smaller);
            let minors = &mut *self.minors;
            let smaller = &*self.smaller;
            // The smallest sizes are written as constants, so that the compiler unrolls their inner loops.
            match a + 1 {
                2 => expand(minors, smaller, row, expansions.chunks_exact(2)),
                3 => expand(minors, smaller, row, expansions.chunks_exact(3)),
                size => expand(minors, smaller, row, expansions.chunks_exact(size)),
            }
        }
    }

    /// What [`Self::compute`] found, by the number of the set.
    #[inline(always)]
    pub fn by_set(&self) -> &[Batch] {
        &self.minors.0
    }
}

/// Computes the minors with one more row from the `smaller` ones, up to a sign that is the same for all of them.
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
