//! A line that is being typed.

use super::completion::complete;
use crate::explorer::keys::{Keys, stepped};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose};
use crate::output::printable;
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

const WIDTH: u16 = 68;

/// The most names that are listed when Tab cannot choose between them.
const MAX_CHOICES: usize = 12;

pub struct Prompt {
    title: &'static str,
    text: Vec<char>,
    cursor: usize,
    /// The first text is selected, so that typing replaces it and an arrow keeps it.
    selected: bool,
    /// Whether Tab completes the text as a path.
    pub is_for_path: bool,
    /// What the last Tab has to say.
    choices: Option<String>,
    pub error: Option<String>,
}

impl Prompt {
    pub fn new(title: &'static str, initial: &str, is_for_path: bool) -> Self {
        let text: Vec<_> = initial.chars().collect();
        Self {
            title,
            cursor: text.len(),
            text,
            selected: true,
            is_for_path,
            choices: None,
            error: None,
        }
    }

    pub fn text(&self) -> String {
        self.text.iter().collect()
    }

    pub fn insert(&mut self, text: &str) {
        if self.selected {
            self.text.clear();
            self.cursor = 0;
        }
        self.text.splice(self.cursor..self.cursor, text.chars());
        self.cursor += text.chars().count();
        self.forget_remarks();
    }

    /// Drops what was said of the text as it stood before.
    fn forget_remarks(&mut self) {
        self.selected = false;
        self.choices = None;
        self.error = None;
    }

    fn complete_path(&mut self) {
        let completion = complete(&self.text());
        self.text = completion.text.chars().collect();
        self.cursor = self.text.len();
        self.forget_remarks();
        self.choices = match completion.choices.len() {
            0 => Some("No name there begins so.".into()),
            1 => None,
            2..=MAX_CHOICES => Some(completion.choices.join("  ")),
            all => Some(format!(
                "{}  … and {} more",
                completion.choices[..MAX_CHOICES].join("  "),
                all - MAX_CHOICES
            )),
        };
    }

    pub fn edit(&mut self, key: KeyCode) {
        match key {
            KeyCode::Tab if self.is_for_path => return self.complete_path(),
            KeyCode::Char(glyph) => self.insert(&glyph.to_string()),
            KeyCode::Backspace | KeyCode::Delete if self.selected => self.insert(""),
            // Ctrl-U comes as this key.
            KeyCode::PageUp => drop(self.text.drain(..std::mem::take(&mut self.cursor))),
            KeyCode::Backspace if self.cursor > 0 => {
                self.cursor -= 1;
                self.text.remove(self.cursor);
            }
            KeyCode::Delete if self.cursor < self.text.len() => drop(self.text.remove(self.cursor)),
            KeyCode::Home => self.cursor = 0,
            KeyCode::End => self.cursor = self.text.len(),
            key => {
                let step = Keys::Horizontal.step(key).unwrap_or(0);
                self.cursor = stepped(self.cursor, step, 0..=self.text.len());
            }
        }
        self.forget_remarks();
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect, advice: &str) {
        let mut prose = Prose::of("\n", theme::PLAIN);
        prose.say(advice, theme::MUTED);
        if let Some(choices) = &self.choices {
            prose.say(choices, theme::PLAIN);
        }
        if let Some(error) = &self.error {
            prose.say(error, theme::BAD);
        }
        let inner = canvas.dialog(area, self.title, WIDTH, &prose);
        canvas.prose(inner, &prose);

        // A long text scrolls, so that the cursor stays in view.
        let shown = |text: &[char]| printable(&text.iter().collect::<String>());
        let (before, after) = self.text.split_at(self.cursor);
        let (under, after) = after.split_at_checked(1).unwrap_or((&[' '], &[]));
        let room = usize::from(inner.width.saturating_sub(6));
        let fits = |&start: &usize| shown(&before[start..]).width() <= room;
        let start = (before.len().saturating_sub(room)..before.len()).find(fits).unwrap_or(0);
        let style = if self.selected { theme::SELECTED } else { theme::STRONG };
        let line = vec![
            Span::styled(if start > 0 { "› …" } else { "› " }, theme::KEY),
            Span::styled(shown(&before[start..]), style),
            Span::styled(shown(under), theme::PLAIN.reversed()),
            Span::styled(shown(after), style),
        ];
        canvas.line(inner, line);
    }
}
