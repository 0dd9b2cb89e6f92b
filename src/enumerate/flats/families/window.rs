//! The powers of x that a relative's weights can have.
//!
//! A weight counts bases of the flat that start with r₀, so its powers run from the ones of the lightest basis to those
//! of the heaviest. A basis is what remains after dropping one row for each dependence, and most flats have few of
//! those. The rows that can be dropped together are the bases of the dual matroid, in which the greedy choice is best.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::echelon::{Echelon, LENGTH, Residues, eliminate, signs};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use std::ops::Range;

pub(super) struct Windows {
    cube: Cube,
    rows: Vec<u16>,
    /// The rows themselves, or if `dual` their coefficients in a basis of the dependences.
    vectors: Vec<Residues>,
    dual: bool,
    /// The rank of those vectors.
    rank: usize,
    /// The rows other than r₀ whose vector is not zero, each as its ones above its place in `rows`.
    by_ones: Vec<u16>,
}

impl Windows {
    /// For the flat that `rows` are all the rows of.
    #[inline(always)]
    pub fn new(cube: Cube, rows: &[u16]) -> Self {
        let mut vectors = Vec::with_capacity(rows.len());
        for &row in rows {
            vectors.push(signs(cube, row));
        }
        let dual = rows.len() <= LENGTH;
        let mut rank = 0;
        if dual {
            let dependences = dependences(&vectors);
            rank = dependences.len();
            for (row, vector) in vectors.iter_mut().enumerate() {
                *vector = Residues::from_fn(|k| {
                    dependences.get(k).map_or(0, |dependence| dependence.0[row])
                });
            }
        } else {
            let mut echelon = Echelon::new();
            for &vector in &vectors {
                rank += usize::from(echelon.include(vector));
            }
        }
        Self { cube, rows: rows.into(), vectors, dual, rank, by_ones: Vec::new() }
    }

    #[inline(always)]
    pub fn of(&mut self, relative: ZeroOneFlat) -> Range<u8> {
        let mut all_ones = 0;
        let mut first = Residues::splat(0);
        self.by_ones.clear();
        for ((place, &row), &vector) in (0..).zip(&self.rows).zip(&self.vectors) {
            let ones = relative.ones(self.cube, row);
            all_ones += ones;
            if row == relative.row {
                first = vector;
            } else if vector.any() {
                self.by_ones.push((ones as u16) << COLUMNS | place);
            }
        }
        self.by_ones.sort_unstable();
        // r₀ is in every basis, and so is never dropped.
        let first = (!self.dual).then_some(first);
        let lightest = self.greedy(first, self.by_ones.iter());
        let heaviest = self.greedy(first, self.by_ones.iter().rev());
        let (least, most) = if self.dual {
            (all_ones - heaviest, all_ones - lightest)
        } else {
            (lightest, heaviest)
        };
        least as u8..most as u8 + 1
    }

    /// The ones of the rows that complete `first` to a basis of the vectors, taken in the given order.
    #[inline(always)]
    fn greedy<'a>(&self, first: Option<Residues>, order: impl Iterator<Item = &'a u16>) -> usize {
        let mut echelon = Echelon::new();
        if let Some(first) = first {
            echelon.include(first);
        }
        let mut ones = 0;
        for &ranked in order {
            if echelon.rank == self.rank {
                break;
            }
            if echelon.include(self.vectors[usize::from(ranked) % (1 << COLUMNS)]) {
                ones += usize::from(ranked >> COLUMNS);
            }
        }
        ones
    }
}

/// A basis of the dependences among up to sixteen vectors, each as its coefficients.
#[inline(always)]
fn dependences(vectors: &[Residues]) -> Vec<Residues> {
    // Each independent vector, reduced by those before it, with its pivot and the combination that gives it.
    let mut reduced: Vec<(Residues, usize, Residues)> = Vec::new();
    let mut dependences = Vec::new();
    for (index, &(mut vector)) in vectors.iter().enumerate() {
        let mut combination = Residues::from_fn(|k| (k == index).into());
        for &(other, pivot, other_combination) in &reduced {
            combination =
                eliminate(combination, other_combination, vector.0[pivot], other.0[pivot]);
            vector = eliminate(vector, other, vector.0[pivot], other.0[pivot]);
        }
        match vector.0.iter().position(|&entry| entry != 0) {
            Some(pivot) => reduced.push((vector, pivot, combination)),
            None => dependences.push(combination),
        }
    }
    dependences
}
