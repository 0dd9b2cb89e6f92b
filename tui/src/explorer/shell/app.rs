//! The explorer as a whole: its screens, and where each key and click goes.

use super::bindings::{Action, BINDINGS, INSPECT};
use super::frame::Frame;
use super::popup::Popup;
use super::schedule::schedule;
use super::tab::{Tab, tab};
use crate::explorer::backends::Backends;
use crate::explorer::bounds::Bounds;
use crate::explorer::classes::Classes;
use crate::explorer::events::Event;
use crate::explorer::inspect::Inspect;
use crate::explorer::job::{Activity, Work};
use crate::explorer::keys::{Hint, Keys, cycled};
use crate::explorer::runs::Runs;
use crate::explorer::sampling::Sampling;
use crate::explorer::screen::Shared;
use crate::explorer::theme::Look;
use crate::explorer::widgets::{Scroll, Target};
use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::path::PathBuf;
use std::time::Duration;

/// Work that is quicker than this shows no progress, and leaves Esc to the screen.
const MOMENT: Duration = Duration::from_millis(180);

/// What the explorer wants done with the terminal.
#[derive(Clone, Copy)]
pub enum TerminalAction {
    Quit,
    Suspend,
    Repaint,
}

pub struct App {
    pub look: Look,
    shared: Shared,
    tabs: [Box<dyn Tab>; 6],
    current: usize,
    popup: Option<(Popup, Scroll)>,
    /// What the jobs of the current screen are doing.
    activities: Vec<Activity>,
    /// For each screen that is not shown, the label of a job that goes on there.
    work_elsewhere: [Option<&'static str>; 6],
    /// What a click means in each part of the last frame.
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
            tab(Inspect::new()),
        ];
        Self {
            look,
            shared,
            tabs,
            current: 0,
            popup: None,
            activities: vec![],
            work_elsewhere: [None; 6],
            targets: vec![],
        }
    }

    /// Takes in the results of every screen, but lets only the one that is shown start work.
    pub fn update(&mut self) {
        self.tabs.iter_mut().flat_map(|tab| tab.jobs()).for_each(Work::collect);
        let tab = &mut self.tabs[self.current];
        tab.update(&mut self.shared);
        self.activities = tab.jobs().iter().filter_map(|job| job.activity()).collect();

        let mut all_jobs = Vec::new();
        for (index, tab) in self.tabs.iter_mut().enumerate() {
            let is_shown = index == self.current;
            let jobs = tab.jobs();
            let label = jobs.iter().find_map(|job| match job.activity()? {
                Activity::Running { label, .. } => Some(label),
                Activity::Cancelled { .. } => None,
            });
            self.work_elsewhere[index] = label.filter(|_| !is_shown);
            all_jobs.extend(jobs.into_iter().map(|job| (job, is_shown)));
        }
        schedule(all_jobs, self.shared.context.threads);
    }

    pub fn draw(&mut self, buffer: &mut Buffer) {
        let frame = Frame {
            tabs: &self.tabs,
            current: self.current,
            shared: &self.shared,
            popup: self.popup.as_ref(),
            slow_work: self.slow_work(),
            cancelled_work: self.cancelled_work(),
            work_elsewhere: &self.work_elsewhere,
            mouse: self.look.mouse,
        };
        self.targets = frame.draw(buffer);
        self.look.apply(buffer);
    }

    /// Whether the current screen has work whose progress is shown.
    pub fn is_busy(&self) -> bool {
        self.activities.iter().any(|activity| matches!(activity, Activity::Running { .. }))
    }

    /// The lines to leave on the terminal.
    pub fn close(&mut self) -> Vec<String> {
        self.tabs.iter_mut().flat_map(|tab| tab.close()).collect()
    }

    pub fn handle(&mut self, event: Event) -> Option<TerminalAction> {
        let action = match event {
            Event::End => Some(TerminalAction::Quit),
            Event::Suspend => Some(TerminalAction::Suspend),
            Event::Continue | Event::Input(Input::Resize(..)) => Some(TerminalAction::Repaint),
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
        action
    }

    fn key(&mut self, key: KeyEvent) -> Option<TerminalAction> {
        if key.modifiers.contains(KeyModifiers::ALT) {
            // Over a slow line, Esc and the key after it arrive together, and read as Alt.
            self.press(KeyCode::Esc);
        }
        if !key.modifiers.contains(KeyModifiers::CONTROL) {
            return self.press(key.code);
        }
        match key.code {
            KeyCode::Char('c') => Some(TerminalAction::Quit),
            KeyCode::Char('z') => Some(TerminalAction::Suspend),
            KeyCode::Char('l') => Some(TerminalAction::Repaint),
            KeyCode::Char('h') => self.press(KeyCode::Backspace),
            KeyCode::Char('j') => self.press(KeyCode::Enter),
            KeyCode::Char('d' | 'f') => self.press(KeyCode::PageDown),
            KeyCode::Char('u' | 'b') => self.press(KeyCode::PageUp),
            _ => None,
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Option<TerminalAction> {
        let under = |(area, _): &&(Rect, Target)| area.contains((mouse.column, mouse.row).into());
        let target = match mouse.kind {
            MouseEventKind::ScrollUp => Target::Key(KeyCode::Up),
            MouseEventKind::ScrollDown => Target::Key(KeyCode::Down),
            MouseEventKind::Down(MouseButton::Left) => self.targets.iter().rfind(under)?.1,
            _ => return None,
        };
        if let Target::Key(key) = target {
            return self.press(key);
        }
        self.shared.dismiss();
        self.tabs[self.current].click(target);
        None
    }

    /// A key goes to the pop-up, else to slow work if it cancels, else to the screen, else to the shell.
    fn press(&mut self, key: KeyCode) -> Option<TerminalAction> {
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

    fn act(&mut self, action: Action, step: i64) -> Option<TerminalAction> {
        match action {
            Action::Next => self.current = cycled(self.current, step, self.tabs.len()),
            Action::Goto => self.current = step as usize - 1,
            Action::Take(screen) => {
                if let Err(error) = self.take_matrix_to(screen) {
                    self.shared.complain(error);
                }
            }
            Action::Show(popup) => self.popup = Some((popup, Scroll::default())),
            Action::Retry => self.tabs[self.current].jobs().into_iter().for_each(Work::retry),
            Action::Mouse => {
                self.look.mouse ^= true;
                self.shared.tell(match self.look.mouse {
                    true => {
                        "The mouse is on: click tabs, hints, rows, headers and charts, or scroll."
                    }
                    false => "The mouse is off, and selects text again.",
                });
            }
            Action::Glyphs => {
                self.look.glyphs = self.look.glyphs.next();
                let name = self.look.glyphs.name();
                self.shared
                    .tell(format!("Drawing with {name}. PIVOTLESS_GLYPHS={name} keeps it so."));
            }
            Action::Quit => return Some(TerminalAction::Quit),
        }
        None
    }

    fn take_matrix_to(&mut self, screen: usize) -> anyhow::Result<()> {
        // Inspect would forget how its matrix was read.
        anyhow::ensure!((self.current, screen) != (INSPECT, INSPECT), "This is Inspect already.");
        let origin = self.tabs[self.current].name();
        let shown = self.tabs[self.current].matrix(&self.shared)?;
        self.tabs[screen].receive(shown.matrix)?;
        self.current = screen;
        self.shared.tell(format!("From {origin}: {}.", shown.description));
        Ok(())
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

    /// The label of a job that Esc has cancelled.
    fn cancelled_work(&self) -> Option<&'static str> {
        self.activities.iter().find_map(|activity| match *activity {
            Activity::Cancelled { label } => Some(label),
            Activity::Running { .. } => None,
        })
    }
}
