//! Writing the blocks of a level.

use super::packing::{PADDING, TAG, pack, write_number};
use crate::Result;
use crate::enumerate::Sink;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use std::ops::Range;

/// A block ends with the record that takes it past this size.
pub(in super::super) const BLOCK_BYTES: usize = 200_000;

/// A block that is being written.
pub(in super::super) struct BlockWriter {
    goal: Goal,
    block: Vec<u8>,
    /// The packed weights of the next record.
    weights: Vec<u8>,
}

impl BlockWriter {
    pub fn new(goal: Goal) -> Self {
        Self { goal, block: TAG.into(), weights: Vec::new() }
    }

    /// Starts a member of a family. One weight vector must then be added for each of `powers`.
    pub fn add_member(&mut self, member: ZeroOneFlat, powers: Range<usize>) {
        self.weights.extend(member.row.to_le_bytes());
        self.weights.extend([member.column, powers.start as u8, powers.len() as u8]);
    }

    pub fn add_weight_vector(&mut self, weights: &[u128]) -> Result<()> {
        pack(&mut self.weights, weights)
    }

    /// Makes a record of `flat`, and of the weights that were added since the last one.
    pub fn end_record(&mut self, flat: &Flat) -> Result<()> {
        let flat = flat.reduced()?;
        let entries = flat.kernel.iter().flat_map(|form| &form[..self.goal.cube.columns()]);
        // The entries 0, −1, 1, −2, … are stored as 0, 1, 2, 3, ….
        let folded: Vec<_> =
            entries.map(|entry| u128::from((entry << 1 ^ entry >> 15) as u16)).collect();
        pack(&mut self.block, &folded)?;
        write_number(&mut self.block, self.weights.len() as u128);
        self.block.append(&mut self.weights);
        Ok(())
    }

    /// Hands the block to `sink` if it is large enough.
    pub fn flush_if_full(&mut self, sink: &dyn Sink) -> Result<()> {
        if self.block.len() >= BLOCK_BYTES { self.flush(sink) } else { Ok(()) }
    }

    /// Hands the block to `sink` unless it is empty.
    pub fn flush(&mut self, sink: &dyn Sink) -> Result<()> {
        if self.block.len() > TAG.len() { sink.put(self.take_block()) } else { Ok(()) }
    }

    pub fn take_block(&mut self) -> Vec<u8> {
        let block = [&self.block[..], &PADDING].concat();
        self.block.truncate(TAG.len());
        block
    }
}
