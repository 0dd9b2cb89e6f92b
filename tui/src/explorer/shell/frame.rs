//! The rows above and below every screen.

use super::popup::{self, Popup};
use super::{App, BINDINGS};
use crate::explorer::job::Activity;
use crate::explorer::keys::{Hint, Keys};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, Target, gauge, places, rows};
use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

/// Below this size there is only a request for more room.
pub const LEAST: (u16, u16) = (60, 18);

const IN_POPUP: [Hint; 2] = [
    Hint { keys: Keys::Cancel, word: "close", help: "" },
    Hint { keys: Keys::List, word: "scroll", help: "" },
];

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let area = buffer.area;
        let mut canvas = Canvas { buffer, targets: Vec::new() };
        if area.width < LEAST.0 || area.height < LEAST.1 {
            let (width, height) = LEAST;
            let plea = format!(
                "Pivotless needs a window of {width}×{height}, and is best from 80×24. q quits."
            );
            canvas.prose(area, &Prose::of(plea, theme::PLAIN));
        } else {
            self.compose(&mut canvas, area);
        }
        self.targets = canvas.targets;
        self.look.apply(buffer);
    }

    fn compose(&self, canvas: &mut Canvas, area: Rect) {
        let (tab, hints, inset) = (&*self.tabs[self.current], self.hints(), Margin::new(1, 0));
        let places = places(hints.iter().map(|(line, _)| line.width()), area.width - 2);
        // At the usual width there are always two rows, so that the panels keep their places.
        let hint_rows =
            places.last().map_or(1, |(row, _)| row + 1).max(1 + u16::from(area.width < 130));
        let [top, body, status, foot] =
            rows(area, [Length(1), Fill(1), Length(1), Length(hint_rows)]);

        tab.draw(canvas, body, &self.shared);
        match &self.popup {
            Some((Popup::Help, scroll)) => popup::help(
                canvas,
                body.union(status),
                tab,
                &BINDINGS.map(|(hint, _)| hint),
                scroll,
            ),
            Some((Popup::Commands, scroll)) => {
                popup::commands(canvas, body, tab, &self.shared, scroll)
            }
            None if tab.is_asking() => {}
            None => self.status(canvas, status.inner(inset)),
        }
        self.tab_bar(canvas, top);
        canvas.flow(foot.inner(inset), hints);
    }

    fn tab_bar(&self, canvas: &mut Canvas, area: Rect) {
        let name = if area.width < 72 { "" } else { " Pivotless  " };
        let mut rest = canvas.line(area, Span::styled(name, theme::STRONG));
        for ((index, tab), digit) in self.tabs.iter().enumerate().zip('1'..) {
            let styles = if index == self.current {
                [theme::SELECTED; 2]
            } else {
                [theme::KEY, theme::PLAIN]
            };
            let label = vec![
                Span::styled(format!(" {digit} "), styles[0]),
                Span::styled(format!("{} ", tab.name()), styles[1]),
            ];
            rest = canvas.button(rest, label, Target::Key(KeyCode::Char(digit)));
        }
        let backend = self.shared.backend();
        let names = [format!("backend: {} ", backend.name()), format!("{} ", backend.name())];
        if let Some(name) = names.iter().find(|name| name.len() < rest.width.into()) {
            let width = name.len() as u16;
            canvas.line(
                Rect { x: rest.right() - width, width, ..rest },
                Span::styled(name, theme::MUTED),
            );
        }
    }

    /// A notice, else the progress of slow work, else the screen's caption.
    fn status(&self, canvas: &mut Canvas, area: Rect) {
        let cancelled = self.activities.iter().find_map(|activity| match activity {
            Activity::Cancelled { label } => Some(label),
            Activity::Running { .. } => None,
        });
        if let Some(notice) = &self.shared.notice {
            // A long one grows upwards, over the panels.
            let prose = Prose::of(&notice.content, notice.style);
            let height = prose.height(area.width).min(6);
            let area = Rect { y: area.bottom() - height, height, ..area };
            let whole_rows = Rect { x: 0, width: area.width + 2, ..area };
            Clear.render(whole_rows, canvas.buffer);
            canvas.prose(area, &prose);
        } else if let Some((label, fraction)) = self.slow_work() {
            let mut line = vec![Span::styled(format!("{label} "), theme::STRONG)];
            line.extend(gauge(fraction, 20));
            line.push(Span::raw(format!(" {:3.0}%  ", (100.0 * fraction).floor())));
            line.extend([Span::styled("esc", theme::KEY), Span::raw(" cancels")]);
            canvas.line(area, line);
        } else if let Some(label) = cancelled {
            canvas.line(
                area,
                Span::styled(format!("{label} was cancelled. R starts it again."), theme::NOTICE),
            );
        } else {
            canvas.line(area, Span::styled(self.tabs[self.current].caption(), theme::MUTED));
        }
    }

    fn hints(&self) -> Vec<(Line<'static>, Option<Target>)> {
        let tab = &self.tabs[self.current];
        let hints = match self.popup {
            Some(_) => IN_POPUP.into(),
            None if tab.is_asking() => tab.hints(),
            None => tab.hints().into_iter().chain(BINDINGS.map(|(hint, _)| hint)).collect(),
        };
        let button = |hint: Hint| {
            let (label, key) = hint.keys.label();
            let line = vec![Span::styled(label, theme::KEY), Span::raw(format!(" {}", hint.word))];
            (line.into(), Some(Target::Key(key)))
        };
        hints.into_iter().filter(|hint| !hint.word.is_empty()).map(button).collect()
    }
}
