//! Parts of the classes of one size, each of which can be grown without the others.
//!
//! A *line sum* is the number of ones in a row or a column. Each line sum has a fixed 32-bit number, and the *hash* of
//! a matrix adds up those of all its rows and columns. No rearrangement changes it, so a range of hashes is a set of
//! whole classes. See "Parts" in docs/classes.md.

use crate::enumerate::Shard;
use crate::matrix::Packed;
use std::ops::Range;

/// The number of each line sum from 0 to 8. They decide which unit and which shard holds a class, so stored runs and
/// users' lists depend on them. Apart from the first they are arbitrary.
const NUMBERS: [u32; 9] = [
    0,
    0x243F_6A88,
    0x85A3_08D3,
    0x1319_8A2E,
    0x0370_7344,
    0xA409_3822,
    0x299F_31D0,
    0x082E_FA98,
    0xEC4E_6C89,
];

/// One more than the greatest hash.
pub const HASHES: u64 = 1 << 32;

/// The classes whose hashes lie in a range, and which may also have to have a certain number of ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub ones: Option<usize>,
    pub hashes: Range<u64>,
}

impl Part {
    /// All the classes with `ones` ones.
    pub fn with_ones(ones: usize) -> Self {
        Self { ones: Some(ones), hashes: 0..HASHES }
    }

    /// Range I of M equal ranges of hashes.
    pub fn of_shard(shard: Shard) -> Self {
        let start = |index: usize| (index as u64 * HASHES).div_ceil(shard.count() as u64);
        Self { ones: None, hashes: start(shard.index())..start(shard.index() + 1) }
    }

    /// Its two halves, or `None` if it has a single hash.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let Range { start, end } = self.hashes;
        let middle = start.midpoint(end);
        let half = |hashes| Self { ones: self.ones, hashes };
        (start < middle).then(|| [half(start..middle), half(middle..end)])
    }
}

/// The number of the shard, among `shards`, whose part holds `matrix`.
pub fn shard_index(matrix: Packed, shards: usize) -> usize {
    let sums = [row_sums(matrix), row_sums(matrix.transposed())];
    let numbers = sums.as_flattened().iter().map(|&sum| number_of_sum(sum));
    let hash = numbers.fold(0, u32::wrapping_add);
    (u64::from(hash) * shards as u64 / HASHES) as usize
}

/// What a line with `sum` ones adds to the hash.
pub fn number_of_sum(sum: u8) -> u32 {
    NUMBERS[usize::from(sum)]
}

/// The number of ones in each row.
pub fn row_sums(matrix: Packed) -> [u8; 8] {
    matrix.0.to_le_bytes().map(|row| row.count_ones() as u8)
}
