//! The rows above and below every screen.

use super::bindings::{BINDINGS, CLASSES, INSPECT};
use super::popup::{self, Popup};
use super::tab::Tab;
use crate::explorer::keys::{Hint, Keys};
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, Scroll, Target, gauge, places, rows};
use crossterm::event::KeyCode;
use pivotless::canon::Native;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

/// Below this size there is only a request for more space.
pub const LEAST: (u16, u16) = (60, 18);

const NAME: &str = " Pivotless  ";

const IN_POPUP: [Hint; 2] = [
    Hint { keys: Keys::Cancel, word: "close", help: "" },
    Hint { keys: Keys::List, word: "scroll", help: "" },
];

// The foot offers each of these where it applies, if that takes no further row.
const TO_INSPECT: Hint = Hint { keys: Keys::Letter('I'), word: "inspect", help: "" };
const TO_CLASSES: Hint = Hint { keys: Keys::Letter('C'), word: "its class", help: "" };
const MOUSE: Hint = Hint { keys: Keys::Letter('m'), word: "mouse", help: "" };

/// All that one frame is drawn from.
pub struct Frame<'a> {
    pub tabs: &'a [Box<dyn Tab>],
    pub current: usize,
    pub shared: &'a Shared,
    pub popup: Option<&'a (Popup, Scroll)>,
    /// The label and the finished fraction of work that takes more than a moment.
    pub slow_work: Option<(&'static str, f64)>,
    pub cancelled_work: Option<&'static str>,
    /// For each screen that is not shown, the label of a job that goes on there.
    pub work_elsewhere: &'a [Option<&'static str>],
    pub mouse: bool,
}

