//! A sheet of a workbook as text, so that the readers of tables can take it. Row k becomes line k.

use super::budget::Budget;
use super::xml::damaged;
use super::{Content, Part};
use crate::read::Result;
use itertools::Itertools;
use std::collections::BTreeSet;
use std::iter::repeat_n;
use std::ops::Range;

/// Stands for a date or a time. A workbook stores one as a number, which must not pass for an entry.
pub(super) const DATE: &str = "a date";

#[derive(Default)]
pub(super) struct Sheet {
    text: String,
    /// The row and the column, from 0, of the cell that was written last.
    last: Option<(usize, usize)>,
    /// The hidden columns, from 0 and in order.
    pub hidden_columns: Vec<Range<usize>>,
    /// Whether the row that is being written is hidden.
    pub is_row_hidden: bool,
    /// The hidden rows and columns that hold cells, from 1.
    hidden: BTreeSet<(&'static str, usize)>,
}

impl Sheet {
    /// Writes a cell. They must come row by row, and from left to right.
    pub fn put(&mut self, place: (usize, usize), cell: &str, budget: &mut Budget) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        if self.last.is_some_and(|last| place <= last) {
            return Err(damaged("its cells are out of order"));
        }
        let (row, column) = place;
        let (last_row, last_column) = self.last.replace(place).unwrap_or_default();
        let line_ends = row - last_row;
        let tabs = if line_ends == 0 { column - last_column } else { column };
        budget.spend(line_ends.saturating_add(tabs).saturating_add(cell.len()))?;
        self.text.extend(repeat_n('\n', line_ends).chain(repeat_n('\t', tabs)));
        self.text += &cell.replace(['\t', '\n', '\r', '"'], " ");
        let next = self.hidden_columns.partition_point(|range| range.end <= column);
        if self.hidden_columns.get(next).is_some_and(|range| range.contains(&column)) {
            self.hidden.insert(("column", column + 1));
        }
        self.hidden.extend(self.is_row_hidden.then_some(("row", row + 1)));
        Ok(())
    }

    /// The sheet under its name, unless it is empty.
    pub fn into_part(self, name: String) -> Option<Part<'static>> {
        self.last?;
        let mut lines = self.hidden.iter().map(|(kind, number)| format!("{kind} {number}"));
        let hidden = lines.by_ref().take(12).join(", ") + lines.next().map_or("", |_| ", …");
        Some(Part { name: Some(name), content: Content::Sheet { text: self.text + "\n", hidden } })
    }
}

/// A stored number as a cell. Its point is a decimal point, so `1.234` gets a zero and cannot be taken for 1234.
pub(super) fn number(stored: &str) -> String {
    let has_three_places =
        |(_, places): (&str, &str)| places.len() == 3 && places.parse::<u16>().is_ok();
    let padding = if stored.split_once('.').is_some_and(has_three_places) { "0" } else { "" };
    format!("{stored}{padding}")
}
