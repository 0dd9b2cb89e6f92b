//! Counting by trying every matrix. It shares only Bareiss's elimination with the other methods.

use crate::determinant::is_strongly_nonsingular;
use crate::matrix::BitMatrix;
use crate::tables::ByOnes;
use crate::{Error, Monitor, Result, parallel};

/// N_{n,k} from the leading minors of all 2^(n²) matrices, for 1 ≤ n ≤ 5.
pub fn brute_force(n: usize, monitor: &Monitor) -> Result<ByOnes> {
    if !(1..=5).contains(&n) {
        return Err(Error::Input(format!("brute force counts for n from 1 to 5, not {n}")));
    }
    // A matrix is a number of n² bits. Each part of the work fixes the high bits, and runs through the low ones.
    let low_bits = (n * n).min(12);
    monitor.begin(1 << (n * n - low_bits));
    let part = |high: usize| {
        let mut counts = [0u64; 26];
        for entries in high << low_bits..(high + 1) << low_bits {
            let matrix = BitMatrix::from_row_fn(n, |i| (entries >> (n * i)) as u16);
            counts[entries.count_ones() as usize] += u64::from(is_strongly_nonsingular(&matrix));
        }
        monitor.advance(1).map(|()| counts)
    };
    let add =
        |sum: &mut [u64; 26], more: [u64; 26]| *sum = std::array::from_fn(|k| sum[k] + more[k]);
    let counts = parallel::sum(1 << (n * n - low_bits), part, [0; 26], add)?;
    Ok((0..)
        .zip(counts)
        .filter(|&(_, count)| count > 0)
        .map(|(k, count)| (k, count.into()))
        .collect())
}
