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
        let pitch = (room / values.len().div_ceil(merged)).min(6) as u16;
        let mut free = area.x;
        for (bar, values) in values.chunks(merged).enumerate() {
            let (x, mean) =
                (area.x + bar as u16 * pitch, values.iter().sum::<f64>() / merged as f64);
            let eighths =
                ((mean / top).min(1.0) * f64::from(8 * (area.height - 1))).ceil() as usize;
            for (y, base) in (area.y..floor).rev().zip((0..eighths).step_by(8)) {
                let glyph = EIGHTHS[(eighths - base).min(8) - 1];
                (x..x + pitch - u16::from(pitch > 2)).for_each(|x| self.put(x, y, glyph, style));
            }
            let label = (first + bar * merged).to_string();
            let width = label.len() as u16;
            if x >= free && x + width <= area.right() {
                self.line(Rect::new(x, floor, width, 1), Span::styled(label, theme::MUTED));
                free = x + if pitch > 2 { width + 1 } else { 5 };
            }
        }
    }
}
