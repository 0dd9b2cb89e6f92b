//! Matrices in which a row and a column are set off: the border of a child, and the lines that a parent lacks.
//!
//! Rules and marks set them off as well as colours, since a terminal may have none.

use crate::explorer::theme;
use crate::explorer::widgets::Canvas;
use pivotless::matrix::BitMatrix;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

/// Lines of text that are drawn whole or not at all.
pub struct Picture(Vec<Line<'static>>);

impl Picture {
    /// ```text
    /// bordered
    /// A ■ ■ │ · x
    ///   · ■ │ ■
    ///   ────┼──
    /// y ■ · │ ■ α
    /// ```
    pub fn bordered(matrix: &BitMatrix) -> Self {
        let last = matrix.size() - 1;
        let row = |i: usize, left: &'static str, right: &'static str| {
            let style = if i == last { theme::NOTICE } else { theme::DATA };
            let mut spans = vec![Span::styled(left, style)];
            spans.extend((0..last).map(|j| entry(matrix.get(i, j), style)));
            spans.push(Span::styled("│ ", theme::BORDER));
            spans.push(entry(matrix.get(i, last), theme::NOTICE));
            spans.push(Span::styled(right, theme::NOTICE));
            Line::from(spans)
        };
        let mut lines = vec![Span::styled("bordered", theme::MUTED).into(), row(0, "A ", "x")];
        lines.extend((1..last).map(|i| row(i, "  ", "")));
        lines.push(Span::styled(format!("  {}┼──", "──".repeat(last)), theme::BORDER).into());
        lines.push(row(last, "y ", "α"));
        Self(lines)
    }

    /// `child`, with a cross beside the row and under the column that are deleted.
    pub fn with_deletion(child: &BitMatrix, row: usize, column: usize) -> Self {
        let n = child.size();
        let mut lines = vec![Line::from(Span::styled("child", theme::MUTED))];
        for i in 0..n {
            let style = |j| if i == row || j == column { theme::NOTICE } else { theme::DATA };
            let mut spans: Vec<_> = (0..n).map(|j| entry(child.get(i, j), style(j))).collect();
            spans.push(Span::styled(if i == row { "✗" } else { "" }, theme::NOTICE));
            lines.push(spans.into());
        }
        lines.push(Span::styled(format!("{}✗", "  ".repeat(column)), theme::NOTICE).into());
        Self(lines)
    }

    pub fn width(&self) -> u16 {
        self.0.iter().map(Line::width).max().unwrap_or(0) as u16
    }

    pub fn height(&self) -> u16 {
        self.0.len() as u16
    }

    pub fn draw(self, canvas: &mut Canvas, area: Rect) {
        for (line, row) in self.0.into_iter().zip(area.rows()) {
            canvas.line(row, line);
        }
    }
}

/// One entry and the space after it, as a grid draws them.
fn entry(is_one: bool, style: Style) -> Span<'static> {
    if is_one { Span::styled("■ ", style) } else { Span::styled("· ", theme::MUTED) }
}
