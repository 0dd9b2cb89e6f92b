//! The run that is watched: its last snapshot, the page, and the cursors.

use super::audit::Audit;
use super::click_ids::{ESTIMATE_CHART, HISTORY_CHART, ONES_CHART};
use super::snapshot::{self, Snapshot};
use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::{Cursor, Scroll, Sort};
use pivotless::run::Status;
use std::cell::Cell;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Overview,
    History,
    Ones,
    Events,
    Checks,
    Workers,
    Audit,
}

pub struct Watched {
    pub dir: PathBuf,
    pub snapshot: Job<(), Snapshot>,
    pub audit: Audit,
    pub page: Page,
    /// The selected row of the table on the current page.
    pub row: Cursor,
    /// The place in the text on the current page.
    pub scroll: Scroll,
    pub sort: Sort,
    /// The time that is marked in the history, in seconds since 1970. With none, the history shows the present values.
    pub marked_time: Option<f64>,
    /// The time that a column of the history stood for when it was last drawn.
    pub seconds_per_column: Cell<f64>,
    /// The number of ones whose bar is marked.
    pub marked_ones: Option<usize>,
    /// The finished fraction of the top units at which the running estimate is marked.
    pub marked_fraction: Option<f64>,
}

impl Watched {
    pub fn new(dir: PathBuf) -> Self {
        Self {
            dir: dir.canonicalize().unwrap_or(dir),
            snapshot: Job::standing(),
            audit: Audit::new(),
            page: Page::Overview,
            row: Cursor::default(),
            scroll: Scroll::default(),
            sort: Sort::default(),
            marked_time: None,
            seconds_per_column: Cell::new(1.0),
            marked_ones: None,
            marked_fraction: None,
        }
    }

    pub fn follow(&mut self, shared: &Shared) {
        let dir = self.dir.clone();
        self.snapshot.want(&shared.job_settings, (), move |(), feed| snapshot::follow(dir, feed));
        if self.page == Page::Audit
            && let Some(snapshot) = self.snapshot.current()
        {
            self.audit.prepare(&self.dir, &snapshot.status, shared);
        }
        self.audit.update(shared);
    }

    pub fn status(&self) -> Option<&Status> {
        Some(&self.snapshot.current()?.status)
    }

    /// Shows a page, or leaves it if it is already shown.
    pub fn turn_to(&mut self, page: Page) {
        self.page = if self.page == page { Page::Overview } else { page };
        self.row = Cursor::default();
        self.scroll = Scroll::default();
        self.clear_marks();
    }

    pub fn has_marks(&self) -> bool {
        self.marked_time.is_some() || self.marked_ones.is_some() || self.marked_fraction.is_some()
    }

    pub fn clear_marks(&mut self) {
        self.marked_time = None;
        self.marked_ones = None;
        self.marked_fraction = None;
    }

    pub fn mark(&mut self, chart: usize, x: f64) {
        match chart {
            HISTORY_CHART => self.marked_time = Some(x),
            ONES_CHART => self.marked_ones = Some(x as usize),
            ESTIMATE_CHART => self.marked_fraction = Some(x / 100.0),
            _ => {}
        }
    }

    /// Moves the mark in the history by whole columns. Past the last one it is gone.
    pub fn move_in_time(&mut self, columns: i64) {
        let span = self.snapshot.current().and_then(|snapshot| snapshot.history.span());
        let Some((start, end)) = span else { return };
        let time = self.marked_time.unwrap_or(end) + columns as f64 * self.seconds_per_column.get();
        self.marked_time = (time < end).then_some(time.max(start));
    }
}
