//! The table by ones, as numbers and as bars: exact once the run is finished, and taking shape before.

use super::click_ids::ONES_COLUMNS;
use super::watched::{Page, Watched};
use super::wording;
use crate::explorer::theme;
use crate::explorer::widgets::{Bars, Canvas, Column, Entry, SortableTable, columns};
use num_traits::ToPrimitive;
use pivotless::BigUint;
use pivotless::number::{grouped, significant};
use pivotless::run::Status;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

const NOT_YET: &str = "The table begins with the first finished unit of the top level.";

pub struct Row {
    ones: usize,
    /// The matrices in the finished units.
    counted: BigUint,
    /// The matrices that the whole run is expected to find. A finished run has none to expect.
    expected: Option<f64>,
}

impl Row {
    fn height(&self) -> f64 {
        self.counted.to_f64().unwrap_or(f64::MAX)
    }
}

/// The rows of the table so far, by rising number of ones. There are none unless the run counts by ones.
pub fn rows(status: &Status) -> Vec<Row> {
    let result = wording::report(status).map(|report| report.matrices());
    let expected = status.expected_by_ones().filter(|_| result.is_none());
    let table = result.map_or_else(|| status.partial.by_ones.clone(), |matrices| matrices.by_ones);
    let row = |(ones, counted)| {
        let expected = expected.as_ref().and_then(|table| table.get(&ones).copied());
        Row { ones, counted, expected }
    };
    table.into_iter().flatten().map(row).collect()
}

fn sheet(rows: &[Row]) -> SortableTable {
    let mut columns = vec![Column::number("ones")];
    match rows.iter().any(|row| row.expected.is_some()) {
        true => columns.extend([Column::number("counted"), Column::number("expected")]),
        false => columns.push(Column::number("matrices")),
    }
    let entries = |row: &Row| {
        let expected =
            row.expected.map(|expected| Entry::ranked(significant(expected, 3), expected));
        let counted = Entry::ranked(grouped(&row.counted), row.height());
        vec![Entry::ranked(row.ones, row.ones as f64), counted, expected.unwrap_or_default()]
    };
    SortableTable { first_column: ONES_COLUMNS, columns, rows: rows.iter().map(entries).collect() }
}

/// Whether the current page has the numbers beside the bars. The selected row is then the marked bar.
fn shows_numbers(status: &Status, watched: &Watched) -> bool {
    watched.page == Page::Ones || status.result.is_some()
}

/// Turns a click on a bar into the selection of its row, where the numbers are shown.
pub fn select_marked_row(watched: &mut Watched) {
    let Some(status) = watched.status().filter(|status| shows_numbers(status, watched)) else {
        return;
    };
    let rows = rows(status);
    let order = sheet(&rows).order(watched.sort);
    let marked = watched.marked_ones.take();
    if let Some(place) = order.iter().position(|&index| Some(rows[index].ones) == marked) {
        watched.row.index = place;
    }
}

/// Draws the numbers at the left of `area`, and returns the area beside them.
pub fn draw_table(canvas: &mut Canvas, area: Rect, status: &Status, watched: &Watched) -> Rect {
    let rows = rows(status);
    let Some(widest) = rows.iter().map(|row| grouped(&row.counted).len().max(12)).max() else {
        return area;
    };
    let is_exact = status.result.is_some();
    let other_columns = if is_exact { 11 } else { 21 };
    let [left, right] = columns(area, [Length(widest as u16 + other_columns), Fill(1)]);
    let inner = canvas.panel(left, if is_exact { "Exact table" } else { "Table so far" });
    canvas.sheet(inner, sheet(&rows), watched.sort, Some(&watched.row));
    right
}

pub fn draw_bars(canvas: &mut Canvas, area: Rect, status: &Status, watched: &Watched) {
    let rows = rows(status);
    let marked = match shows_numbers(status, watched) {
        true => sheet(&rows).order(watched.sort).get(watched.row.index).map(|&index| &rows[index]),
        false => rows.iter().find(|row| Some(row.ones) == watched.marked_ones),
    };
    let title = match marked {
        _ if status.result.is_some() => "Matrices by ones".into(),
        Some(Row { ones, expected: Some(expected), .. }) if watched.page != Page::Ones => {
            format!("{ones} ones: about {}", significant(*expected, 3))
        }
        _ => "By ones: █ counted, ░ expected".into(),
    };
    let inner = canvas.panel(area, &title);
    if rows.is_empty() {
        return canvas.absence(inner, None, NOT_YET);
    }
    // An invertible matrix has at least n ones, and at least n - 1 zeros.
    let n = status.job.n;
    let heights = |height: fn(&Row) -> f64| -> Vec<f64> {
        let at = |ones| rows.iter().find(|row| row.ones == ones).map_or(0.0, height);
        (n..=n * n - n + 1).map(at).collect()
    };
    let counted = heights(Row::height);
    let expected = heights(|row| row.expected.unwrap_or(0.0));
    let cursor = marked.map(|row| row.ones);
    canvas
        .bars(inner, &Bars { expected: &expected, cursor, ..Bars::new(n, &counted, theme::DATA) });
}
