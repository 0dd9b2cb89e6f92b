//! A short table that is held whole, so that a click on any header can sort it.

use super::canvas::Canvas;
use super::sort::Sort;
use super::table::{Column, Cursor};
use ratatui::layout::Rect;

/// One cell of a sortable table. Cells sort by their rank, and then by their text.
#[derive(Default)]
pub struct Entry {
    text: String,
    rank: f64,
}

impl Entry {
    pub fn text(text: impl ToString) -> Self {
        Self::ranked(text, 0.0)
    }

    pub fn ranked(text: impl ToString, rank: f64) -> Self {
        Self { text: text.to_string(), rank }
    }
}

pub struct SortableTable {
    /// The number by which the screen knows the first column. The others follow it.
    pub first_column: usize,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Entry>>,
}

impl SortableTable {
    /// The indices of the rows as `sort` orders them. A sort by a column of another table leaves them as they are.
    pub fn order(&self, sort: Sort) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.rows.len()).collect();
        if (self.first_column..self.first_column + self.columns.len()).contains(&sort.column) {
            sort.arrange(&mut order, |column, &first, &second| {
                let first = &self.rows[first][column - self.first_column];
                let second = &self.rows[second][column - self.first_column];
                first.rank.total_cmp(&second.rank).then_with(|| first.text.cmp(&second.text))
            });
        }
        order
    }
}

impl Canvas<'_> {
    pub fn sheet(&mut self, area: Rect, sheet: SortableTable, sort: Sort, cursor: Option<&Cursor>) {
        let order = sheet.order(sort);
        let numbered = sheet.columns.into_iter().zip(sheet.first_column..);
        let columns: Vec<_> =
            numbered.map(|(column, number)| column.sortable(number, sort)).collect();
        self.table(area, &columns, (order.len(), cursor), |row| {
            sheet.rows[order[row]].iter().map(|entry| entry.text.clone()).collect()
        });
    }
}
