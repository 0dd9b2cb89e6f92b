//! Upright bars over consecutive whole numbers.

use super::Canvas;
use crate::explorer::theme;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

const EIGHTHS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

impl Canvas<'_> {
    /// `values[0]` stands over the number `first`, and a bar of the full height means `top`.
    /// Where the room is short, a bar is the mean of several neighbours.
    pub fn histogram(&mut self, area: Rect, first: usize, values: &[f64], top: f64, style: Style) {
        if area.height < 2 || area.width == 0 || values.is_empty() {
            return;
        }
        let (room, floor) = (usize::from(area.width), area.bottom() - 1);
        let merged = values.len().div_ceil(room);
        let bars = values.len().div_ceil(merged);
        // Wide bars stand apart and are equal. Narrow ones touch, and share out all the room.
        let apart = room >= 3 * bars;
        let width = if apart { bars * (room / bars).min(6) } else { room };
        let edge = |bar: usize| area.x + (bar * width / bars) as u16;
        let mut free = area.x;
        for (bar, values) in values.chunks(merged).enumerate() {
            let (x, mean) = (edge(bar), values.iter().sum::<f64>() / merged as f64);
            let eighths =
                ((mean / top).min(1.0) * f64::from(8 * (area.height - 1))).ceil() as usize;
            for (y, base) in (area.y..floor).rev().zip((0..eighths).step_by(8)) {
                let glyph = EIGHTHS[(eighths - base).min(8) - 1];
                (x..edge(bar + 1) - u16::from(apart)).for_each(|x| self.put(x, y, glyph, style));
            }
            let number = first + bar * merged;
            let label = number.to_string();
            let width = label.len() as u16;
            if (apart || number % 5 < merged) && x >= free && x + width <= area.right() {
                self.line(Rect::new(x, floor, width, 1), Span::styled(label, theme::MUTED));
                free = x + width + 1;
            }
        }
    }
}
