//! Storing the families of a level below the top.

use super::entry::{Entry, Layout};
use super::family::POWERS;
use crate::Result;
use crate::enumerate::flats::checks::add_to_check;
use crate::enumerate::flats::record::BlockWriter;
use crate::enumerate::flats::threads::Consumer;
use crate::enumerate::{Tally, Work};
use num_bigint::BigUint;
use std::sync::Arc;

pub(super) struct Store(pub Layout);

impl Consumer<Arc<Entry<'_>>> for Store {
    const AT_ONCE: usize = 32;

    fn consume(&mut self, entries: &[Arc<Entry<'_>>], work: &Work) -> Result<Tally> {
        let Self(layout) = *self;
        let mut writer = BlockWriter::new(layout.goal());
        let mut plane = Vec::new();
        let mut check = [0; POWERS];
        let mut items = 0;
        for entry in entries {
            let weights = entry.weights();
            for member in &entry.family.members {
                writer.add_member(member.relative, member.powers());
                for (number, power) in (member.first_plane as usize..).zip(member.powers()) {
                    weights.read(layout, number, &mut plane);
                    add_to_check(&mut check[power], &plane);
                    writer.add_weight_vector(&plane)?;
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
