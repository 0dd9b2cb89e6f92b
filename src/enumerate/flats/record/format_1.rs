//! Converts blocks of format 1 to the current format as they are read, so that the kernels know only one format.
//!
//! In a count by ones, a record of format 1 is a single 0/1 flat. It becomes a family in which one member has weights.

use super::packing::{PADDING, malformed};
use super::write::BlockWriter;
use crate::Result;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::{Basis, Flat, LARGEST_ENTRY, Vector};
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;

/// The most bytes of a weight.
const MAX_WEIGHT_BYTES: usize = 14;

pub(super) fn upgrade(mut block: &[u8], goal: Goal, codimension: usize) -> Result<Vec<u8>> {
    let mut writer = BlockWriter::new(goal);
    while block != PADDING {
        // The last four bytes of the header are D, which is computed again.
        let (&[first_power, power_count, width, ..], rest) =
            block.split_first_chunk::<7>().ok_or_else(malformed)?;
        block = rest;
        let first_power = usize::from(first_power);
        let powers = first_power..first_power + usize::from(power_count);
        let width = usize::from(width);
        let max_powers =
            if goal.by_ones { goal.cube.n * (goal.cube.n - codimension) + 1 } else { 1 };
        if powers.is_empty() || powers.end > max_powers || !(1..=MAX_WEIGHT_BYTES).contains(&width)
        {
            return Err(malformed());
        }

        let mut kernel = Basis::new();
        for _ in 0..codimension {
            kernel.push(read_form(&mut block, goal)?);
        }
        if goal.by_ones {
            writer.add_member(ZeroOneFlat { row: 0, column: goal.cube.n as u8 }, powers.clone());
        }
        for _ in powers {
            let bytes = block
                .split_off(..width * goal.weight_vector_len(codimension))
                .ok_or_else(malformed)?;
            let weight = |bytes: &[u8]| {
                bytes.iter().rev().fold(0, |high, &byte| high << 8 | u128::from(byte))
            };
            writer.add_weight_vector(&bytes.chunks(width).map(weight).collect::<Vec<_>>())?;
        }
        writer.end_record(&Flat { kernel })?;
    }
    Ok(writer.take_block())
}

/// Reads a row of K, and skips the row of adj(G)·K that follows it.
fn read_form(block: &mut &[u8], goal: Goal) -> Result<Vector<i16>> {
    let columns = goal.ordered_columns();
    let bytes = block.split_off(..6 * columns).ok_or_else(malformed)?;
    let mut form = [0; COLUMNS];
    for (entry, &bytes) in form[..columns].iter_mut().zip(bytes.as_chunks().0) {
        *entry = i16::from_le_bytes(bytes);
    }
    if form.iter().any(|entry| u32::from(entry.unsigned_abs()) > LARGEST_ENTRY) {
        return Err(malformed());
    }
    if goal.by_ones {
        // One more column, which makes the sum zero, turns a 0/1 flat into a ±1 flat through row 0.
        form[columns] = -form.iter().sum::<i16>();
    }
    Ok(form)
}
