//! The help, and the command line.

use super::tab::Tab;
use crate::explorer::keys::Hint;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, Scroll};
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Span;
use ratatui::widgets::{Block, Borders, Widget};

const HELP_WIDTH: u16 = 90;
const MORE: &str = "… ↓ shows more";

#[derive(Clone, Copy)]
pub enum Popup {
    Help,
    Commands,
}

pub fn help(canvas: &mut Canvas, area: Rect, tab: &dyn Tab, everywhere: &[Hint], scroll: &Scroll) {
    let mut prose = Prose::of(tab.mathematics(), theme::PLAIN);
    prose.gap();
    for hint in tab.hints() {
        prose.item(Span::styled(hint.keys.label().0, theme::KEY), hint.help, theme::PLAIN);
    }
    let everywhere =
        everywhere.iter().map(|hint| format!("{}: {}", hint.keys.label().0, hint.help));
    prose.gap().say(everywhere.collect::<Vec<_>>().join(" · "), theme::MUTED);
    prose.say("h j k l are the arrows; [ ] and g G move by pages and to the ends.", theme::MUTED);
    let inner = canvas.dialog(area, &format!("Help: {}", tab.name()), HELP_WIDTH, &prose);
    canvas.excerpt(inner, &prose, scroll, MORE);
}

/// Shows the screen's commands. The pop-up has no sides, and a long command is continued as the shell continues it, so
/// that a copy of it can be run.
pub fn commands(canvas: &mut Canvas, area: Rect, tab: &dyn Tab, shared: &Shared, scroll: &Scroll) {
    let mut prose = Prose::default();
    prose.gap();
    for command in tab.commands(shared) {
        match command.starts_with('#') {
            true => prose.say(command, theme::MUTED),
            false => prose.say(continued(&command, area.width.into()), theme::STRONG),
        };
    }
    let height = prose.gap().height(area.width).saturating_add(2);
    let place = area.centered_vertically(Constraint::Length(height));
    canvas.veil(area, place);
    let rules = Block::new().borders(Borders::TOP | Borders::BOTTOM).border_style(theme::BORDER);
    let rules = rules.title(Span::styled("─ The same from the command line ", theme::TITLE));
    let inner = rules.inner(place);
    rules.render(place, canvas.buffer);
    canvas.excerpt(inner, &prose, scroll, MORE);
}

/// Breaks a command into rows that end in a backslash, between words if it can.
fn continued(command: &str, width: usize) -> String {
    let mut text = String::new();
    let mut column = 0;
    let mut open_quote = None;
    for word in command.split_inclusive(' ') {
        let mut overflows = column > 0 && column + word.len() + 3 > width;
        for glyph in word.chars() {
            if std::mem::take(&mut overflows) || column + 3 > width && glyph != ' ' {
                // Within single quotes a backslash is plain text, so they are closed around it.
                text += if open_quote == Some('\'') { "'\\\n'" } else { "\\\n" };
                column = 1;
            }
            open_quote = match (open_quote, glyph) {
                (None, '\'' | '"') => Some(glyph),
                (open, _) => open.filter(|&open| open != glyph),
            };
            text.push(glyph);
            column += glyph.len_utf8();
        }
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_continued_command_has_the_same_words() {
        let command =
            r#"pivotless status '/a folder/with spaces/and/a/long/name' "it's long" 110/011/101"#;
        for width in 8..90 {
            let text = super::continued(command, width);
            assert_eq!(shlex::split(&text), shlex::split(command), "{text}");
            assert!(text.lines().all(|row| row.len() <= width + 1), "{text}");
        }
    }
}
