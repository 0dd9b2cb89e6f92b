//! A flat and its weights while they are being added up, as a row of words: key, width, basis, weights.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::normal_form::key_length;
use crate::enumerate::flats::record::LIMB_BITS;

/// The words of each weight of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in super::super) enum Width {
    /// Every weight is below 2^63.
    Narrow = 1,
    /// A level's weights sum to under 2^112, so these never wrap.
    Wide = 2,
}

/// Where the parts of an entry lie, for one level.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    pub weight_vector_len: usize,
    pub key_length: usize,
    /// The words before the weights.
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

    /// The words of an entry.
    #[inline(always)]
    pub fn words(self, width: Width) -> usize {
        self.header + width as usize * self.weight_vector_len
    }

    #[inline(always)]
    pub fn width(self, entry: &[u64]) -> Width {
        if entry[self.key_length] == Width::Narrow as u64 { Width::Narrow } else { Width::Wide }
    }

    /// Compares whole keys.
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

    /// Replaces `plane` by the weights of an entry.
    #[inline(always)]
    pub fn read_weights(self, entry: &[u64], plane: &mut Vec<u128>) {
        let words = &entry[self.header..];
        let join = |&[low, high]: &[u64; 2]| u128::from(high) << 64 | u128::from(low);
        plane.clear();
        match self.width(entry) {
            Width::Narrow => plane.extend(words.iter().map(|&weight| u128::from(weight))),
            Width::Wide => plane.extend(words.as_chunks().0.iter().map(join)),
        }
    }

    /// Starts a zeroed entry.
    pub fn create(self, entry: &mut [u64], key: &[u64], flat: &Flat, width: Width) {
        entry[..key.len()].copy_from_slice(key);
        entry[self.key_length] = width as u64;
        bytemuck::cast_slice_mut(&mut entry[self.key_length + 1..self.header])
            .copy_from_slice(&flat.kernel);
    }

    /// An entry outside any table, with the given weights.
    pub fn entry(self, flat: &Flat, plane: &[u128]) -> Vec<u64> {
        let width =
            if plane.iter().all(|weight| weight >> 63 == 0) { Width::Narrow } else { Width::Wide };
        let mut entry = vec![0; self.words(width)];
        self.create(&mut entry, &[], flat, width);
        for (words, &weight) in entry[self.header..].chunks_exact_mut(width as usize).zip(plane) {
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

    /// Adds `times` the weights in `limbs`, which has a plane for each limb, lowest first.
    ///
    /// In a narrow entry each product must be below 2^63. Returns true if the entry must now be made wide.
    #[inline(always)]
    pub(super) fn add(self, entry: &mut [u64], limbs: &[u32], mut times: u128) -> bool {
        let width = self.width(entry);
        let sums = &mut entry[self.header..];
        let mut bits = 0;
        for plane in limbs.chunks_exact(self.weight_vector_len) {
            if width == Width::Narrow {
                for (sum, &limb) in sums.iter_mut().zip(plane) {
                    *sum = sum.wrapping_add(u64::from(limb).wrapping_mul(times as u64));
                    bits |= *sum;
                }
            } else if let Ok(times) = u64::try_from(times) {
                // Known to fit a word, `times` costs one multiplication for each weight.
                add_wide(sums, plane, times.into());
            } else {
                add_wide(sums, plane, times);
            }
            times <<= LIMB_BITS;
        }
        bits >> 63 != 0
    }
}

#[inline(always)]
fn add_wide(sums: &mut [u64], plane: &[u32], times: u128) {
    for ([low, high], &limb) in sums.as_chunks_mut().0.iter_mut().zip(plane) {
        let sum = (u128::from(*high) << 64 | u128::from(*low))
            .wrapping_add(u128::from(limb).wrapping_mul(times));
        *low = sum as u64;
        *high = (sum >> 64) as u64;
    }
}
