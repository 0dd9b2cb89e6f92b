//! Wrapped text: sentences, and facts in a column beside their labels.

use super::canvas::Canvas;
use crate::explorer::theme;
use crate::output::printable;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use std::cell::Cell;
use std::fmt::Display;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[derive(Default)]
pub struct Prose(Vec<Paragraph>);

struct Paragraph {
    /// Paragraphs with a label are all indented alike, past the widest label.
    label: Option<Span<'static>>,
    text: String,
    style: Style,
}

impl Prose {
    pub fn of(text: impl Display, style: Style) -> Self {
        let mut prose = Self::default();
        prose.say(text, style);
        prose
    }

    pub fn say(&mut self, text: impl Display, style: Style) -> &mut Self {
        self.0.push(Paragraph { label: None, text: text.to_string(), style });
        self
    }

    pub fn gap(&mut self) -> &mut Self {
        self.say("", theme::PLAIN)
    }

    pub fn fact(&mut self, label: &'static str, value: impl Display) -> &mut Self {
        self.styled_fact(label, value, theme::PLAIN)
    }

    pub fn styled_fact(
        &mut self,
        label: &'static str,
        value: impl Display,
        style: Style,
    ) -> &mut Self {
        self.item(Span::styled(label, theme::MUTED), value, style)
    }

    pub fn item(&mut self, label: Span<'static>, value: impl Display, style: Style) -> &mut Self {
        self.0.push(Paragraph { label: Some(label), text: value.to_string(), style });
        self
    }

    pub fn height(&self, width: u16) -> u16 {
        self.lines(width).len().try_into().unwrap_or(u16::MAX)
    }

    fn lines(&self, width: u16) -> Vec<Line<'static>> {
        let labels = self.0.iter().filter_map(|paragraph| paragraph.label.as_ref());
        let column = labels.map(Span::width).max().map_or(0, |widest| widest + widest.min(2));
        let mut lines = Vec::new();
        for Paragraph { label, text, style } in &self.0 {
            let indent = if label.is_some() { column } else { 0 };
            let mut label = label.clone();
            let room = usize::from(width).saturating_sub(indent);
            for row in text.split('\n').flat_map(|line| wrap(&printable(line), room)) {
                let label = label.take().unwrap_or_default();
                let padding = Span::raw(" ".repeat(indent - label.width()));
                lines.push(Line::from(vec![label, padding, Span::styled(row, *style)]));
            }
        }
        lines
    }
}

/// Breaks at a space if it can, and else after a comma or a slash, so that a number or a matrix keeps its groups.
fn wrap(mut text: &str, width: usize) -> Vec<String> {
    // The widest glyph takes two cells, and each row must take at least one glyph.
    let width = width.max(2);
    let mut rows = Vec::new();
    while text.width() > width {
        let mut used = 0;
        let overflows = |glyph: char| {
            used += glyph.width().unwrap_or(0);
            used > width
        };
        let Some(end) = text.find(overflows) else { break };
        let after_last = |marks: &[char]| text[..end].rfind(marks).map(|at| at + 1);
        let at_space = text[end..].starts_with(' ').then_some(end).or_else(|| after_last(&[' ']));
        let (row, rest) =
            text.split_at(at_space.or_else(|| after_last(&[',', '/'])).unwrap_or(end));
        rows.push(row.trim_end().to_owned());
        text = rest.trim_start();
    }
    rows.push(text.to_owned());
    rows
}

/// The first line that is shown. Only drawing knows how far a text can scroll, so drawing holds it in range.
#[derive(Default)]
pub struct Scroll(Cell<usize>);

impl Scroll {
    pub fn step(&mut self, step: i64) {
        self.0.set(self.0.get().saturating_add_signed(step as isize));
    }
}

impl Canvas<'_> {
    /// Gives the space below the text.
    pub fn prose(&mut self, area: Rect, prose: &Prose) -> Rect {
        self.excerpt(area, prose, &Scroll::default(), "… more in a larger window")
    }

    /// As [`Self::prose`], with `more` as the last line if the text goes on.
    pub fn excerpt(&mut self, area: Rect, prose: &Prose, scroll: &Scroll, more: &str) -> Rect {
        let mut lines = prose.lines(area.width);
        let height = usize::from(area.height);
        scroll.0.set(scroll.0.get().min(lines.len().saturating_sub(height)));
        lines.drain(..scroll.0.get());
        if lines.len() > height && height > 0 {
            lines[height - 1] = Span::styled(more.to_owned(), theme::MUTED).into();
        }
        let used = lines.len().min(height) as u16;
        for (row, line) in area.rows().zip(lines) {
            self.line(row, line);
        }
        Rect { y: area.y + used, height: area.height - used, ..area }
    }

    /// What stands in a panel that has no value to show.
    pub fn absence(&mut self, area: Rect, error: Option<&str>, otherwise: &str) {
        let style = if error.is_some() { theme::BAD } else { theme::MUTED };
        self.prose(area, &Prose::of(error.unwrap_or(otherwise), style));
    }
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn wrapping_loses_nothing_and_keeps_groups_whole() {
        assert_eq!(wrap("N = 1,603,232,000", 9), ["N =", "1,603,", "232,000"]);
        assert_eq!(wrap("one two three", 7), ["one two", "three"]);
        assert_eq!(wrap("行列行列", 3), ["行", "列", "行", "列"]);
    }
}
