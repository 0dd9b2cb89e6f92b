//! The panel with a matrix, under a title that says which one it is.

use super::findings::Picture;
use crate::explorer::theme;
use crate::explorer::widgets::Canvas;
use ratatui::layout::Rect;
use ratatui::text::Span;

/// The blanks between two columns.
const GAP: usize = 2;

/// Draws as much of the n×n matrix as fits, and says so if that is not all.
pub fn draw(canvas: &mut Canvas, area: Rect, picture: &Picture, n: usize) {
    let inner = canvas.panel(area, picture.label);
    let room = usize::from(inner.height);
    let fits_whole =
        picture.rows.len() == n && n <= room && widths(&picture.rows, inner.width).len() == n;
    let height = if fits_whole { n } else { picture.rows.len().min(room.saturating_sub(1)) };
    let rows = &picture.rows[..height];
    let widths = widths(rows, inner.width);

    let mut places = inner.rows();
    for (row, place) in rows.iter().zip(&mut places) {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect();
        canvas.line(place, Span::styled(cells.join(&" ".repeat(GAP)), theme::DATA));
    }
    if let Some(place) = places.next().filter(|_| !fits_whole) {
        let extent = format!("… the first {height} rows and {} columns of {n}", widths.len());
        canvas.line(place, Span::styled(extent, theme::MUTED));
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
