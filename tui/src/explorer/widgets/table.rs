//! A table of any length. Only the rows on show are ever formatted.

use super::{Canvas, Target};
use crate::explorer::keys::stepped;
use crate::explorer::theme;
use ratatui::layout::Rect;
use ratatui::text::Span;
use std::cell::Cell;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

pub struct Column {
    name: String,
    numeric: bool,
    optional: bool,
}

impl Column {
    pub fn text(name: impl Into<String>) -> Self {
        Self { name: name.into(), numeric: false, optional: false }
    }

    pub fn number(name: impl Into<String>) -> Self {
        Self { numeric: true, ..Self::text(name) }
    }

    /// Left out if the table is too wide, the last such column first.
    pub fn optional(self) -> Self {
        Self { optional: true, ..self }
    }
}

/// The selected row. Drawing keeps it in view.
#[derive(Default)]
pub struct Cursor {
    pub index: usize,
    /// Set while the keys act on something else.
    pub hidden: bool,
    top: Cell<usize>,
}

impl Cursor {
    pub fn step(&mut self, step: i64, length: usize) {
        self.index = stepped(self.index, step, 0..=length.saturating_sub(1));
    }

    fn window(&self, length: usize, height: usize) -> Range<usize> {
        let top = self.top.get().max((self.index + 1).saturating_sub(height)).min(self.index);
        self.top.set(top.min(length.saturating_sub(height)));
        self.top.get()..length.min(self.top.get() + height)
    }
}

impl Canvas<'_> {
    /// A table of `length` rows. A scroll bar goes on the border of the panel around `area`.
    pub fn table(
        &mut self,
        area: Rect,
        columns: &[Column],
        (length, cursor): (usize, Option<&Cursor>),
        row: impl Fn(usize) -> Vec<String>,
    ) {
        let height = usize::from(area.height.saturating_sub(1));
        let window = cursor.map_or(0..length.min(height), |cursor| cursor.window(length, height));
        let header = columns.iter().map(|column| column.name.clone()).collect();
        let cells: Vec<Vec<String>> = [header].into_iter().chain(window.clone().map(row)).collect();
        let (shown, gap) = fit(columns, &cells, area.width.into());
        let indices = [None].into_iter().chain(window.clone().map(Some));
        for ((cells, place), index) in cells.iter().zip(area.rows()).zip(indices) {
            let padded = shown.iter().map(|&(k, width)| {
                let (cell, padding) = (&cells[k], " ".repeat(width - cells[k].width()));
                if columns[k].numeric { padding + cell } else { cell.clone() + &padding }
            });
            let text = padded.collect::<Vec<_>>().join(&" ".repeat(gap));
            let style = if index.is_some() { theme::PLAIN } else { theme::MUTED };
            self.line(place, Span::styled(text.trim_end(), style));
            if let Some((index, cursor)) = index.zip(cursor) {
                self.targets.push((place, Target::Item(index)));
                if index == cursor.index && !cursor.hidden {
                    self.select(place);
                }
            }
        }
        if length > height && height > 0 {
            let thumb = window.start * (height - 1) / (length - height);
            self.put(area.right() + 1, area.y + 1 + thumb as u16, '┃', theme::DATA);
        }
    }

    /// Marks a row of a panel, and its margins, as selected.
    pub fn select(&mut self, row: Rect) {
        let bar = Rect { x: row.x.saturating_sub(1), width: row.width + 2, ..row };
        self.buffer.set_style(bar, theme::SELECTED);
        self.put(bar.x, bar.y, '›', theme::SELECTED);
    }
}

/// The columns that are shown, with their widths, and the gap between them.
fn fit(columns: &[Column], cells: &[Vec<String>], room: usize) -> (Vec<(usize, usize)>, usize) {
    let width = |k: usize| cells.iter().map(|row| row[k].width()).max().unwrap_or(0);
    let mut shown: Vec<_> = (0..columns.len()).map(|k| (k, width(k))).collect();
    loop {
        let spare = room.saturating_sub(shown.iter().map(|(_, width)| width).sum());
        let gap = spare / shown.len().saturating_sub(1).max(1);
        match shown.iter().rposition(|&(k, _)| columns[k].optional) {
            Some(last) if gap == 0 => drop(shown.remove(last)),
            _ => return (shown, gap.clamp(1, 4)),
        }
    }
}
