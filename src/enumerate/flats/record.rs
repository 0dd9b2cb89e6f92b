//! A flat with its weights as bytes. A block is a row of records and then eight zeros; see docs/formats.md.

use super::cube::{COLUMNS, Cube};
use super::flat::{Basis, Flat, Gram};
use super::weights::{LIMB_BITS, Limbs, plane_length};
use crate::{Error, Result};
use std::ops::Range;

const HEADER: usize = 7;
const LIMB_BYTES: usize = LIMB_BITS as usize / 8;

/// Ends every block, so that each limb can be read as a whole word.
pub(super) const PADDING: [u8; 8] = [0; 8];

/// The size of a record with `terms` planes of `width`-byte weights.
pub(super) fn size(cube: Cube, codimension: usize, terms: usize, width: usize) -> usize {
    HEADER + 6 * codimension * cube.columns() + terms * plane_length(cube, codimension) * width
}

/// `weights` are the planes of `powers`, one after another.
pub(super) fn write(
    block: &mut Vec<u8>,
    cube: Cube,
    flat: &Flat,
    powers: Range<usize>,
    weights: &[u128],
) -> Result<()> {
    let flat = flat.reduced()?;
    let gram = flat.gram()?;
    let width = (weights.iter().fold(1, |bits, weight| bits | weight).ilog2() / 8 + 1) as usize;
    if width > 2 * LIMB_BYTES {
        return Err(Error::Check("a weight outgrew 112 bits".into()));
    }
    block.extend([powers.start as u8, powers.len() as u8, width as u8]);
    block.extend(gram.determinant.to_le_bytes());
    for (form, dual) in flat.kernel.iter().zip(&gram.dual) {
        form[..cube.columns()].iter().for_each(|entry| block.extend(entry.to_le_bytes()));
        dual[..cube.columns()].iter().for_each(|entry| block.extend(entry.to_le_bytes()));
    }
    for weight in weights {
        block.extend_from_slice(&weight.to_le_bytes());
        block.truncate(block.len() - (16 - width));
    }
    Ok(())
}

/// A record whose weights are still packed: a bucket may not need them.
pub(super) struct Record<'a> {
    pub flat: Flat,
    pub gram: Gram,
    first_power: usize,
    terms: usize,
    width: usize,
    /// The weights, and the rest of the block.
    packed: &'a [u8],
}

impl<'a> Record<'a> {
    /// Takes the next record off a block.
    #[inline(always)]
    pub fn read(block: &mut &'a [u8], cube: Cube, codimension: usize) -> Result<Option<Self>> {
        if *block == PADDING {
            return Ok(None);
        }
        let malformed = || Error::Check("a stored level holds a malformed record".into());
        let (&[first_power, terms, width, determinant @ ..], mut bytes) =
            block.split_first_chunk::<HEADER>().ok_or_else(malformed)?;
        let [first_power, terms, width] = [first_power, terms, width].map(usize::from);
        let determinant = u32::from_le_bytes(determinant);
        let possible = (1..=2 * LIMB_BYTES).contains(&width)
            && (1..=cube.largest_gram_determinant(codimension)).contains(&(determinant as usize))
            && terms > 0
            && first_power + terms <= cube.n * (cube.n - codimension) + 1;
        let rest = block.get(size(cube, codimension, terms, width)..);
        *block =
            rest.filter(|rest| possible && rest.len() >= PADDING.len()).ok_or_else(malformed)?;

        let (mut kernel, mut dual) = (Basis::new(), Basis::new());
        for _ in 0..codimension {
            kernel.push(take_vector(&mut bytes, cube, i16::from_le_bytes));
            dual.push(take_vector(&mut bytes, cube, i32::from_le_bytes));
        }
        Ok(Some(Self {
            flat: Flat { kernel },
            gram: Gram { determinant, dual },
            first_power,
            terms,
            width,
            packed: bytes,
        }))
    }

    #[inline(always)]
    pub fn unpack(&self, plane_length: usize, limbs: &mut Limbs) {
        limbs.powers = self.first_power..self.first_power + self.terms;
        limbs.values.clear();
        for offset in (0..self.width).step_by(LIMB_BYTES) {
            let mask = u64::MAX >> (64 - 8 * LIMB_BYTES.min(self.width - offset));
            let limb = |index: usize| {
                self.packed[index * self.width + offset..]
                    .first_chunk()
                    .map_or(0, |&word| u64::from_le_bytes(word) & mask)
            };
            limbs.values.extend((0..self.terms * plane_length).map(limb));
        }
        let low_bits = limbs.values.iter().fold(1, |bits, limb| bits | limb).ilog2() + 1;
        limbs.bits = if self.width > LIMB_BYTES { u128::BITS } else { low_bits };
    }
}

#[inline(always)]
fn take_vector<T: Copy + Default, const N: usize>(
    bytes: &mut &[u8],
    cube: Cube,
    read: impl Fn([u8; N]) -> T,
) -> [T; COLUMNS] {
    let (entries, rest) = bytes.split_at(N * cube.columns());
    *bytes = rest;
    let mut vector = [T::default(); COLUMNS];
    vector.iter_mut().zip(entries.as_chunks().0).for_each(|(entry, &chunk)| *entry = read(chunk));
    vector
}
