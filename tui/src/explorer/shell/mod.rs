//! What surrounds the screens: the tabs, the status line, the hints, the pop-ups, and the way of each key.

mod frame;
mod popup;
mod prompt;
mod tab;

#[cfg(test)]
pub use frame::LEAST;

use super::backends::Backends;
use super::bounds::Bounds;
use super::classes::Classes;
use super::events::Event;
use super::job::{Activity, Work};
use super::keys::{Hint, Keys, cycled};
use super::runs::Runs;
use super::sampling::Sampling;
use super::screen::Shared;
use super::theme::Look;
use super::widgets::{Scroll, Target};
use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use popup::Popup;
use ratatui::layout::Rect;
use std::path::PathBuf;
use std::time::Duration;
use tab::{Tab, tab};

/// Work that is quicker than this shows no progress, and leaves Esc to the screen.
const MOMENT: Duration = Duration::from_millis(180);

/// What the explorer wants done with the terminal.
#[derive(Clone, Copy)]
pub enum Order {
    Quit,
    Suspend,
    Repaint,
}

#[derive(Clone, Copy)]
enum Action {
    Next,
    Goto,
    Show(Popup),
    Retry,
    Mouse,
    Glyphs,
    Quit,
}

const fn bind(
    keys: Keys,
    word: &'static str,
    help: &'static str,
    action: Action,
) -> (Hint, Action) {
    (Hint { keys, word, help }, action)
}

/// The keys of every screen.
const BINDINGS: [(Hint, Action); 8] = [
    bind(Keys::Tabs, "", "next screen", Action::Next),
    bind(Keys::Digits(5), "", "that screen", Action::Goto),
    bind(Keys::Letter('c'), "command", "the command line", Action::Show(Popup::Commands)),
    bind(Keys::Letter('R'), "", "redo cancelled work", Action::Retry),
    bind(Keys::Letter('m'), "", "mouse", Action::Mouse),
    bind(Keys::Letter('u'), "", "braille, blocks or ASCII", Action::Glyphs),
    bind(Keys::Letter('?'), "help", "help", Action::Show(Popup::Help)),
    bind(Keys::Letter('q'), "quit", "quit", Action::Quit),
];

pub struct App {
    pub look: Look,
    shared: Shared,
    tabs: [Box<dyn Tab>; 5],
    current: usize,
    popup: Option<(Popup, Scroll)>,
    /// Of the jobs of the current screen.
    activities: Vec<Activity>,
    /// Of the last frame.
    targets: Vec<(Rect, Target)>,
}

impl App {
    pub fn new(shared: Shared, look: Look, watch: Option<PathBuf>) -> Self {
        let runs = tab(Runs::new(&shared, watch));
        let tabs = [
            runs,
            tab(Classes::new()),
            tab(Bounds::new()),
            tab(Sampling::new()),
            tab(Backends::new()),
        ];
        Self { look, shared, tabs, current: 0, popup: None, activities: vec![], targets: vec![] }
    }

    /// Takes in the results of every screen, but lets only the one on show start work.
    pub fn update(&mut self) {
        self.tabs.iter_mut().flat_map(|tab| tab.jobs()).for_each(Work::collect);
        let tab = &mut self.tabs[self.current];
        tab.update(&mut self.shared);
        self.activities = tab.jobs().iter().filter_map(|job| job.activity()).collect();
    }

    pub fn is_busy(&self) -> bool {
        self.activities.iter().any(|activity| matches!(activity, Activity::Running { .. }))
    }

    /// The lines to leave on the terminal.
    pub fn close(&mut self) -> Vec<String> {
        self.tabs.iter_mut().flat_map(|tab| tab.close()).collect()
    }

    pub fn handle(&mut self, event: Event) -> Option<Order> {
        let order = match event {
            Event::End => Some(Order::Quit),
            Event::Suspend => Some(Order::Suspend),
            Event::Continue | Event::Input(Input::Resize(..)) => Some(Order::Repaint),
            Event::Input(Input::Key(key)) if key.is_press() => self.key(key),
            Event::Input(Input::Mouse(mouse)) => self.mouse(mouse),
            Event::Input(Input::Paste(text)) => {
                self.shared.dismiss();
                self.popup = None;
                self.tabs[self.current].paste(&mut self.shared, &text);
                None
            }
            Event::Delivery | Event::Input(_) => return None,
        };
        self.update();
        order
    }

