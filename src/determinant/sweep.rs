//! The determinants of all borders of one parent, at about one addition for each border.
//!
//! The input is an n×n 0/1 matrix A. A border is a new column x, a new row y and a corner α, so there are 2·4ⁿ of them.
//! The kernel `List` writes the determinant of every bordered matrix. The kernel `Count` only counts the borders whose
//! determinant is not zero, by their number of ones.
//!
//! Both use the formula det = α·det(A) − yᵀ·adj(A)·x, so the adjugate is computed once and no border needs an
//! elimination. The formula is linear in x and in y. Turning one entry of x or y from 0 to 1 therefore adds a known
//! value to a determinant that has been found already. For A = (1) the formula is α − y·x.
//!
//! A SIMD vector makes that addition for many borders together, and the narrower its lanes, the more borders it holds.
//! Narrow lanes are exact because every value that is stored or compared is the determinant of a 0/1 matrix, and so is
//! small. Each kernel states its bound. See "Determinants" in docs/classes.md.

use super::adjugate::Adjugate;
use super::engine::{
    BordersByOnes, DeterminantEngine, MAX_PARENT_SIZE, count_listed_borders, number_of_borders,
};
use crate::Result;
use crate::matrix::BitMatrix;
use crate::simd::{Isa, Kernel, Simd};

/// The fast engine: one adjugate for each parent, then one addition for each border.
#[derive(Clone, Copy, Debug)]
pub struct Sweep(Isa);

impl Sweep {
    /// The engine on one code path. All paths give the same answers.
    pub fn new(isa: Isa) -> Self {
        Self(isa)
    }
}

impl DeterminantEngine for Sweep {
    fn borders(&self, parent: &BitMatrix, determinants: &mut Vec<i16>) -> Result<()> {
        determinants.resize(number_of_borders(parent)?, 0);
        match parent.size() {
            ..=8 => self.0.run(List::<8> { parent, determinants }),
            _ => self.0.run(List::<MAX_PARENT_SIZE> { parent, determinants }),
        }
        Ok(())
    }

    fn count_borders(&self, parent: &BitMatrix) -> Result<BordersByOnes> {
        match parent.size() {
            6 | 7 => Ok(self.0.run(Count(parent))),
            _ => count_listed_borders(self, parent),
        }
    }
}

/// Lists the determinants of all borders of a parent of up to `W` rows, by their index.
struct List<'a, const W: usize> {
    parent: &'a BitMatrix,
    determinants: &'a mut [i16],
}

impl<const W: usize> Kernel for List<'_, W> {
    type Output = ();

    crate::simd::entry_points!();

    /// The determinant is linear in x and in y, so each further bit doubles the finished part of the table.
    /// Every value is itself a determinant, at most 1,458.
    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let n = self.parent.size();
        debug_assert_eq!(self.determinants.len(), 2 << (2 * n));
        let adjugate = Adjugate::<W>::of(self.parent);
        let (corner_zero, corner_one) = self.determinants.split_at_mut(1 << (2 * n));
        // The table has a row for each y, which runs over x. The row of y = 0 is zero.
        corner_zero[..1 << n].fill(0);
        for i in 0..n {
            let (finished, next) = corner_zero.split_at_mut(1 << (n + i));
            // The row in which only entry i of y is 1 comes first. Adding it to each finished row gives the rest.
            let (step, next) = next.split_at_mut(1 << n);
            step[0] = 0;
            for j in 0..n {
                let (low, high) = step.split_at_mut(1 << j);
                add(high, low, -adjugate.entries[i][j] as i16);
            }
            for (new, old) in next.chunks_exact_mut(1 << n).zip(finished.chunks(1 << n).skip(1)) {
                for ((new, old), step) in new.iter_mut().zip(old).zip(&*step) {
                    *new = old.wrapping_add(*step);
                }
            }
        }
        add(corner_one, corner_zero, adjugate.determinant as i16);
    }
}

/// Sets each of `sums` to its value plus `step`.
#[inline(always)]
fn add(sums: &mut [i16], values: &[i16], step: i16) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum = value.wrapping_add(step));
}

/// One lane for each value of the first six entries of y.
const LANES: usize = 64;
type Bytes = [u8; LANES];

/// Counts the non-singular borders of a 6×6 or 7×7 parent by their ones. The bordered matrices have |det| ≤ 56, so a
/// determinant is zero exactly if it is zero modulo 256, and bytes are enough.
struct Count<'a>(&'a BitMatrix);

