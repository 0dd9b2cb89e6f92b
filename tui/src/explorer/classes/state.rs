//! Where the user is among the classes, and the moves from there.

use super::browser::{Browser, FullLists};
use super::editor::Editor;
use super::findings::Findings;
use super::members::MemberList;
use super::random::RandomList;
use super::selected::SelectedMatrix;
use super::source::{SIZE_IN_PARTS, Source};
use super::view::{Given, View};
use crate::explorer::job::Job;
use crate::explorer::keys::stepped;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Scroll;
use pivotless::determinant::{MAX_PARENT_SIZE, determinant, is_strongly_nonsingular};
use pivotless::enumerate::classes::Members;
use pivotless::matrix::BitMatrix;

pub struct Classes {
    /// The views that led to the current one, oldest first.
    pub(super) breadcrumbs: Vec<View>,
    pub(super) here: View,
    pub(super) full_lists: FullLists,
    /// The class of the selected matrix, under the backend with this index.
    pub(super) findings: Job<(SelectedMatrix, usize), Findings>,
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
            findings: Job::serial("Examining the class"),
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
        match self.selected_matrix().map(SelectedMatrix::to_border) {
            Some(matrix) if matrix.size() <= MAX_PARENT_SIZE => {
                if !is_strongly_nonsingular(&matrix) {
                    shared.tell("A has a zero leading minor, so each bordered matrix has one too.");
                }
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

    pub(super) fn list_members(&mut self, shared: &mut Shared, _: i64) {
        match self.selected_matrix().map(|selected| selected.matrix()) {
            Some(matrix) if matrix.size() > Members::MAX_SIZE => {
                shared.tell(format!("Members are listed for up to {} rows.", Members::MAX_SIZE))
            }
            Some(matrix) if determinant(&matrix) == 0 => {
                shared.tell("This class is singular, so no member is strongly non-singular.")
            }
            Some(matrix) => self.go(View::Members(MemberList::new(matrix))),
            None => shared.tell(self.why_none_selected()),
        }
    }

    fn why_none_selected(&mut self) -> &'static str {
        match self.here.has_table() && self.here.job().demand().is_some() {
            true => "The list was not ready for that key.",
            false => "There is no class here to go from.",
        }
    }

    /// Forgets the earlier views, and shows the classes of the next size: their list if they have one, or else a sample.
    pub(super) fn resize(&mut self, shared: &mut Shared, step: i64) {
        let size = stepped(self.here.size(), step, 1..=BitMatrix::MAX_SIZE);
        let shows_a_whole_size = match &self.here {
            View::List(browser) => !browser.source.is_of_relatives(),
            View::Random(_) => true,
            View::Members(_) | View::Given(_) => false,
        };
        if !shows_a_whole_size || size != self.here.size() {
            self.breadcrumbs.clear();
            self.arrive(match size {
                ..=SIZE_IN_PARTS => View::List(Browser::new(Source::of_size(size))),
                _ => View::Random(RandomList::new(size)),
            });
        } else if step > 0 {
            shared.tell(format!("Classes go up to {size}×{size}."));
        }
    }

    pub(super) fn step(&mut self, _: &mut Shared, step: i64) {
        match self.here.has_table() && !self.zoomed {
            true => self.here.step(step),
            false => self.scroll.step(step),
        }
    }

    /// Sorts by the next column if `step` is positive, and else reverses the order.
    pub(super) fn resort(&mut self, _: &mut Shared, step: i64) {
        match &mut self.here {
            View::List(browser) if step > 0 => browser.sort_by_next(),
            View::List(browser) => browser.sort_by(browser.sort.column),
            View::Random(list) if step > 0 => list.sort_by_next(),
            View::Random(list) => list.sort_by(list.sort.column),
            View::Members(_) | View::Given(_) => {}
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
