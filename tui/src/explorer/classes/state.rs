//! Where the user is among the classes, and the moves from there.

use super::browser::{Browser, FullLists};
use super::editor::Editor;
use super::source::{SIZE_IN_PARTS, Source};
use super::stop::{Given, Stop};
use super::subject::Subject;
use crate::explorer::job::Job;
use crate::explorer::keys::stepped;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Scroll;
use pivotless::determinant::MAX_PARENT_SIZE;
use pivotless::report::classes::Membership;

pub struct Classes {
    /// Where the walk began, and each stop before the present one.
    pub(super) trail: Vec<Stop>,
    pub(super) here: Stop,
    pub(super) full_lists: FullLists,
    /// The class of a subject, under the backend with this index.
    pub(super) membership: Job<(Subject, usize), Membership>,
    pub(super) editor: Option<Editor>,
    /// Whether the selected class of a list has the whole width.
    pub(super) zoomed: bool,
    /// How far the text has moved, while no list is on show.
    pub(super) scroll: Scroll,
    /// Writes a file, and gives the message to show.
    pub(super) export: Job<(), String>,
}

impl Classes {
    pub fn new() -> Self {
        Self {
            trail: Vec::new(),
            here: Stop::List(Browser::new(Source::All(4))),
            full_lists: FullLists::new(),
            membership: Job::serial("Counting the class"),
            editor: None,
            zoomed: false,
            scroll: Scroll::default(),
            export: Job::parallel("Exporting"),
        }
    }

    pub(super) fn subject(&self) -> Option<Subject> {
        self.editor.map(|editor| Subject::Yours(editor.matrix)).or_else(|| self.here.subject())
    }

    /// The list of the present stop, if it has one.
    pub(super) fn browser(&self) -> Option<&Browser> {
        if let Stop::List(browser) = &self.here { Some(browser) } else { None }
    }

    pub(super) fn change_list(&mut self, change: impl FnOnce(&mut Browser)) {
        if let Stop::List(browser) = &mut self.here {
            change(browser);
        }
    }

    /// Moves to `stop`, and returns the one that was left.
    pub(super) fn arrive(&mut self, stop: Stop) -> Stop {
        self.editor = None;
        self.zoomed = false;
        self.scroll = Scroll::default();
        std::mem::replace(&mut self.here, stop)
    }

    pub(super) fn go(&mut self, stop: Stop) {
        let left = self.arrive(stop);
        self.trail.push(left);
    }

    pub(super) fn back(&mut self, shared: &mut Shared, _: i64) {
        if self.zoomed {
            return self.toggle_zoom();
        }
        match self.trail.pop() {
            Some(stop) => drop(self.arrive(stop)),
            None => shared.tell("The trail begins here. p shows this class's parents."),
        }
    }

    pub(super) fn descend(&mut self, shared: &mut Shared, _: i64) {
        match self.subject().map(|subject| subject.matrix()) {
            Some(matrix) if matrix.size() <= MAX_PARENT_SIZE => {
                self.go(Stop::List(Browser::new(Source::Children(matrix))))
            }
            Some(_) => {
                shared.tell(format!("Children are listed for up to {MAX_PARENT_SIZE} rows."))
            }
            None => shared.tell(self.why_no_subject()),
        }
    }

    pub(super) fn ascend(&mut self, shared: &mut Shared, _: i64) {
        match self.subject().map(|subject| subject.matrix()) {
            Some(matrix) if matrix.size() > 1 => {
                self.go(Stop::List(Browser::new(Source::Parents(matrix))))
            }
            Some(_) => shared.tell("A 1×1 matrix has no parents."),
            None => shared.tell(self.why_no_subject()),
        }
    }

    fn why_no_subject(&self) -> &'static str {
        match self.browser() {
            Some(browser) if browser.arrangement.is_running() => {
                "The list was not ready for that key."
            }
            _ => "There is no class here to go from.",
        }
    }

    /// Begins a new trail, at the classes of the next size.
    pub(super) fn resize(&mut self, shared: &mut Shared, step: i64) {
        let size = stepped(self.here.size(), step, 1..=SIZE_IN_PARTS);
        let lists_that_size = |source: Source| !source.is_of_relatives() && source.size() == size;
        if !self.browser().is_some_and(|browser| lists_that_size(browser.source)) {
            self.trail.clear();
            self.arrive(Stop::List(Browser::new(Source::of_size(size))));
        } else if step > 0 {
            shared.tell("The next size has too many classes. Enter goes on, a class at a time.");
        }
    }

    pub(super) fn step(&mut self, _: &mut Shared, step: i64) {
        match &mut self.here {
            Stop::List(browser) if !self.zoomed => browser.step(step),
            _ => self.scroll.step(step),
        }
    }

    pub(super) fn toggle_zoom(&mut self) {
        self.zoomed = !self.zoomed;
        self.scroll = Scroll::default();
    }

    pub(super) fn find(&mut self, _: &mut Shared, text: &str) -> anyhow::Result<()> {
        self.go(Stop::Given(Given::read(text)?));
        Ok(())
    }
}
