//! A table of any length. Only the rows that are shown are ever formatted.

use super::canvas::{Canvas, Target};
use super::sort::Sort;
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
    /// What a click on the header tells the screen.
    sort_key: Option<usize>,
}

impl Column {
    pub fn text(name: impl Into<String>) -> Self {
        Self { name: name.into(), numeric: false, optional: false, sort_key: None }
    }

    pub fn number(name: impl Into<String>) -> Self {
        Self { numeric: true, ..Self::text(name) }
    }

    /// Lets a table that is too wide leave this column out. The last such column goes first.
    pub fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    /// As [`Self::optional`], unless the column `is_needed`.
    pub fn optional_unless(self, is_needed: bool) -> Self {
        Self { optional: !is_needed, ..self }
    }

    /// Lets a click on the header ask for a sort by `column`. The header has an arrow while `sort` is by it.
    pub fn sortable(self, column: usize, sort: Sort) -> Self {
        let arrow = match sort {
            _ if sort.column != column => "",
            Sort { descending: true, .. } => "↓",
            Sort { descending: false, .. } => "↑",
        };
        Self { name: format!("{arrow}{}", self.name), sort_key: Some(column), ..self }
    }

    fn padded(&self, text: &str, width: usize) -> String {
        let padding = " ".repeat(width - text.width());
        if self.numeric { padding + text } else { text.to_owned() + &padding }
    }
}

/// The selected row. Drawing keeps it in view.
#[derive(Default)]
pub struct Cursor {
    pub index: usize,
    /// Set while the keys act on something else.
    pub hidden: bool,
    /// The first row that is shown.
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
        let layout = Layout::fitting(columns, &cells, area.width.into());
        let mut places = area.rows();
        let Some(header_place) = places.next() else { return };
        self.line(header_place, Span::styled(layout.row(&cells[0]), theme::MUTED));
        self.targets.extend(layout.header_targets(header_place));
        for ((cells, place), index) in cells[1..].iter().zip(places).zip(window.clone()) {
            self.line(place, layout.row(cells));
            if let Some(cursor) = cursor {
                self.targets.push((place, Target::Item(index)));
                if index == cursor.index && !cursor.hidden {
                    self.select(place);
                }
            }
        }
        if length > height && height > 0 {
            // A class can have so many members that the product needs more than 64 bits.
            let thumb = window.start as u128 * (height - 1) as u128 / (length - height) as u128;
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

/// The columns that fit, and their places.
struct Layout<'a> {
    columns: &'a [Column],
    /// The index and the width of each column that is shown.
    shown: Vec<(usize, usize)>,
    gap: usize,
}

impl<'a> Layout<'a> {
    fn fitting(columns: &'a [Column], cells: &[Vec<String>], room: usize) -> Self {
        let width = |index: usize| cells.iter().map(|row| row[index].width()).max().unwrap_or(0);
        let mut shown: Vec<_> = (0..columns.len()).map(|index| (index, width(index))).collect();
        loop {
            let spare = room.saturating_sub(shown.iter().map(|(_, width)| width).sum());
            let gap = spare / shown.len().saturating_sub(1).max(1);
            // Headers of several words would run together across a single space.
            let has_phrases = shown.iter().any(|&(index, _)| columns[index].name.contains(' '));
            let least_gap = if has_phrases { 2 } else { 1 };
            match shown.iter().rposition(|&(index, _)| columns[index].optional) {
                Some(last) if gap < least_gap => drop(shown.remove(last)),
                _ => return Self { columns, shown, gap: gap.clamp(1, 4) },
            }
        }
    }

    fn row(&self, cells: &[String]) -> String {
        let padded =
            |&(index, width): &(usize, usize)| self.columns[index].padded(&cells[index], width);
        let cells: Vec<_> = self.shown.iter().map(padded).collect();
        cells.join(&" ".repeat(self.gap)).trim_end().to_owned()
    }

    fn header_targets(&self, header: Rect) -> Vec<(Rect, Target)> {
        let mut targets = Vec::new();
        let mut x = header.x;
        for &(index, width) in &self.shown {
            let place = Rect::new(x, header.y, width as u16, 1).intersection(header);
            targets.extend(self.columns[index].sort_key.map(|key| (place, Target::Header(key))));
            x = x.saturating_add((width + self.gap) as u16);
        }
        targets
    }
}
