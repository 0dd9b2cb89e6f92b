//! A 0/1 matrix as a picture.

use super::canvas::{Canvas, Target};
use crate::explorer::theme;
use pivotless::matrix::BitMatrix;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

pub struct Grid<'a> {
    pub title: &'a str,
    pub matrix: BitMatrix,
    pub style: Style,
    /// The cell that is being edited, counted row by row.
    pub cursor: Option<usize>,
}

impl<'a> Grid<'a> {
    pub fn new(title: &'a str, matrix: BitMatrix, style: Style) -> Self {
        Self { title, matrix, style, cursor: None }
    }

    /// The columns that it takes when its cells are `pitch` columns apart.
    fn width(&self, pitch: u16) -> u16 {
        (pitch * (self.matrix.size() as u16 - 1) + 1).max(self.title.len() as u16)
    }
}

impl Canvas<'_> {
    /// Draws grids side by side under their titles, with square cells if there is space. Gives the area that they take.
    pub fn grids(&mut self, area: Rect, grids: &[Grid]) -> Rect {
        const GAP: u16 = 3;
        let span = |pitch| grids.iter().map(|grid| grid.width(pitch) + GAP).sum::<u16>();
        let pitch = if span(2) <= area.width + GAP { 2 } else { 1 };
        let mut x = area.x;
        let mut height = 0;
        for grid in grids {
            let place = Rect::new(x, area.y, grid.width(pitch), grid.matrix.size() as u16 + 1);
            if place.intersection(area) != place {
                self.line(
                    Rect { width: 1, ..place }.intersection(area),
                    Span::styled("…", theme::MUTED),
                );
                height = height.max(1);
                break;
            }
            self.grid(place, grid, pitch);
            x = place.right() + GAP;
            height = height.max(place.height);
        }
        Rect { width: x - area.x, height, ..area }.intersection(area)
    }

    fn grid(&mut self, area: Rect, grid: &Grid, pitch: u16) {
        self.line(area, Span::styled(grid.title, theme::MUTED));
        let n = grid.matrix.size();
        for cell in 0..n * n {
            let i = cell / n;
            let j = cell % n;
            let x = area.x + pitch * j as u16;
            let y = area.y + 1 + i as u16;
            let (glyph, style) =
                if grid.matrix.get(i, j) { ('■', grid.style) } else { ('·', theme::MUTED) };
            let style = if grid.cursor == Some(cell) { theme::NOTICE.reversed() } else { style };
            self.put(x, y, glyph, style);
            if grid.cursor.is_some() {
                self.targets.push((Rect::new(x, y, pitch, 1), Target::Item(cell)));
            }
        }
    }
}
