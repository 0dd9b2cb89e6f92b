//! Finds the *degree range* of a member: the powers of x at which its weights can be non-zero.
//!
//! A weight counts ordered bases of the flat that start with r₀, and a basis whose rows have h ones in all weighs x^h.
//! So the range runs from the fewest ones of any such basis to the most. Knowing it before any weight arrives lets a
//! family be allocated once, at its final size.
//!
//! The independent sets of rows form a matroid. So the greedy algorithm finds the lightest basis: take the rows in
//! increasing order of their ones, and keep each that is independent of those before it. The reverse order gives the
//! heaviest basis.
//!
//! Most flats have only a few more rows than a basis, so it is quicker to choose the rows to drop. Give each row the
//! vector of its coefficients in a basis of the linear dependences among the rows. The rows that a basis drops are
//! exactly a basis of those vectors (the dual matroid), and the same greedy algorithm applies. For example, if four
//! rows have one dependence that involves them all, the lightest basis drops the heaviest row. This way is used for
//! flats of up to sixteen rows, whose coefficients fit one SIMD vector.
//!
//! Each member costs one sort of the flat's rows and two eliminations. Those work modulo 127, and `echelon.rs` says why
//! that is exact.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::echelon::{Echelon, LENGTH, Residues, eliminate, signs};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use std::ops::Range;

/// What the degree ranges of all members of one family are computed from.
pub(super) struct DegreeRanges {
    cube: Cube,
    rows: Vec<u16>,
    /// The vector of each row: its ±1 entries, or if `dual` its coefficients in a basis of the dependences.
    vectors: Vec<Residues>,
    /// Whether the greedy algorithm chooses the rows to drop, and not those to keep.
    dual: bool,
    /// The rank of `vectors`.
    rank: usize,
    /// The rows that may be chosen: those other than r₀ whose vector is not zero. Each is packed as `ones << COLUMNS |
    /// index in rows`, so that sorting orders them by their ones.
    by_ones: Vec<u16>,
}

impl DegreeRanges {
    /// `rows` must be all the rows inside the flat.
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

    /// The degree range of the 0/1 flat with this r₀ and c₀.
    #[inline(always)]
    pub fn of(&mut self, choice: ZeroOneFlat) -> Range<u8> {
        let mut all_ones = 0;
        let mut first = Residues::splat(0);
        self.by_ones.clear();
        for ((place, &row), &vector) in (0..).zip(&self.rows).zip(&self.vectors) {
            let ones = choice.ones(self.cube, row);
            all_ones += ones;
            if row == choice.row {
                first = vector;
            } else if vector.any() {
                self.by_ones.push((ones as u16) << COLUMNS | place);
            }
        }
        self.by_ones.sort_unstable();
        // Every basis contains r₀. So r₀ is kept first, or in the dual is never offered to be dropped.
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

    /// Completes `first` to a basis of `vectors`, trying the rows in the given order, and returns the sum of the ones
    /// of the rows that it added.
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

/// A basis of the linear dependences among up to sixteen vectors. Lane k of each is the coefficient of vector k.
#[inline(always)]
fn dependences(vectors: &[Residues]) -> Vec<Residues> {
    // `reduced` holds each independent vector after elimination, its pivot, and the combination of `vectors` that gives
    // it. A combination whose vector is reduced to zero is a dependence.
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
