//! Where the user is among the classes, and the moves from there.

use super::browser::{Browser, FullLists};
use super::editor::Editor;
use super::selected::SelectedMatrix;
use super::source::{SIZE_IN_PARTS, Source};
use super::view::{Given, View};
use crate::explorer::job::Job;
use crate::explorer::keys::stepped;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Scroll;
use pivotless::determinant::MAX_PARENT_SIZE;
use pivotless::report::classes::Membership;

pub struct Classes {
    /// The views that led to the current one, oldest first.
    pub(super) breadcrumbs: Vec<View>,
    pub(super) here: View,
    pub(super) full_lists: FullLists,
    /// The class of the selected matrix, under the backend with this index.
    pub(super) membership: Job<(SelectedMatrix, usize), Membership>,
    pub(super) editor: Option<Editor>,
    /// Whether the selected class of a list has the whole width.
    pub(super) zoomed: bool,
    /// How far the text has moved, while no list is shown.
    pub(super) scroll: Scroll,
    /// Writes a file, and gives the message to show.
    pub(super) export: Job<(), String>,
}

impl Classes {
    pub fn new() -> Self {
        Self {
            breadcrumbs: Vec::new(),
            here: View::List(Browser::new(Source::All(4))),
            full_lists: FullLists::new(),
            membership: Job::serial("Counting the class"),
            editor: None,
            zoomed: false,
            scroll: Scroll::default(),
            export: Job::parallel("Exporting"),
        }
    }

    pub(super) fn selected_matrix(&self) -> Option<SelectedMatrix> {
        self.editor
            .map(|editor| SelectedMatrix::Yours(editor.matrix))
            .or_else(|| self.here.selected_matrix())
    }

    /// The list of the current view, if it has one.
    pub(super) fn browser(&self) -> Option<&Browser> {
        if let View::List(browser) = &self.here { Some(browser) } else { None }
    }

    pub(super) fn change_list(&mut self, change: impl FnOnce(&mut Browser)) {
        if let View::List(browser) = &mut self.here {
            change(browser);
        }
    }

    /// Moves to `view`, and returns the one that was left.
    pub(super) fn arrive(&mut self, view: View) -> View {
        self.editor = None;
        self.zoomed = false;
        self.scroll = Scroll::default();
        std::mem::replace(&mut self.here, view)
    }

    pub(super) fn go(&mut self, view: View) {
        let left = self.arrive(view);
        self.breadcrumbs.push(left);
    }

    pub(super) fn back(&mut self, shared: &mut Shared, _: i64) {
        if self.zoomed {
            return self.toggle_zoom();
        }
        match self.breadcrumbs.pop() {
            Some(view) => drop(self.arrive(view)),
            None => shared.tell("This is the first view. p shows this class's parents."),
        }
    }

    pub(super) fn descend(&mut self, shared: &mut Shared, _: i64) {
        match self.selected_matrix().map(|selected| selected.matrix()) {
            Some(matrix) if matrix.size() <= MAX_PARENT_SIZE => {
                self.go(View::List(Browser::new(Source::Children(matrix))))
            }
            Some(_) => {
                shared.tell(format!("Children are listed for up to {MAX_PARENT_SIZE} rows."))
            }
            None => shared.tell(self.why_none_selected()),
        }
    }

    pub(super) fn ascend(&mut self, shared: &mut Shared, _: i64) {
        match self.selected_matrix().map(|selected| selected.matrix()) {
            Some(matrix) if matrix.size() > 1 => {
                self.go(View::List(Browser::new(Source::Parents(matrix))))
            }
            Some(_) => shared.tell("A 1×1 matrix has no parents."),
            None => shared.tell(self.why_none_selected()),
        }
    }

    fn why_none_selected(&self) -> &'static str {
        match self.browser() {
            Some(browser) if browser.arrangement.is_running() => {
                "The list was not ready for that key."
            }
            _ => "There is no class here to go from.",
        }
    }

    /// Forgets the earlier views, and lists the classes of the next size.
    pub(super) fn resize(&mut self, shared: &mut Shared, step: i64) {
        let size = stepped(self.here.size(), step, 1..=SIZE_IN_PARTS);
        let lists_that_size = |source: Source| !source.is_of_relatives() && source.size() == size;
        if !self.browser().is_some_and(|browser| lists_that_size(browser.source)) {
            self.breadcrumbs.clear();
            self.arrive(View::List(Browser::new(Source::of_size(size))));
        } else if step > 0 {
            shared.tell("The next size has too many classes. Enter goes on, a class at a time.");
        }
    }

    pub(super) fn step(&mut self, _: &mut Shared, step: i64) {
        match &mut self.here {
            View::List(browser) if !self.zoomed => browser.step(step),
            _ => self.scroll.step(step),
        }
    }

    pub(super) fn toggle_zoom(&mut self) {
        self.zoomed = !self.zoomed;
        self.scroll = Scroll::default();
    }

    pub(super) fn find(&mut self, _: &mut Shared, text: &str) -> anyhow::Result<()> {
        self.go(View::Given(Given::read(text)?));
        Ok(())
    }
}
