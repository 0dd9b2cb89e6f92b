//! Random matrices, as a pure function of the seed and the sample's number.
//!
//! Any entry can be drawn again at any time, so a sample is just a key, and no result depends on who draws it or when.
//! The entries are numbered border by border: a larger matrix of the same key extends a smaller one.

use crate::{BigInt, BigRational};
use num_traits::{ToPrimitive, Zero};

/// Word `index` of the SplitMix64 generator (Steele, Lea and Flood) started at `key`. All arithmetic is modulo 2^64.
#[inline(always)]
pub(in crate::probability) fn word(key: u64, index: u64) -> u64 {
    let z = key.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// The place of entry (i, j) in the numbering: each border is its row, then its column.
#[inline(always)]
pub(in crate::probability) fn place(i: usize, j: usize) -> u64 {
    (if j <= i { i * i + j } else { j * j + j + 1 + i }) as u64
}

/// How random bits choose the index of a value. Each probability is met to within 2^-63.
#[derive(Clone, Debug)]
pub(in crate::probability) enum Choice {
    /// Two equally likely values: one bit an entry.
    Coin,
    /// Two values. A random word that is at least this chooses the second.
    Threshold(u64),
    /// So many equally likely values.
    Uniform(u64),
    /// For each value but the first, the least random word that chooses it.
    Thresholds(Vec<u64>),
}

impl Choice {
    /// For values with these positive probabilities, which add up to 1.
    pub fn new(masses: &[BigRational]) -> Self {
        if masses.iter().all(|mass| *mass == masses[0]) {
            return if masses.len() == 2 { Self::Coin } else { Self::Uniform(masses.len() as u64) };
        }
        let mut below = BigRational::zero();
        let thresholds = masses[..masses.len() - 1].iter().map(|mass| {
            below += mass;
            let scaled: BigInt = (below.numer() << 64) / below.denom();
            scaled.to_u64().unwrap_or(u64::MAX)
        });
        match thresholds.collect::<Vec<_>>() {
            one if one.len() == 1 => Self::Threshold(one[0]),
            several => Self::Thresholds(several),
        }
    }

    /// The index of the value at `place` in the matrix of `key`.
    #[inline(always)]
    pub fn index(&self, key: u64, place: u64) -> usize {
        match self {
            Self::Coin => (word(key, place / 64) >> (place % 64) & 1) as usize,
            Self::Threshold(first) => usize::from(word(key, place) >= *first),
            Self::Uniform(count) => {
                ((u128::from(word(key, place)) * u128::from(*count)) >> 64) as usize
            }
            Self::Thresholds(firsts) => {
                let word = word(key, place);
                firsts.partition_point(|&first| first <= word)
            }
        }
    }

    /// Folds `step` over the entries of the matrix of `key` at `places`, which are those of a leading block in any order.
    /// Each step gets the position in `places` and the index of the value. `words` is a buffer.
    #[inline(always)]
    pub fn fold<T>(
        &self,
        key: u64,
        places: &[u32],
        words: &mut Vec<u64>,
        start: T,
        mut step: impl FnMut(T, usize, usize) -> T,
    ) -> T {
        let numbered = places.iter().enumerate();
        let Self::Coin = self else {
            return numbered.fold(start, |state, (position, &place)| {
                step(state, position, self.index(key, place.into()))
            });
        };
        // One word decides 64 entries, so it is computed only once.
        words.clear();
        words.extend((0..places.len().div_ceil(64) as u64).map(|index| word(key, index)));
        numbered.fold(start, |state, (position, &place)| {
            step(state, position, (words[place as usize / 64] >> (place % 64) & 1) as usize)
        })
    }

    /// The indices of the leading block, row by row.
    pub fn block(&self, key: u64, size: usize) -> Vec<usize> {
        let mut indices = Vec::with_capacity(size * size);
        (0..size).for_each(|i| indices.extend((0..size).map(|j| self.index(key, place(i, j)))));
        indices
    }
}
