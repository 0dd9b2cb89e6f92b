//! Packs a list of numbers into few bits, as their common factor, a mask of the non-zero ones, and the quotients.
//!
//! For example, 0, 48, 0, 120 has the factor 24, the mask 0b1010, and the quotients 2 and 5 in three bits each. This
//! suits a weight vector, whose weights all count whole orbits of flats: their common factor makes up most of their
//! size. docs/formats.md, "A block of flats", gives the bytes.

#![allow(unsafe_code)]

use crate::{Error, Result};
use num_integer::Integer;

/// Quotients are unpacked in limbs of this size. Sixteen limbs add up within 32 bits.
pub(in super::super) const LIMB_BITS: u32 = 28;

/// A whole level sums to less than 2^112, so no weight has more bits.
const MAX_BITS: u32 = 112;

/// Starts every block, and names its format. No block of format 1 starts with the first byte.
pub(super) const TAG: [u8; 2] = [0xFF, 2];
/// Ends every block, so that each limb can be read as a whole word.
pub(super) const PADDING: [u8; 8] = [0; 8];

pub(in super::super) fn malformed() -> Error {
    Error::Check("a stored level holds a malformed record".into())
}

/// Appends a number in groups of seven bits, lowest first. The top bit of a byte says that another follows.
pub(super) fn write_number(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Takes a number of [`write_number`] off the front of `bytes`.
#[inline(always)]
pub(super) fn read_number(bytes: &mut &[u8]) -> Result<u128> {
    let mut number = 0;
    for shift in (0..MAX_BITS).step_by(7) {
        let byte = *bytes.split_off_first().ok_or_else(malformed)?;
        number |= u128::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(malformed())
}

/// Appends a packed list.
pub(super) fn pack(bytes: &mut Vec<u8>, numbers: &[u128]) -> Result<()> {
    let largest = numbers.iter().copied().max().unwrap_or(0);
    if largest >> MAX_BITS != 0 {
        return Err(Error::Check(format!("a weight outgrew {MAX_BITS} bits")));
    }
    if largest == 0 {
        bytes.push(0);
        return Ok(());
    }
    let factor = common_factor(numbers, largest);
    let width = divide(largest, factor).0.ilog2() + 1;
    bytes.push(width as u8);
    write_number(bytes, factor);
    for eight in numbers.chunks(8) {
        bytes.push(eight.iter().rev().fold(0, |mask, &number| mask << 1 | u8::from(number != 0)));
    }
    // Fewer than eight bits wait between numbers, so a number of 112 bits fits beside them.
    let mut waiting = 0u128;
    let mut waiting_bits = 0;
    for number in numbers.iter().filter(|&&number| number != 0) {
        waiting |= divide(*number, factor).0 << waiting_bits;
        waiting_bits += width;
        let whole_bytes = waiting_bits / 8;
        let end = bytes.len() + whole_bytes as usize;
        bytes.extend(waiting.to_le_bytes());
        bytes.truncate(end);
        waiting >>= 8 * whole_bytes;
        waiting_bits %= 8;
    }
    if waiting_bits > 0 {
        bytes.push(waiting as u8);
    }
    Ok(())
}

/// The greatest common divisor of `numbers`, of which `first` is one that is not zero.
fn common_factor(numbers: &[u128], first: u128) -> u128 {
    numbers.iter().fold(first, |mut factor, &number| {
        // Euclid's steps are few, since the numbers are small multiples of the result.
        let mut remainder = divide(number, factor).1;
        while remainder != 0 {
            (factor, remainder) = (remainder, divide(factor, remainder).1);
        }
        factor
    })
}

/// The quotient and the remainder. Most weights fit a word, and then that takes one instruction.
#[inline(always)]
fn divide(number: u128, divisor: u128) -> (u128, u128) {
    if (number | divisor) >> 64 != 0 {
        return number.div_rem(&divisor);
    }
    let (quotient, remainder) = (number as u64).div_rem(&(divisor as u64));
    (quotient.into(), remainder.into())
}

/// A list that is still packed. Its number i is Σ_l `factor` · 2^(28·l) · (limb l of quotient i).
pub(in super::super) struct PackedList<'a> {
    pub factor: u128,
    /// The bits of a quotient; 0 if all numbers are zero.
    width: u32,
    length: usize,
    mask: &'a [[u8; 8]],
    /// The quotients, and at least eight more bytes, so that each limb can be read as a whole word.
    quotients: &'a [u8],
}

impl<'a> PackedList<'a> {
    /// Takes a list of `length` numbers off the front of `bytes`, which must go on for eight bytes past it.
    #[inline(always)]
    pub fn read(bytes: &mut &'a [u8], length: usize) -> Result<Self> {
        let width = u32::from(*bytes.split_off_first().ok_or_else(malformed)?);
        if width == 0 {
            return Ok(Self { factor: 0, width, length, mask: &[], quotients: &[] });
        }
        let factor = read_number(bytes)?;
        let mask = bytes.as_chunks().0.get(..length.div_ceil(64)).ok_or_else(malformed)?;
        let mask_bytes = bytes.split_off(..length.div_ceil(8)).ok_or_else(malformed)?;
        let non_zero: u32 = present(mask, length).map(|(_, bits)| bits.count_ones()).sum();
        let size = (non_zero * width).div_ceil(8) as usize;
        let quotients = bytes.get(..size + PADDING.len()).ok_or_else(malformed)?;
        *bytes = &bytes[size..];
        let past_the_end =
            mask_bytes.last().map_or(0, |&last| u32::from(last) >> ((length - 1) % 8 + 1));
        if factor == 0 || factor.ilog2() + width > MAX_BITS || past_the_end != 0 {
            return Err(malformed());
        }
        Ok(Self { factor, width, length, mask, quotients })
    }

    /// A strict upper bound on the numbers of the list.
    #[inline(always)]
    pub fn bound(&self) -> u128 {
        self.factor << self.width
    }

    #[inline(always)]
    pub fn limbs(&self) -> u32 {
        self.width.div_ceil(LIMB_BITS)
    }

    /// Calls `visit` with the index of each non-zero number, and with one limb of its quotient.
    ///
    /// Every index is below the length that the list was read with.
    #[inline(always)]
    pub fn for_each(&self, limb: u32, mut visit: impl FnMut(usize, u32)) {
        assert!(limb < self.limbs());
        let limb_mask = (1 << LIMB_BITS.min(self.width - limb * LIMB_BITS)) - 1;
        let mut bit = (limb * LIMB_BITS) as usize;
        for (first, mut present) in present(self.mask, self.length) {
            while present != 0 {
                debug_assert!(bit / 8 + 8 <= self.quotients.len());
                // SAFETY: only `read` makes a list. It checked that `quotients` holds `width` bits for each set bit of
                // the mask, and eight more bytes. `limb` is below `limbs()`, so `bit` lies within one of those
                // quotients, and the eight bytes from `bit / 8` lie within the slice.
                let word = u64::from_le(unsafe {
                    self.quotients.as_ptr().add(bit / 8).cast::<u64>().read_unaligned()
                });
                visit(
                    first.wrapping_add(present.trailing_zeros() as usize),
                    (word >> (bit % 8)) as u32 & limb_mask,
                );
                present &= present.wrapping_sub(1);
                bit = bit.wrapping_add(self.width as usize);
            }
        }
    }
}

/// The words of the mask of a list of `length` numbers, each with the index of its first number.
#[inline(always)]
fn present(mask: &[[u8; 8]], length: usize) -> impl Iterator<Item = (usize, u64)> {
    mask.iter().enumerate().map(move |(word, &bytes)| {
        let first = word.wrapping_mul(64);
        // The last word overlaps the quotients, so its bits past the end of the list are cleared.
        let in_list = u64::MAX >> first.wrapping_add(64).saturating_sub(length);
        (first, u64::from_le_bytes(bytes) & in_list)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::tests::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn a_list_comes_back_whole(
            quotients in prop::collection::vec(prop_oneof![Just(0), any::<u128>()], 1..140),
            width in 1..=MAX_BITS,
            factor: u128,
        ) {
            let factor = factor.unbounded_shr(128 - MAX_BITS + width).max(1);
            let numbers: Vec<_> = quotients.iter().map(|quotient| (quotient >> (128 - width)) * factor).collect();
            let mut bytes = Vec::new();
            pack(&mut bytes, &numbers).unwrap();
            bytes.extend([0xFF; 8]);

            let mut rest = &bytes[..];
            let packed = PackedList::read(&mut rest, numbers.len()).unwrap();
            let mut unpacked = vec![0; numbers.len()];
            for limb in 0..packed.limbs() {
                let scale = packed.factor << (limb * LIMB_BITS);
                packed.for_each(limb, |index, value| unpacked[index] += scale * u128::from(value));
            }
            prop_assert_eq!(unpacked, numbers);
            prop_assert_eq!(rest.len(), 8);
            prop_assert!(packed.width <= width);
        }
    }
}