    fn key(&mut self, key: KeyEvent) -> Option<Order> {
        if key.modifiers.contains(KeyModifiers::ALT) {
            // Over a slow line, Esc and the key after it arrive together, and read as Alt.
            self.press(KeyCode::Esc);
        }
        if !key.modifiers.contains(KeyModifiers::CONTROL) {
            return self.press(key.code);
        }
        match key.code {
            KeyCode::Char('c') => Some(Order::Quit),
            KeyCode::Char('z') => Some(Order::Suspend),
            KeyCode::Char('l') => Some(Order::Repaint),
            KeyCode::Char('h') => self.press(KeyCode::Backspace),
            KeyCode::Char('j') => self.press(KeyCode::Enter),
            KeyCode::Char('d' | 'f') => self.press(KeyCode::PageDown),
            KeyCode::Char('u' | 'b') => self.press(KeyCode::PageUp),
            _ => None,
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<Order> {
        let under = |(area, _): &&(Rect, Target)| area.contains((mouse.column, mouse.row).into());
        let target = match mouse.kind {
            MouseEventKind::ScrollUp => Target::Key(KeyCode::Up),
            MouseEventKind::ScrollDown => Target::Key(KeyCode::Down),
            MouseEventKind::Down(MouseButton::Left) => self.targets.iter().rfind(under)?.1,
            _ => return None,
        };
        match target {
            Target::Key(key) => return self.press(key),
            Target::Item(item) => self.tabs[self.current].click(item),
        }
        None
    }

    /// A key goes to the pop-up, else to slow work if it cancels, else to the screen, else to the shell.
    fn press(&mut self, key: KeyCode) -> Option<Order> {
        self.shared.dismiss();
        let is_slow = self.slow_work().is_some();
        let tab = &mut self.tabs[self.current];
        if let Some((_, scroll)) = &mut self.popup {
            match Keys::List.step(key) {
                Some(step) => scroll.step(step),
                None => self.popup = None,
            }
        } else if key == KeyCode::Esc && is_slow && !tab.is_asking() {
            tab.jobs().into_iter().for_each(Work::cancel);
        } else if !tab.press(&mut self.shared, key) {
            let pressed = |&(hint, action): &(Hint, Action)| Some((action, hint.keys.step(key)?));
            let (action, step) = BINDINGS.iter().find_map(pressed)?;
            return self.act(action, step);
        }
        None
    }

    fn act(&mut self, action: Action, step: i64) -> Option<Order> {
        match action {
            Action::Next => self.current = cycled(self.current, step, self.tabs.len()),
            Action::Goto => self.current = step as usize - 1,
            Action::Show(popup) => self.popup = Some((popup, Scroll::default())),
            Action::Retry => self.tabs[self.current].jobs().into_iter().for_each(Work::retry),
            Action::Mouse => {
                self.look.mouse ^= true;
                self.shared.tell(match self.look.mouse {
                    true => "The mouse is on: click tabs, hints, rows and cells, or scroll.",
                    false => "The mouse is off, and selects text again.",
                });
            }
            Action::Glyphs => {
                self.look.glyphs = self.look.glyphs.next();
                let name = self.look.glyphs.name();
                self.shared
                    .tell(format!("Drawing with {name}. PIVOTLESS_GLYPHS={name} keeps it so."));
            }
            Action::Quit => return Some(Order::Quit),
        }
        None
    }

    /// The label and the progress of a job that has taken more than a moment.
    fn slow_work(&self) -> Option<(&'static str, f64)> {
        self.activities.iter().find_map(|activity| match *activity {
            Activity::Running { label, fraction, elapsed } if elapsed > MOMENT => {
                Some((label, fraction))
            }
            _ => None,
        })
    }
}
