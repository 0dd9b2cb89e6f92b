//! Tests ±1 rows for linear independence, by Gaussian elimination modulo 127.
//!
//! The answer is exact for up to eight independent rows, which is the most that a family or a stored flat has. A minor
//! of such rows is a power of two times a 0/1 determinant of size at most 7. That determinant is at most 32, so the
//! prime 127 divides the minor only if the minor is zero.

use super::cube::Cube;
use crate::simd::Lanes;

const PRIME: i16 = 127;
pub(super) const LENGTH: usize = 16;
pub(super) type Residues = Lanes<i16, LENGTH>;

/// Independent vectors in echelon form. Each has a pivot: a position at which it is not zero, and all later vectors
/// are.
pub(super) struct Echelon {
    vectors: [Residues; LENGTH],
    pivots: [u8; LENGTH],
    pub rank: usize,
}

impl Echelon {
    #[inline(always)]
    pub fn new() -> Self {
        Self { vectors: [Residues::splat(0); LENGTH], pivots: [0; LENGTH], rank: 0 }
    }

    /// Adds `vector` if it is independent of the others, and says whether it was.
    #[inline(always)]
    pub fn include(&mut self, mut vector: Residues) -> bool {
        for (&other, &pivot) in self.vectors[..self.rank].iter().zip(&self.pivots) {
            let pivot = usize::from(pivot) % LENGTH;
            vector = eliminate(vector, other, vector.0[pivot], other.0[pivot]);
        }
        let Some(pivot) = vector.0.iter().position(|&entry| entry != 0) else { return false };
        self.vectors[self.rank] = vector;
        self.pivots[self.rank] = pivot as u8;
        self.rank += 1;
        true
    }
}

/// `pivot`·`vector` − `entry`·`other`. All are under 127 in size, so that fits 16 bits before it is reduced.
#[inline(always)]
pub(super) fn eliminate(vector: Residues, other: Residues, entry: i16, pivot: i16) -> Residues {
    (vector * Residues::splat(pivot) - other * Residues::splat(entry)).map(|entry| entry % PRIME)
}

/// The ±1 entries of a row.
#[inline(always)]
pub(super) fn signs(cube: Cube, row: u16) -> Residues {
    Residues::from_fn(|j| i16::from(j < cube.columns()) - 2 * (row >> j & 1) as i16)
}

/// Whether `rank` of the `rows` are independent.
#[inline(always)]
pub(super) fn have_rank(cube: Cube, rows: &[u16], rank: usize) -> bool {
    let mut echelon = Echelon::new();
    for &row in rows {
        if echelon.include(signs(cube, row)) && echelon.rank == rank {
            return true;
        }
    }
    false
}
