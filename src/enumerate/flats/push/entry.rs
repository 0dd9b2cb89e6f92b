//! A flat and its weights while they are being added up, as a row of words: key, shape, basis, planes.

use crate::Result;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::normal_form::key_length;
use crate::enumerate::flats::subsets::members;
use crate::enumerate::flats::weights::{LIMB_BITS, Weights, plane_length};
use crate::enumerate::{Tally, Work};
use std::ops::Range;

/// One thread's use for the entries of a complete table: it stores or finishes them.
pub(in super::super) trait Drain {
    fn take(&mut self, entries: &[&[u64]], work: &Work) -> Result<()>;

    /// The sums over all that it took.
    fn tally(&self) -> Tally;
}

/// The window of powers of x that an entry has planes for, and how its weights are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) struct Shape {
    pub start: u8,
    pub end: u8,
    /// Two words for each weight. A narrow entry has one, and keeps every weight below 2^63.
    pub wide: bool,
}

impl Shape {
    #[inline(always)]
    pub fn powers(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    /// Its size, in narrow planes.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.powers().len() << usize::from(self.wide)
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            wide: self.wide | other.wide,
        }
    }
}

/// μ times the planes that a parent passed to one child.
pub(super) struct Addend<'a> {
    /// μ by power of x, and the powers at which it is not zero.
    pub rows: &'a Vector<u16>,
    pub present: u16,
    /// The powers of the planes.
    pub powers: Range<usize>,
    pub limbs: &'a [u64],
}

/// Where the parts of an entry lie, for one level.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    pub plane_length: usize,
    pub key_length: usize,
    header: usize,
}

impl Layout {
    pub fn new(cube: Cube, codimension: usize) -> Self {
        let (key_length, plane_length) = (key_length(cube), plane_length(cube, codimension));
        Self {
            cube,
            codimension,
            plane_length,
            key_length,
            header: key_length + 1 + codimension * COLUMNS / 4,
        }
    }

    /// The words of an entry of this [`Shape::size`].
    #[inline(always)]
    pub fn words(self, size: usize) -> usize {
        self.header + size * self.plane_length
    }

    #[inline(always)]
    pub fn shape(self, entry: &[u64]) -> Shape {
        let [start, end, wide, ..] = entry[self.key_length].to_le_bytes();
        Shape { start, end, wide: wide != 0 }
    }

    /// Compares whole keys.
    #[inline(always)]
    pub fn has_key(self, entry: &[u64], key: &[u64]) -> bool {
        entry[..self.key_length].iter().zip(key).fold(0, |difference, (a, b)| difference | (a ^ b))
            == 0
    }

    fn set_shape(self, entry: &mut [u64], shape: Shape) {
        entry[self.key_length] =
            u64::from_le_bytes([shape.start, shape.end, shape.wide.into(), 0, 0, 0, 0, 0]);
    }

    #[inline(always)]
    pub fn kernel(self, entry: &[u64]) -> &[Vector<i16>] {
        bytemuck::cast_slice(&entry[self.key_length + 1..self.header])
    }

    #[inline(always)]
    pub fn flat(self, entry: &[u64]) -> Flat {
        Flat { kernel: self.kernel(entry).iter().copied().collect() }
    }

    #[inline(always)]
    pub fn weights(self, entry: &[u64]) -> Weights<'_> {
        let shape = self.shape(entry);
        Weights {
            powers: shape.powers(),
            wide: shape.wide,
            plane_length: self.plane_length,
            words: &entry[self.header..],
        }
    }

    /// Starts a zeroed entry.
    pub fn create(self, entry: &mut [u64], key: &[u64], flat: &Flat, shape: Shape) {
        entry[..key.len()].copy_from_slice(key);
        self.set_shape(entry, shape);
        bytemuck::cast_slice_mut(&mut entry[self.key_length + 1..self.header])
            .copy_from_slice(&flat.kernel);
    }

    /// An entry outside any table, with the given weights, plane by plane.
    pub fn entry(
        self,
        flat: &Flat,
        shape: Shape,
        weights: impl IntoIterator<Item = u128>,
    ) -> Vec<u64> {
        let mut entry = vec![0; self.words(shape.size())];
        self.create(&mut entry, &[], flat, shape);
        for (words, weight) in
            entry[self.header..].chunks_exact_mut(1 << usize::from(shape.wide)).zip(weights)
        {
            words.copy_from_slice(&[weight as u64, (weight >> 64) as u64][..words.len()]);
        }
        entry
    }

    /// Copies `old` into a zeroed entry of a shape that covers its own.
    pub fn grow(self, entry: &mut [u64], old: &[u64], shape: Shape) {
        let (before, (header, planes)) = (self.shape(old), old.split_at(self.header));
        entry[..self.header].copy_from_slice(header);
        self.set_shape(entry, shape);
        let target = &mut entry[self.words(Shape { end: before.start, ..shape }.size())..];
        if shape.wide == before.wide {
            target[..planes.len()].copy_from_slice(planes);
        } else {
            target
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(planes)
                .for_each(|(pair, &weight)| *pair = [weight, 0]);
        }
    }

    /// Adds to an entry whose shape covers the addend's; in a narrow one, less than 2^63 to each weight.
    /// Returns true if the entry must now be made wide. A level's weights sum to under 2^112, so wide ones never wrap.
    #[inline(always)]
    pub(super) fn add(self, entry: &mut [u64], addend: &Addend) -> bool {
        let (low, high) = addend.limbs.split_at(addend.powers.len() * self.plane_length);
        let (shape, mut bits) = (self.shape(entry), 0);
        for power in members(addend.present) {
            let times = u64::from(addend.rows[power]);
            let skipped =
                (addend.powers.start + power - usize::from(shape.start)) << usize::from(shape.wide);
            let sums = &mut entry[self.words(skipped)..];
            if shape.wide {
                add_wide(sums, low, times, 0);
                add_wide(sums, high, times, LIMB_BITS);
            } else {
                for (sum, limb) in sums.iter_mut().zip(low) {
                    *sum = sum.wrapping_add(limb.wrapping_mul(times));
                    bits |= *sum;
                }
            }
        }
        bits >> 63 != 0
    }
}

#[inline(always)]
fn add_wide(sums: &mut [u64], limbs: &[u64], times: u64, shift: u32) {
    for ([low, high], &limb) in sums.as_chunks_mut().0.iter_mut().zip(limbs) {
        let term = u128::from(limb).wrapping_mul(times.into()) << shift;
        let (sum, carry) = low.overflowing_add(term as u64);
        (*low, *high) = (sum, high.wrapping_add((term >> 64) as u64).wrapping_add(carry.into()));
    }
}
