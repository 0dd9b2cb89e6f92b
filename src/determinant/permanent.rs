//! Permanents of 0/1 matrices: the number of ways to choose n ones, one in each row and each column.
//!
//! For a set S of k columns, let ways(S) be the permanent of the first k rows in those columns. The empty set has one
//! way. Otherwise row k chooses a column j of S in which it has a one, and the earlier rows have ways(S − j) choices.
//! That takes n·2ⁿ⁻¹ additions and no branch on the matrix, so several matrices take them together, one in each lane.
//! No value exceeds n!, which fits 16 bits up to n = 8, and 64 bits up to n = 16.

use crate::matrix::{BitMatrix, members};
use num_traits::{PrimInt, WrappingAdd};

/// The permanent of `matrix`. It is the same for every member of a class.
///
/// ```
/// assert_eq!(pivotless::determinant::permanent(&"111/111/110".parse()?), 4);
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn permanent(matrix: &BitMatrix) -> u64 {
    in_lanes::<u64, 1>(matrix.size(), &[*matrix])[0]
}

/// The permanent of each of `matrices`, which have one size.
pub(crate) fn permanents(matrices: &[BitMatrix]) -> Vec<u64> {
    match matrices.first().map_or(0, BitMatrix::size) {
        n @ ..=8 => in_lanes::<u16, 32>(n, matrices),
        n => in_lanes::<u64, 1>(n, matrices),
    }
}

/// The permanents of n×n matrices, `L` of them side by side. `T` must hold n!.
fn in_lanes<T: PrimInt + WrappingAdd + Into<u64>, const L: usize>(
    n: usize,
    matrices: &[BitMatrix],
) -> Vec<u64> {
    let mut permanents = Vec::with_capacity(matrices.len());
    let mut ways = vec![[T::one(); L]; 1 << n];
    // Each mask has all its bits set where the matrix has a one.
    let mut masks = vec![[T::zero(); L]; n * n];
    for lanes in matrices.chunks(L) {
        for (lane, matrix) in lanes.iter().enumerate() {
            for (i, row) in matrix.rows().iter().enumerate() {
                for (j, mask) in masks[i * n..][..n].iter_mut().enumerate() {
                    mask[lane] = if row >> j & 1 == 1 { T::max_value() } else { T::zero() };
                }
            }
        }
        for set in 1..1u32 << n {
            let row = &masks[(set.count_ones() as usize - 1) * n..];
            let mut sum = [T::zero(); L];
            for j in members(set) {
                let (mask, earlier) = (&row[j], &ways[(set ^ 1 << j) as usize]);
                for lane in 0..L {
                    sum[lane] = sum[lane].wrapping_add(&(mask[lane] & earlier[lane]));
                }
            }
            ways[set as usize] = sum;
        }
        permanents.extend(ways[(1 << n) - 1][..lanes.len()].iter().map(|&ways| ways.into()));
    }
    permanents
}
