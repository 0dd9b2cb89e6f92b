//! The stored form of flats. docs/entries.md, "Stored flats", defines it.
//!
//! A run that is resumed mixes old blocks with new ones. So the version covers all that decides a block's bytes: the
//! encoding, the fingerprint, the choice of symmetries, and where a block ends.

use super::cube::Cube;
use super::flat::{Flat, Weights};
use super::integer::Int;
use super::span::Span;
use crate::enumerate::invertible::WeightSums;
use crate::enumerate::{Sink, Tally};
use crate::{BigInt, BigUint, Error, Result};
use num_traits::Signed;

/// The first byte of every block.
const VERSION: u8 = 1;
/// A block ends after this many flats, as soon as the fingerprint changes.
const FLATS: usize = 64;

/// Splits flats, which come in the order of their fingerprints, into blocks.
///
/// Symmetric flats have one fingerprint, and so share a block. That makes the sum over a block divisible by n!.
pub(super) struct BlockWriter<'a> {
    cube: &'a Cube,
    rank: usize,
    sink: &'a dyn Sink,
    block: Vec<u8>,
    flats_in_block: usize,
    last_fingerprint: u32,
    tally: Tally,
}

impl<'a> BlockWriter<'a> {
    pub fn new(cube: &'a Cube, rank: usize, sink: &'a dyn Sink) -> Self {
        Self {
            cube,
            rank,
            sink,
            block: vec![VERSION],
            flats_in_block: 0,
            last_fingerprint: 0,
            tally: Tally { weights: WeightSums::default().into_weights(), ..Tally::default() },
        }
    }

    /// Appends a flat, whose minors are encoded already.
    pub fn write(&mut self, fingerprint: u32, minors: &[u8], weights: &Weights) -> Result<()> {
        if self.flats_in_block >= FLATS && fingerprint != self.last_fingerprint {
            self.end_block()?;
        }
        self.block.extend(minors);
        self.block.extend(encode(&weights.strong));
        put(&weights.independent, &mut self.block);
        self.flats_in_block += 1;
        self.last_fingerprint = fingerprint;
        let weights = weights.sums().into_weights();
        self.tally.merge(&Tally { items: 1, weights, ..Tally::default() });
        Ok(())
    }

    /// Returns the number of flats, and the sums of their weights. `grown` is the weight of their lists of rows with one
    /// more independent row.
    pub fn finish(mut self, grown: BigUint) -> Result<Tally> {
        if self.flats_in_block > 0 {
            self.end_block()?;
        }
        let sums = WeightSums::of(&self.tally);
        self.cube.row_orders(self.rank).check_weights(self.rank, &sums.invertible)?;
        // The top level finishes the last stored flats as they are, and adds no row to them first.
        let predicted = if self.rank + 3 == self.cube.n { sums.invertible.clone() } else { grown };
        Ok(Tally { weights: WeightSums { predicted, ..sums }.into_weights(), ..self.tally })
    }

    fn end_block(&mut self) -> Result<()> {
        self.flats_in_block = 0;
        let mut block = std::mem::replace(&mut self.block, vec![VERSION]);
        block.shrink_to_fit();
        self.sink.put(block)
    }
}

/// The flats of a block.
pub(super) fn read(cube: &Cube, rank: usize, block: &[u8]) -> Result<Vec<Flat>> {
    let malformed = || Error::Check(format!("a stored block does not hold flats of rank {rank}"));
    let (&version, mut bytes) = block.split_first().ok_or_else(malformed)?;
    if version != VERSION {
        return Err(Error::Input(format!(
            "the stored flats have version {version}, and this release reads version {VERSION}"
        )));
    }
    let mut flats = Vec::new();
    while !bytes.is_empty() {
        flats.push(take_flat(cube, rank, &mut bytes).ok_or_else(malformed)?);
    }
    Ok(flats)
}

fn take_flat(cube: &Cube, rank: usize, bytes: &mut &[u8]) -> Option<Flat> {
    let mut one_for_each_set =
        || cube.sets(rank).iter().map(|_| take(bytes)).collect::<Option<Vec<_>>>();
    let minors = one_for_each_set()?;
    let strong = one_for_each_set()?;
    let independent = take(bytes)?;
    if minors.iter().all(Int::is_zero) || strong.iter().chain([&independent]).any(Int::is_negative)
    {
        return None;
    }
    Some(Flat { span: Span { rank, minors }, weights: Weights { strong, independent } })
}

/// Some integers, one after the other.
pub(super) fn encode(integers: &[Int]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(integers.len() + 8);
    integers.iter().for_each(|integer| put(integer, &mut bytes));
    bytes
}

/// Folds 0, −1, 1, −2, … onto 0, 1, 2, 3, …, and writes that in base 128 from the lowest digit. Each byte but the last
/// has its top bit set.
fn put(integer: &Int, bytes: &mut Vec<u8>) {
    match integer {
        Int::Small(value) => {
            let mut folded = (value << 1 ^ value >> 63) as u64;
            while folded >= 128 {
                bytes.push(folded as u8 | 128);
                folded >>= 7;
            }
            bytes.push(folded as u8);
        }
        Int::Big(value) => {
            let folded = (value.magnitude() << 1u8) - u8::from(value.is_negative());
            let digits = folded.to_radix_le(128);
            let last = digits.len() - 1;
            bytes.extend(digits[..last].iter().map(|digit| digit | 128));
            bytes.push(digits[last]);
        }
    }
}

fn take(bytes: &mut &[u8]) -> Option<Int> {
    let length = bytes.iter().position(|&byte| byte < 128)? + 1;
    let digits = bytes.split_off(..length)?.iter().map(|byte| byte & 127);
    if length <= 9 {
        let folded = digits.rev().fold(0, |sum, digit| sum << 7 | i64::from(digit));
        return Some(Int::Small(folded >> 1 ^ -(folded & 1)));
    }
    let folded = BigUint::from_radix_le(&digits.collect::<Vec<_>>(), 128)?;
    let half = BigInt::from(&folded >> 1u8);
    Some(if folded.bit(0) { !half } else { half }.into())
}
