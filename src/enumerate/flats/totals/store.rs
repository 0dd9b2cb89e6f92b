//! Writes the table entries of a level below the top as blocks, and adds up the sums that check the level.

use super::check_sums::CheckSums;
use super::entry::Layout;
use crate::Result;
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::record::BlockWriter;
use crate::enumerate::flats::threads::Consumer;
use crate::enumerate::{Tally, Work};

pub(super) struct Store(pub Layout);

impl Consumer<&[u64]> for Store {
    const AT_ONCE: usize = 256;

    fn consume(&mut self, entries: &[&[u64]], work: &Work) -> Result<Tally> {
        let Self(layout) = *self;
        let mut writer = BlockWriter::new(Goal::totals(layout.cube.n));
        let mut weight_vector = Vec::new();
        let mut check = CheckSums::default();
        for entry in entries {
            layout.read_weights(entry, &mut weight_vector);
            let flat = layout.flat(entry);
            let rows_outside = layout.cube.rows() - flat.rows_inside(layout.cube).len();
            check.add(&weight_vector, rows_outside);
            writer.add_weight_vector(&weight_vector)?;
            writer.end_record(&flat)?;
            writer.flush_if_full(work.sink)?;
        }
        writer.flush(work.sink)?;
        Ok(Tally { items: entries.len() as u64, weights: check.into_weights(), ..Tally::default() })
    }
}
