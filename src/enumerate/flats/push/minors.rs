//! Which leading minors survive in each of sixteen children, and the weights that pass through them.

use super::{Batch, LANES};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::simd::Lanes;

/// Weights take a word each, so a batch passes them in halves.
pub(super) const HALF: usize = LANES / 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Passed(pub Lanes<u64, HALF>);

pub(super) struct Minors {
    columns: usize,
    /// For each size from 1, and each set of that size: every column, with the number of the set without it.
    expansions: Vec<Vec<(u8, u16)>>,
    /// For each set S that the child stores, the numbers of the sets S + a.
    supersets: Vec<u16>,
    minors: Vec<Batch>,
    smaller: Vec<Batch>,
    masked: Vec<Passed>,
}

impl Minors {
    /// For children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        let columns = cube.columns();
        let expansion = |&set: &u16| members(set).map(move |j| (j as u8, subsets.number(set ^ 1 << j)));
        let expansions = (1..=codimension).map(|size| subsets.of_size(size).iter().flat_map(expansion).collect());
        let larger = |&set: &u16| members(!set & ((1 << columns) - 1)).map(move |a| subsets.number(set | 1 << a));
        Self {
            columns,
            expansions: expansions.collect(),
            supersets: subsets.of_size(codimension - 1).iter().flat_map(larger).collect(),
            minors: Vec::new(),
            smaller: Vec::new(),
            masked: vec![Passed(Lanes::splat(0)); subsets.of_size(codimension).len()],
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

        self.minors.clear();
        self.minors.push(Batch::splat(1));
        for (a, expansions) in self.expansions.iter().enumerate() {
            let (past_pivot, mut row) = (reached[a], [zero; 16]);
            let point = past_pivot.select(points[a + 1], points[a]);
            for j in 0..m {
                let entry = past_pivot.select(Batch::splat(parent.kernel[a + 1][j]), Batch::splat(parent.kernel[a][j]));
                row[j] = pivot * entry - point * pivot_row[j];
            }
            std::mem::swap(&mut self.minors, &mut self.smaller);
            self.minors.clear();
            for expansion in expansions.chunks_exact(a + 1) {
                let mut minor = zero;
                for &(j, rest) in expansion {
                    minor = row[usize::from(j) % 16] * self.smaller[usize::from(rest)] - minor;
                }
                self.minors.push(minor);
            }
        }
    }

    /// Turns one plane of the parent into a plane of each child in one half of the batch, in the parent's column order.
    #[inline(always)]
    pub fn pass(&mut self, half: usize, plane: &[u64], passed: &mut [Passed]) {
        for ((masked, minor), &weight) in self.masked.iter_mut().zip(&self.minors).zip(plane) {
            let minor = Lanes(minor.0.as_chunks::<HALF>().0[half % 2]);
            masked.0 = minor.map(|minor| if minor == 0 { 0 } else { weight });
        }
        let (stored, invertible) = passed.split_at_mut(passed.len() - 1);
        let each = self.supersets.len() / stored.len();
        for (passed, supersets) in stored.iter_mut().zip(self.supersets.chunks_exact(each)) {
            let mut sum = Lanes::splat(0);
            for &set in supersets {
                sum += self.masked[usize::from(set)].0;
            }
            passed.0 = sum;
        }
        invertible[0].0 = Lanes::splat(plane[self.masked.len()]);
    }
}
