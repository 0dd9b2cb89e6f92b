//! A panel that lies over a screen.

use super::canvas::Canvas;
use super::prose::Prose;
use crate::explorer::theme;
use ratatui::layout::{Constraint, Rect};
use ratatui::widgets::{Clear, Widget};

impl Canvas<'_> {
    /// Draws an empty panel in the middle of `area`, as tall as `prose` needs, and gives the space inside it.
    pub fn dialog(&mut self, area: Rect, title: &str, width: u16, prose: &Prose) -> Rect {
        let width = width.min(area.width);
        let height = prose.height(width.saturating_sub(4)).saturating_add(2);
        let place = area.centered(Constraint::Length(width), Constraint::Length(height));
        self.veil(area, place);
        self.panel(place, title)
    }

    /// Dims `area` and empties `opening`. Nothing that was drawn so far can be clicked.
    pub fn veil(&mut self, area: Rect, opening: Rect) {
        self.targets.clear();
        self.buffer.set_style(area, theme::MUTED.not_bold().not_reversed());
        Clear.render(opening, self.buffer);
    }
}
