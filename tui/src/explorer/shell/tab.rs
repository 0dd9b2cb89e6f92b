//! A screen of any type, with the question that it may have open.

use super::prompt::Prompt;
use crate::explorer::job::Work;
use crate::explorer::keys::{Hint, Keys};
use crate::explorer::screen::{Effect, Question, Screen, Shared, ShownMatrix};
use crate::explorer::widgets::{Canvas, Target};
use crossterm::event::KeyCode;
use pivotless::elimination::RationalMatrix;
use ratatui::layout::Rect;
use std::sync::Arc;

/// No 16×16 matrix needs more, and a longer paste would hold up the keys.
const MAX_PASTE: usize = 20_000;

const WHILE_ASKING: [Hint; 2] = [
    Hint { keys: Keys::Confirm, word: "accept", help: "" },
    Hint { keys: Keys::Cancel, word: "cancel", help: "" },
];

const COMPLETE: Hint = Hint { keys: Keys::Tabs, word: "complete", help: "" };

/// What the shell needs of a [`Screen`].
pub trait Tab {
    fn name(&self) -> &'static str;
    fn mathematics(&self) -> &'static str;
    fn caption(&self) -> String;
    fn commands(&self, shared: &Shared) -> Vec<String>;
    fn hints(&self) -> Vec<Hint>;
    fn is_asking(&self) -> bool;
    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared);
    fn jobs(&mut self) -> Vec<&mut dyn Work>;
    fn update(&mut self, shared: &mut Shared);
    /// Whether the key meant something here.
    fn press(&mut self, shared: &mut Shared, key: KeyCode) -> bool;
    fn paste(&mut self, shared: &mut Shared, text: &str);
    fn click(&mut self, target: Target);
    fn matrix(&self, shared: &Shared) -> anyhow::Result<ShownMatrix>;
    fn receive(&mut self, matrix: Arc<RationalMatrix>) -> anyhow::Result<()>;
    fn close(&mut self) -> Vec<String>;
}

pub fn tab(screen: impl Screen) -> Box<dyn Tab> {
    Box::new(ScreenTab { screen, asking: None })
}

/// A screen with the question that it has open.
struct ScreenTab<S> {
    screen: S,
    asking: Option<(Question<S>, Prompt)>,
}

impl<S: Screen> Tab for ScreenTab<S> {
    fn name(&self) -> &'static str {
        S::NAME
    }

    fn mathematics(&self) -> &'static str {
        S::MATHEMATICS
    }

    fn caption(&self) -> String {
        self.screen.caption()
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        self.screen.commands(shared)
    }

    fn hints(&self) -> Vec<Hint> {
        match &self.asking {
            Some((_, prompt)) if prompt.is_for_path => {
                WHILE_ASKING.into_iter().chain([COMPLETE]).collect()
            }
            Some(_) => WHILE_ASKING.into(),
            None => self.screen.bindings().iter().map(|binding| binding.hint).collect(),
        }
    }

    fn is_asking(&self) -> bool {
        self.asking.is_some()
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        self.screen.draw(canvas, area, shared);
        if let Some((question, prompt)) = &self.asking {
            prompt.draw(canvas, area, question.advice);
        }
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        self.screen.jobs()
    }

    fn update(&mut self, shared: &mut Shared) {
        self.screen.update(shared);
    }

    fn press(&mut self, shared: &mut Shared, key: KeyCode) -> bool {
        if let Some((question, prompt)) = &mut self.asking {
            match key {
                KeyCode::Esc => self.asking = None,
                KeyCode::Enter => match (question.answer)(&mut self.screen, shared, &prompt.text())
                {
                    Ok(()) => self.asking = None,
                    Err(error) => prompt.error = Some(format!("{error:#}")),
                },
                key => prompt.edit(key),
            }
            return true;
        }
        let mut bindings = self.screen.bindings().into_iter();
        let pressed = bindings.find_map(|binding| Some((binding.hint.keys.step(key)?, binding)));
        let Some((step, binding)) = pressed else { return false };
        let is_for_path = matches!(binding.effect, Effect::AskPath(_));
        match binding.effect {
            Effect::Act(action) => action(&mut self.screen, shared, step),
            Effect::Ask(question) | Effect::AskPath(question) => {
                let initial = (question.initial)(&self.screen);
                let prompt = Prompt::new(binding.hint.help, &initial, is_for_path);
                self.asking = Some((question, prompt));
            }
        }
        true
    }

    fn paste(&mut self, shared: &mut Shared, text: &str) {
        // Terminals paste the end of a line as a carriage return.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if text.len() > MAX_PASTE {
            shared.complain("That paste is past the limit of 20 kB.");
        } else if let Some((_, prompt)) = &mut self.asking {
            prompt.insert(text.trim_end());
        } else if let Err(error) = self.screen.paste(shared, &text) {
            shared.complain(error);
        }
    }

    fn click(&mut self, target: Target) {
        match target {
            Target::Item(item) => self.screen.click(item),
            Target::Header(column) => self.screen.sort(column),
            Target::Point { chart, x } => self.screen.point(chart, x),
            // The shell presses a key itself, since the key may not be the screen's.
            Target::Key(_) => {}
        }
    }

    fn matrix(&self, shared: &Shared) -> anyhow::Result<ShownMatrix> {
        self.screen.matrix(shared)
    }

    fn receive(&mut self, matrix: Arc<RationalMatrix>) -> anyhow::Result<()> {
        self.screen.receive(matrix)?;
        // A question that was left open was about the last matrix.
        self.asking = None;
        Ok(())
    }

    fn close(&mut self) -> Vec<String> {
        self.screen.close()
    }
}