impl Frame<'_> {
    /// Draws the frame, and gives what a click means in each part of it.
    pub fn draw(&self, buffer: &mut Buffer) -> Vec<(Rect, Target)> {
        let area = buffer.area;
        let (width, height) = LEAST;
        let mut canvas = Canvas { buffer, targets: Vec::new() };
        if area.width < width || area.height < height {
            let plea = format!(
                "Pivotless needs a window of {width}×{height}, and is best from 80×24. q quits."
            );
            canvas.prose(area, &Prose::of(plea, theme::PLAIN));
        } else {
            self.compose(&mut canvas, area);
        }
        canvas.targets
    }

    fn tab(&self) -> &dyn Tab {
        &*self.tabs[self.current]
    }

    fn compose(&self, canvas: &mut Canvas, area: Rect) {
        let inset = Margin::new(1, 0);
        let (hints, hint_rows) = self.foot(area.inner(inset).width);
        let [top, body, status, foot] =
            rows(area, [Length(1), Fill(1), Length(1), Length(hint_rows)]);

        self.tab().draw(canvas, body, self.shared);
        match self.popup {
            Some((Popup::Help, scroll)) => {
                let everywhere = BINDINGS.map(|(hint, _)| hint);
                popup::help(canvas, body.union(status), self.tab(), &everywhere, scroll)
            }
            Some((Popup::Commands, scroll)) => {
                popup::commands(canvas, body, self.tab(), self.shared, scroll)
            }
            None if self.tab().is_asking() => {}
            None => self.status(canvas, status.inner(inset)),
        }
        self.tab_bar(canvas, top);
        let buttons =
            hints.iter().map(|hint| (label(hint), Some(Target::Key(hint.keys.label().1))));
        canvas.flow(foot.inner(inset), buttons);
    }

    /// Where the row is short, the program's name gives way to a backend that the user chose, and both to the tabs.
    fn tab_bar(&self, canvas: &mut Canvas, area: Rect) {
        let backend = self.shared.backend();
        let backend = backend.name();
        let room = usize::from(area.width);
        let tabs_width: usize = self.tabs.iter().map(|tab| tab.name().len() + " 1  ".len()).sum();
        let backend_width = if backend == Native::NAME { 0 } else { backend.len() + 2 };
        let name = if NAME.len() + tabs_width + backend_width <= room { NAME } else { "" };
        let padding = if tabs_width <= room { " " } else { "" };

        let mut rest = canvas.line(area, Span::styled(name, theme::STRONG));
        for ((index, tab), digit) in self.tabs.iter().enumerate().zip('1'..) {
            let is_current = index == self.current;
            let digit_style = if is_current { theme::SELECTED } else { theme::KEY };
            let name_style = if is_current { theme::SELECTED } else { theme::PLAIN };
            let mark = if self.work_elsewhere[index].is_some() { '*' } else { ' ' };
            let label = vec![
                Span::styled(format!("{mark}{digit} "), digit_style),
                Span::styled(format!("{}{padding}", tab.name()), name_style),
            ];
            rest = canvas.button(rest, label, Target::Key(KeyCode::Char(digit)));
        }
        let label = |prefix| Span::styled(format!("{prefix}{backend} "), theme::MUTED);
        if !canvas.line_at_right(rest, label("backend: ")) {
            canvas.line_at_right(rest, label(""));
        }
    }

    /// Draws a notice if there is one, else a word on slow work here or on another screen, else the screen's caption.
    fn status(&self, canvas: &mut Canvas, area: Rect) {
        if let Some(notice) = &self.shared.notice {
            // A long one grows upwards, over the panels.
            let prose = Prose::of(&notice.content, notice.style);
            let height = prose.height(area.width).min(6);
            let area = Rect { y: area.bottom() - height, height, ..area };
            let whole_rows = Rect { x: 0, width: area.width + 2, ..area };
            Clear.render(whole_rows, canvas.buffer);
            canvas.prose(area, &prose);
        } else if let Some((label, fraction)) = self.slow_work {
            let mut line = vec![Span::styled(format!("{label} "), theme::STRONG)];
            line.extend(gauge(fraction, 20));
            line.push(Span::raw(format!(" {:3.0}%  ", (100.0 * fraction).floor())));
            line.extend([Span::styled("esc", theme::KEY), Span::raw(" cancels")]);
            canvas.line(area, line);
        } else if let Some(label) = self.cancelled_work {
            canvas.line(
                area,
                Span::styled(format!("{label} was cancelled. R starts it again."), theme::NOTICE),
            );
        } else if let Some((label, digit)) = self
            .work_elsewhere
            .iter()
            .zip('1'..)
            .find_map(|(label, digit)| Some(((*label)?, digit)))
        {
            let text = format!("* {label} goes on in screen {digit}. Esc there cancels it.");
            canvas.line(area, Span::styled(text, theme::NOTICE));
        } else {
            canvas.line(area, Span::styled(self.tab().caption(), theme::MUTED));
        }
    }

    /// The hints of the foot, and the rows that they get.
    fn foot(&self, width: u16) -> (Vec<Hint>, u16) {
        let takes_every_key = self.popup.is_some() || self.tab().is_asking();
        let mut hints = if self.popup.is_some() { IN_POPUP.into() } else { self.tab().hints() };
        if !takes_every_key {
            hints.extend(BINDINGS.map(|(hint, _)| hint));
        }
        hints.retain(|hint| !hint.word.is_empty());

        // At the usual width there are always two rows, so that the panels keep their places.
        let least_rows = if width < 128 { 2 } else { 1 };
        let rows = rows_taken(&hints, width).max(least_rows);
        let has_matrix = self.tab().matrix(self.shared).is_ok();
        let offers = [
            (TO_INSPECT, has_matrix && self.current != INSPECT),
            (TO_CLASSES, has_matrix && self.current != CLASSES),
            (MOUSE, !self.mouse),
        ];
        for (offer, _) in offers.into_iter().filter(|&(_, applies)| applies && !takes_every_key) {
            let mut with_offer = hints.clone();
            // Help and quit stay the last two.
            with_offer.insert(hints.len() - 2, offer);
            if rows_taken(&with_offer, width) <= rows {
                hints = with_offer;
            }
        }
        (hints, rows)
    }
}

fn label(hint: &Hint) -> Line<'static> {
    let (keys, _) = hint.keys.label();
    vec![Span::styled(keys, theme::KEY), Span::raw(format!(" {}", hint.word))].into()
}

fn rows_taken(hints: &[Hint], width: u16) -> u16 {
    let widths = hints.iter().map(|hint| label(hint).width());
    places(widths, width).last().map_or(0, |(row, _)| row + 1)
}
