//! Reads the records of a block. The flat of a record is unpacked at once, and its weights only when they are needed.

use super::format_1;
use super::packing::{PADDING, PackedList, TAG, malformed, read_number};
use crate::Result;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::{Basis, Flat, Gram, LARGEST_ENTRY};
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::Lanes;
use std::borrow::Cow;
use std::ops::Range;

/// A block of flats of the given codimension, in the current format, whichever format it was stored in.
pub(in super::super) fn in_current_format(
    bytes: Cow<'_, [u8]>,
    goal: Goal,
    codimension: usize,
) -> Result<Cow<'_, [u8]>> {
    if bytes.starts_with(&TAG) {
        Ok(bytes)
    } else {
        format_1::upgrade(&bytes, goal, codimension).map(Cow::Owned)
    }
}

/// The records of a block that [`in_current_format`] gave.
pub(in super::super) struct Records<'a> {
    goal: Goal,
    codimension: usize,
    rest: &'a [u8],
}

/// A flat whose weights are still packed, since a bucket may not need them.
pub(in super::super) struct Record<'a> {
    pub flat: Flat,
    pub gram: Gram,
    pub weights: StoredWeights<'a>,
}

impl<'a> Records<'a> {
    pub fn new(block: &'a [u8], goal: Goal, codimension: usize) -> Self {
        Self { goal, codimension, rest: block.strip_prefix(&TAG).unwrap_or_default() }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Record<'a>>> {
        if self.rest == PADDING {
            return Ok(None);
        }
        let flat = self.read_flat()?;
        let size = usize::try_from(read_number(&mut self.rest)?).map_err(|_| malformed())?;
        let bytes = self.rest.get(..size.saturating_add(PADDING.len())).ok_or_else(malformed)?;
        self.rest = &self.rest[size..];

        let gram = flat.gram()?;
        if gram.determinant as usize > self.goal.cube.largest_gram_determinant(self.codimension) {
            return Err(malformed());
        }
        Ok(Some(Record { flat, gram, weights: StoredWeights { goal: self.goal, bytes } }))
    }

    #[inline(always)]
    fn read_flat(&mut self) -> Result<Flat> {
        let columns = self.goal.cube.columns();
        let packed = PackedList::read(&mut self.rest, self.codimension * columns)?;
        if packed.bound() > 4 * u128::from(LARGEST_ENTRY + 1) {
            return Err(malformed());
        }
        // The entries 0, −1, 1, −2, … are stored as 0, 1, 2, 3, ….
        let mut folded = Lanes::<u16, { COLUMNS * COLUMNS }>::splat(0);
        for limb in 0..packed.limbs() {
            packed.for_each(limb, |index, value| {
                folded.0[index] = (value * packed.factor as u32) as u16
            });
        }
        let entries =
            folded.map(|folded| (folded >> 1) as i16 ^ ((folded & 1) as i16).wrapping_neg()).0;
        if u32::from(entries.iter().fold(0, |bits, entry| bits | entry.unsigned_abs()))
            > LARGEST_ENTRY
        {
            return Err(malformed());
        }
        let mut kernel = Basis::new();
        for a in 0..self.codimension {
            let form = &entries[a * columns..][..COLUMNS];
            kernel.push(Lanes::from_fn(|j| if j < columns { form[j] } else { 0 }).0);
        }
        Ok(Flat { kernel })
    }
}

/// The packed weights of a record. For totals they are one weight vector. By ones they are a list of members, each
/// followed by its weight vectors.
pub(in super::super) struct StoredWeights<'a> {
    goal: Goal,
    /// The weights that have not been read yet, and eight more bytes.
    bytes: &'a [u8],
}

impl<'a> StoredWeights<'a> {
    /// Whether all have been read.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.bytes.len() == PADDING.len()
    }

    /// Reads the next member, and the powers of x of the weight vectors that follow it.
    #[inline(always)]
    pub fn next_member(&mut self) -> Result<Option<(ZeroOneFlat, Range<usize>)>> {
        if self.is_empty() {
            return Ok(None);
        }
        let (&[low, high, column, first_power, power_count], rest) =
            self.bytes.split_first_chunk().ok_or_else(malformed)?;
        self.bytes = rest;
        let member = ZeroOneFlat { row: u16::from_le_bytes([low, high]), column };
        if usize::from(member.row) >= self.goal.cube.rows()
            || usize::from(column) >= self.goal.cube.columns()
        {
            return Err(malformed());
        }
        let first_power = usize::from(first_power);
        Ok(Some((member, first_power..first_power + usize::from(power_count))))
    }

    #[inline(always)]
    pub fn next_weight_vector(&mut self, length: usize) -> Result<PackedList<'a>> {
        PackedList::read(&mut self.bytes, length)
    }
}
