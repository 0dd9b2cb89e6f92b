//! A matrix of numbers, or as much of it as fits.

use super::canvas::Canvas;
use crate::explorer::theme;
use pivotless::BigRational;
use pivotless::report::inspection::shortened;
use ratatui::layout::Rect;
use ratatui::text::Span;

/// The blanks between two columns.
const GAP: usize = 2;

/// The upper left corner of an n×n matrix, as text. Long numbers take a while to print, so a job makes it.
pub struct Numbers {
    n: usize,
    rows: Vec<Vec<String>>,
}

impl Numbers {
    /// No terminal shows more rows or columns.
    pub const MAX_SHOWN: usize = 64;

    pub fn of<'a>(n: usize, entry: impl Fn(usize, usize) -> &'a BigRational) -> Self {
        let shown = n.min(Self::MAX_SHOWN);
        let row = |i| (0..shown).map(|j| shortened(entry(i, j))).collect();
        Self { n, rows: (0..shown).map(row).collect() }
    }
}

impl Canvas<'_> {
    /// Draws as much of the matrix as fits, and says so if that is not all.
    pub fn numbers(&mut self, area: Rect, numbers: &Numbers) {
        let n = numbers.n;
        let room = usize::from(area.height);
        let fits_whole =
            numbers.rows.len() == n && n <= room && widths(&numbers.rows, area.width).len() == n;
        let height = if fits_whole { n } else { numbers.rows.len().min(room.saturating_sub(1)) };
        let rows = &numbers.rows[..height];
        let widths = widths(rows, area.width);

        let mut places = area.rows();
        for (row, place) in rows.iter().zip(&mut places) {
            let cells: Vec<_> =
                row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect();
            self.line(place, Span::styled(cells.join(&" ".repeat(GAP)), theme::DATA));
        }
        if let Some(place) = places.next().filter(|_| !fits_whole) {
            let extent = format!("… the first {height} rows and {} columns of {n}", widths.len());
            self.line(place, Span::styled(extent, theme::MUTED));
        }
    }
}

/// The widths of the columns that fit into `room`, from the left.
fn widths(rows: &[Vec<String>], room: u16) -> Vec<usize> {
    let mut widths = vec![];
    let mut used = 0;
    for j in 0..rows.first().map_or(0, Vec::len) {
        let width = rows.iter().map(|row| row[j].chars().count()).max().unwrap_or(0);
        if used + width > usize::from(room) {
            break;
        }
        used += width + GAP;
        widths.push(width);
    }
    widths
}
