//! Writes the families of a level below the top to blocks, from which the next level is pushed.
//!
//! Each family is one record, whose bytes `record/` defines. The weights are also added up by power of x, for the check
//! of the level in docs/method.md, "Checks in every run".

use super::entry::{Entry, Layout};
use super::family::POWERS;
use crate::Result;
use crate::enumerate::flats::checks::add_to_check;
use crate::enumerate::flats::record::BlockWriter;
use crate::enumerate::flats::threads::Consumer;
use crate::enumerate::{Tally, Work};
use num_bigint::BigUint;
use std::sync::Arc;

/// Stores families of this layout. Its tally has the number of their members, and their check sums.
pub(super) struct Store(pub Layout);

impl Consumer<Arc<Entry<'_>>> for Store {
    const AT_ONCE: usize = 32;

    fn consume(&mut self, entries: &[Arc<Entry<'_>>], work: &Work) -> Result<Tally> {
        let Self(layout) = *self;
        let mut writer = BlockWriter::new(layout.goal());
        let mut weight_vector = Vec::new();
        let mut check = [0; POWERS];
        let mut items = 0;
        for entry in entries {
            let weights = entry.weights();
            for member in &entry.family.members {
                writer.add_member(member.zero_one_flat, member.powers());
                for (number, power) in (member.first_weight_vector as usize..).zip(member.powers())
                {
                    weights.read(layout, number, &mut weight_vector);
                    add_to_check(&mut check[power], &weight_vector);
                    writer.add_weight_vector(&weight_vector)?;
                }
                items += 1;
            }
            writer.end_record(&entry.family.flat)?;
            writer.flush_if_full(work.sink)?;
        }
        writer.flush(work.sink)?;
        Ok(Tally { items, weights: check.map(BigUint::from).into(), ..Tally::default() })
    }
}
