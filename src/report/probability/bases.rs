//! Which tables a bound can start from. No size but the paper's is written here, so a table that is added to
//! `assets/counts.jsonl` is used at once.

use crate::Result;
use crate::probability::{Counts, PAPER_BASE, Probability};
use crate::tables::Tables;

/// Some tables, and the size among them that is used unless another is asked for.
#[derive(Clone, Copy)]
pub(super) struct Bases<'a> {
    pub tables: &'a Tables,
    pub default: usize,
}

impl Bases<'_> {
    pub fn built_in() -> Self {
        Self { tables: Tables::counted(), default: PAPER_BASE }
    }

    /// The largest size whose table gives N_n(p). At p = 1/2 the total N_n is enough, and no table by ones is needed.
    pub fn largest_for(self, p: &Probability) -> usize {
        if *p == Probability::half() {
            self.tables.largest_total()
        } else {
            self.tables.largest_by_ones()
        }
    }

    pub fn counts(self, size: usize) -> Result<Counts> {
        Counts::from_tables(self.tables, size)
    }
}
