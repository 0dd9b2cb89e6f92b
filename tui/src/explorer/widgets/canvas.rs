//! A frame that is being drawn, and what a click on each part of it means.

use crate::explorer::theme;
use crate::output::printable;
use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

#[derive(Clone, Copy)]
pub enum Target {
    Key(KeyCode),
    /// A row or a cell, as its screen numbers them.
    Item(usize),
    /// The header of a column, as its screen numbers them.
    Header(usize),
    /// A place along the horizontal axis of one of a screen's charts.
    Point {
        chart: usize,
        x: f64,
    },
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub targets: Vec<(Rect, Target)>,
}

impl Canvas<'_> {
    /// Draws a titled border, and gives the space inside it.
    pub fn panel(&mut self, area: Rect, title: &str) -> Rect {
        if area.is_empty() {
            return area;
        }
        let border = Block::bordered().border_type(BorderType::Rounded).border_style(theme::BORDER);
        border.render(area, self.buffer);
        self.line(area.inner(Margin::new(1, 0)), Span::styled(format!(" {title} "), theme::TITLE));
        area.inner(Margin::new(2, 1))
    }

    /// Writes on the first row of `area`, and gives the rest of that row.
    pub fn line<'t>(&mut self, area: Rect, line: impl Into<Line<'t>>) -> Rect {
        let mut rest = Rect { height: area.height.min(1), ..area.intersection(self.buffer.area) };
        if rest.is_empty() {
            return rest;
        }
        let line = line.into();
        for span in &line.spans {
            let span = match span.content.contains(char::is_control) {
                true => &Span::styled(printable(&span.content), span.style),
                false => span,
            };
            let (end, _) = self.buffer.set_span(rest.x, rest.y, span, rest.width);
            if span.width() > rest.width.into() {
                self.put(rest.right() - 1, rest.y, '…', theme::PLAIN);
                return Rect { x: rest.right(), width: 0, ..rest };
            }
            rest = Rect { x: end, width: rest.right() - end, ..rest };
        }
        rest
    }

    /// Writes at the right end of the first row of `area`, if that leaves a space before it. Tells whether it did.
    pub fn line_at_right(&mut self, area: Rect, text: Span) -> bool {
        let width = text.width() as u16;
        let fits = width < area.width;
        if fits {
            self.line(Rect { x: area.right() - width, width, ..area }, text);
        }
        fits
    }

    /// As [`Self::line`], for a text that can be clicked.
    pub fn button<'t>(&mut self, area: Rect, line: impl Into<Line<'t>>, target: Target) -> Rect {
        let rest = self.line(area, line);
        let written = Rect { x: area.x, width: rest.x.saturating_sub(area.x), ..rest };
        self.targets.push((written, target));
        rest
    }

    /// Sets `items` side by side, on as many rows as they need, and gives the space below them.
    pub fn flow<'t>(
        &mut self,
        area: Rect,
        items: impl IntoIterator<Item = (Line<'t>, Option<Target>)>,
    ) -> Rect {
        let items: Vec<_> = items.into_iter().collect();
        let places = places(items.iter().map(|(line, _)| line.width()), area.width);
        let used = places.last().map_or(0, |(row, _)| row + 1).min(area.height);
        for ((line, target), (row, column)) in items.into_iter().zip(places) {
            let place = Rect::new(area.x + column, area.y + row, area.width, 1).intersection(area);
            match target {
                Some(target) => self.button(place, line, target),
                None => self.line(place, line),
            };
        }
        Rect { y: area.y + used, height: area.height - used, ..area }
    }

    pub fn put(&mut self, x: u16, y: u16, glyph: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.set_char(glyph).set_style(style);
        }
    }
}

pub fn rows<const N: usize>(area: Rect, heights: [Constraint; N]) -> [Rect; N] {
    Layout::vertical(heights).areas(area)
}

pub fn columns<const N: usize>(area: Rect, widths: [Constraint; N]) -> [Rect; N] {
    Layout::horizontal(widths).areas(area)
}

/// A bar of `width` cells, filled to `fraction`.
pub fn gauge(fraction: f64, width: u16) -> [Span<'static>; 2] {
    let filled = (fraction.clamp(0.0, 1.0) * f64::from(width)) as usize;
    let empty = usize::from(width) - filled;
    [Span::styled("━".repeat(filled), theme::TITLE), Span::styled("╌".repeat(empty), theme::MUTED)]
}

/// The row and the column of each of these widths, when they are set like words in lines of `room` cells.
pub fn places(widths: impl IntoIterator<Item = usize>, room: u16) -> Vec<(u16, u16)> {
    const GAP: usize = 2;
    let mut row = 0;
    let mut column = 0;
    let place = |width: usize| {
        if column > 0 && column + width > room.into() {
            row += 1;
            column = 0;
        }
        let start = column;
        column += width + GAP;
        (row, start as u16)
    };
    widths.into_iter().map(place).collect()
}