impl Kernel for Count<'_> {
    type Output = BordersByOnes;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> BordersByOnes {
        let n = self.0.size();
        debug_assert!(n == 6 || n == 7);
        let adjugate = Adjugate::<8>::of(self.0);
        // Counter k of a lane sees at most C(9, k) ≤ 126 borders, so it fits a byte.
        let mut counts = [[0; LANES]; 10];
        // Entry j of yᵀ·adj(A), for the y of each lane.
        let mut columns = [[0u8; LANES]; 7];
        for (j, column) in columns.iter_mut().enumerate() {
            for (i, chosen) in ENTRIES_OF_Y.iter().enumerate() {
                let entry = adjugate.entries[i][j] as u8;
                (0..LANES).for_each(|y| column[y] = column[y].wrapping_add(chosen[y] & entry));
            }
        }
        count_over_x(&columns[..n], adjugate.determinant as u8, &mut counts);
        if n == 7 {
            // A second call takes the y whose seventh entry is 1. Their borders have one more 1, so the counts start at
            // index 1.
            for (column, &entry) in columns.iter_mut().zip(&adjugate.entries[6]) {
                column.iter_mut().for_each(|sum| *sum = sum.wrapping_add(entry as u8));
            }
            count_over_x(&columns, adjugate.determinant as u8, &mut counts[1..]);
        }
        fold_lanes(&counts)
    }
}

/// All ones in the lanes where entry i of y is 1.
const ENTRIES_OF_Y: [Bytes; 6] = {
    let mut masks = [[0; LANES]; 6];
    let mut k = 0;
    while k < 6 * LANES {
        let i = k / LANES;
        let y = k % LANES;
        masks[i][y] = (y as u8 >> i & 1) * 0xFF;
        k += 1;
    }
    masks
};

/// Adds to `counts[k]` the non-singular choices of x and α with k ones. `columns[j]` is entry j of yᵀ·adj(A).
/// The first three entries of x are unrolled, so that their counters stay in registers.
#[inline(always)]
fn count_over_x(columns: &[Bytes], determinant: u8, counts: &mut [Bytes]) {
    let [a, b, c] = columns.first_chunk().unwrap_or(&[[0; LANES]; 3]);
    let rest = &columns[3..];
    // The part of yᵀ·adj(A)·x that comes from the other entries of x.
    let mut base = [0u8; LANES];
    // The other entries follow a Gray code, which changes one at a time.
    for step in 0..1usize << rest.len() {
        let code = step ^ step >> 1;
        if let Some(column) = rest.get(step.trailing_zeros() as usize) {
            if code >> step.trailing_zeros() & 1 == 1 {
                (0..LANES).for_each(|y| base[y] = base[y].wrapping_add(column[y]));
            } else {
                (0..LANES).for_each(|y| base[y] = base[y].wrapping_sub(column[y]));
            }
        }
        let counts = &mut counts[code.count_ones() as usize..][..5];
        for y in 0..LANES {
            let mut found = [0u8; 5];
            for x in 0..8usize {
                let term = |bit: usize, column: &Bytes| if x & bit != 0 { column[y] } else { 0 };
                let product = term(1, a).wrapping_add(term(2, b)).wrapping_add(term(4, c));
                let product = product.wrapping_add(base[y]);
                let k = x.count_ones() as usize;
                // With α = 0 the determinant is −product, and with α = 1 it is det(A) − product.
                found[k] = found[k].wrapping_add(u8::from(product != 0));
                found[k + 1] = found[k + 1].wrapping_add(u8::from(product != determinant));
            }
            (0..5).for_each(|k| counts[k][y] = counts[k][y].wrapping_add(found[k]));
        }
    }
}

/// Adds up the counts of all lanes. A lane's count for k ones in x and α goes to k plus the number of ones in its y. No
/// sum exceeds C(15, 7) = 6,435.
#[inline(always)]
fn fold_lanes(counts: &[Bytes; 10]) -> BordersByOnes {
    // The high three bits of y are folded first, and then the low three.
    let mut eighths = [[0u16; 8]; 13];
    for (k, lanes) in counts.iter().enumerate() {
        for (high, part) in lanes.as_chunks::<8>().0.iter().enumerate() {
            let sums = &mut eighths[k + high.count_ones() as usize];
            (0..8).for_each(|low| sums[low] = sums[low].wrapping_add(part[low].into()));
        }
    }
    let mut totals = BordersByOnes::default();
    for (k, sums) in eighths.iter().enumerate() {
        for (low, &sum) in sums.iter().enumerate() {
            let total = &mut totals[k + low.count_ones() as usize];
            *total = total.wrapping_add(sum.into());
        }
    }
    totals
}
