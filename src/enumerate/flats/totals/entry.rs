//! The layout of a table entry: a flat and its weights, while the push is adding them up.
//!
//! A table entry is a slice of 64-bit words with four fields, in this order:
//!
//! 1. the key of the flat;
//! 2. one word that holds the [`Width`] of the weights;
//! 3. the rows of K, in 16-bit integers;
//! 4. the weight vector, with one or two words for each weight, the low word first.
//!
//! Narrow weights take half the memory, so a table entry is widened only when it needs to be.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::normal_form::key_length;
use crate::enumerate::flats::record::LIMB_BITS;

/// The number of words in each weight of a table entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in super::super) enum Width {
    /// Every weight is below 2^63.
    Narrow = 1,
    /// The weights of a whole level add up to less than 2^112, so two words never overflow.
    Wide = 2,
}

/// The positions of the fields of a table entry. They are the same for all flats of a level.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    pub weight_vector_len: usize,
    /// The number of words in a key.
    pub key_length: usize,
    /// The number of words before the weights.
    header: usize,
}

impl Layout {
    pub fn new(cube: Cube, codimension: usize) -> Self {
        let key_length = key_length(cube);
        Self {
            cube,
            codimension,
            weight_vector_len: Goal::totals(cube.n).weight_vector_len(codimension),
            key_length,
            header: key_length + 1 + codimension * COLUMNS / 4,
        }
    }

    /// The number of words in a table entry of this width.
    #[inline(always)]
    pub fn words(self, width: Width) -> usize {
        self.header + width as usize * self.weight_vector_len
    }

    #[inline(always)]
    pub fn width(self, entry: &[u64]) -> Width {
        if entry[self.key_length] == Width::Narrow as u64 { Width::Narrow } else { Width::Wide }
    }

    /// Whether the table entry has this key. All words are compared, with no early exit.
    #[inline(always)]
    pub fn has_key(self, entry: &[u64], key: &[u64]) -> bool {
        entry[..self.key_length].iter().zip(key).fold(0, |difference, (a, b)| difference | (a ^ b))
            == 0
    }

    #[inline(always)]
    pub fn flat(self, entry: &[u64]) -> Flat {
        let kernel: &[Vector<i16>] = bytemuck::cast_slice(&entry[self.key_length + 1..self.header]);
        Flat { kernel: kernel.iter().copied().collect() }
    }

    /// Replaces the contents of `weight_vector` by the weights of a table entry.
    #[inline(always)]
    pub fn read_weights(self, entry: &[u64], weight_vector: &mut Vec<u128>) {
        let words = &entry[self.header..];
        let join = |&[low, high]: &[u64; 2]| u128::from(high) << 64 | u128::from(low);
        weight_vector.clear();
        match self.width(entry) {
            Width::Narrow => weight_vector.extend(words.iter().map(|&weight| u128::from(weight))),
            Width::Wide => weight_vector.extend(words.as_chunks().0.iter().map(join)),
        }
    }

    /// Writes the key, the width and K to a table entry whose words are all zero.
    pub fn create(self, entry: &mut [u64], key: &[u64], flat: &Flat, width: Width) {
        entry[..key.len()].copy_from_slice(key);
        entry[self.key_length] = width as u64;
        bytemuck::cast_slice_mut(&mut entry[self.key_length + 1..self.header])
            .copy_from_slice(&flat.kernel);
    }

    /// Makes an entry with the given weights and no key, for use outside a hash table.
    pub fn entry(self, flat: &Flat, weight_vector: &[u128]) -> Vec<u64> {
        let fits_narrow = weight_vector.iter().all(|weight| weight >> 63 == 0);
        let width = if fits_narrow { Width::Narrow } else { Width::Wide };
        let mut entry = vec![0; self.words(width)];
        self.create(&mut entry, &[], flat, width);
        for (words, &weight) in
            entry[self.header..].chunks_exact_mut(width as usize).zip(weight_vector)
        {
            words.copy_from_slice(&[weight as u64, (weight >> 64) as u64][..words.len()]);
        }
        entry
    }

    /// Copies a narrow entry into a wide one.
    pub fn widen(self, narrow: &[u64], wide: &mut [u64]) {
        wide[..self.header].copy_from_slice(&narrow[..self.header]);
        wide[self.key_length] = Width::Wide as u64;
        for (words, &weight) in
            wide[self.header..].as_chunks_mut().0.iter_mut().zip(&narrow[self.header..])
        {
            *words = [weight, 0];
        }
    }

    /// Adds `times` a weight vector to a table entry. `limbs` has the lowest limb of every weight, then the next limb
    /// of every weight, and so on.
    ///
    /// If the table entry is narrow, each weight times `times` must be below 2^63, so that the sum fits a word. Returns
    /// true if a narrow weight has reached 2^63. The caller must then widen the table entry.
    #[inline(always)]
    pub(super) fn add(self, entry: &mut [u64], limbs: &[u32], mut times: u128) -> bool {
        let width = self.width(entry);
        let sums = &mut entry[self.header..];
        let mut bits = 0;
        for weight_vector in limbs.chunks_exact(self.weight_vector_len) {
            if width == Width::Narrow {
                for (sum, &limb) in sums.iter_mut().zip(weight_vector) {
                    *sum = sum.wrapping_add(u64::from(limb).wrapping_mul(times as u64));
                    bits |= *sum;
                }
            } else if let Ok(times) = u64::try_from(times) {
                // Here the compiler knows that `times` fits a word, and uses one multiplication for each weight.
                add_wide(sums, weight_vector, times.into());
            } else {
                add_wide(sums, weight_vector, times);
            }
            times <<= LIMB_BITS;
        }
        bits >> 63 != 0
    }
}

/// Adds `times` each limb to the two-word weight at the same position.
#[inline(always)]
fn add_wide(sums: &mut [u64], weight_vector: &[u32], times: u128) {
    for ([low, high], &limb) in sums.as_chunks_mut().0.iter_mut().zip(weight_vector) {
        let sum = (u128::from(*high) << 64 | u128::from(*low))
            .wrapping_add(u128::from(limb).wrapping_mul(times));
        *low = sum as u64;
        *high = (sum >> 64) as u64;
    }
}
