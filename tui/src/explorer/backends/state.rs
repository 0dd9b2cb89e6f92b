//! What the Backends screen remembers.

use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::{Cursor, Scroll, Sort};
use pivotless::canon::{LoadFailure, Meter};
use pivotless::enumerate::classes::Crosscheck;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::Forms;
use std::sync::Arc;

/// The sortable columns of the two tables, as a click on a header reports them. The column 0 of a default [`Sort`] is
/// none of them, and stands for the order of loading.
pub mod column {
    pub const NAME: usize = 1;
    pub const STATE: usize = 2;
    pub const BACKEND: usize = 3;
    pub const AMOUNT: usize = 4;
    pub const RATE: usize = 5;
}

pub struct Backends {
    /// The selected row of [`Self::rows`].
    pub(super) cursor: Cursor,
    pub(super) list_sort: Sort,
    pub(super) forms: Job<BitMatrix, Forms>,
    /// The size for the next crosscheck.
    pub(super) next_size: usize,
    /// The size of the crosscheck that was last asked for.
    pub(super) checked_size: Option<usize>,
    pub(super) crosscheck: Job<usize, Crosscheck>,
    /// How far each backend has come in it.
    pub(super) meters: Vec<Arc<Meter>>,
    pub(super) speed_sort: Sort,
    /// How far its verdict has been scrolled.
    pub(super) scroll: Scroll,
}

/// A line of the list: a backend, or a plugin that failed.
pub(super) struct Row<'a> {
    pub name: &'a str,
    pub state: &'static str,
    /// The index of the backend in the registry, or else the failure.
    pub entry: Result<usize, &'a LoadFailure>,
}

impl Backends {
    pub fn new() -> Self {
        Self {
            cursor: Cursor::default(),
            list_sort: Sort::default(),
            forms: Job::serial("Canonicalizing"),
            next_size: 4,
            checked_size: None,
            crosscheck: Job::parallel("The crosscheck"),
            meters: Vec::new(),
            speed_sort: Sort::default(),
            scroll: Scroll::default(),
        }
    }

    /// The backends and then the plugins that failed, unless the user has sorted them.
    pub(super) fn rows<'a>(&self, shared: &'a Shared) -> Vec<Row<'a>> {
        let backends = shared.registry.backends().iter().enumerate().map(|(index, backend)| Row {
            name: backend.canonicalizer.name(),
            state: if index == shared.active { "active" } else { "loaded" },
            entry: Ok(index),
        });
        let failed = |failure| Row { name: "a plugin", state: "failed", entry: Err(failure) };
        let mut rows: Vec<_> =
            backends.chain(shared.registry.failures().iter().map(failed)).collect();
        self.list_sort.arrange(&mut rows, |column, first, second| match column {
            column::NAME => first.name.cmp(second.name),
            column::STATE => first.state.cmp(second.state),
            _ => std::cmp::Ordering::Equal,
        });
        rows
    }

    /// The [`Row::entry`] under the cursor.
    pub(super) fn selected<'a>(&self, shared: &'a Shared) -> Result<usize, &'a LoadFailure> {
        self.rows(shared).get(self.cursor.index).map_or(Ok(0), |row| row.entry)
    }

    pub(super) fn step(&mut self, shared: &mut Shared, step: i64) {
        self.cursor.step(step, self.rows(shared).len());
    }

    pub(super) fn activate(&mut self, shared: &mut Shared, _: i64) {
        let Ok(index) = self.selected(shared) else { return };
        shared.active = index;
        // A sort by state moves the backend, and the cursor goes with it.
        let row = self.rows(shared).iter().position(|row| row.entry == Ok(index));
        self.cursor.index = row.unwrap_or_default();
        let name = shared.backend().name().to_owned();
        shared.tell(format!("Classes and new counts by classes now use {name}."));
    }

    pub(super) fn start_crosscheck(&mut self, _: &mut Shared, _: i64) {
        self.crosscheck.clear();
        self.checked_size = Some(self.next_size);
        self.scroll = Scroll::default();
    }
}
