//! The user's runs, as a table.

use super::click_ids::LIST_COLUMNS;
use super::snapshot::{self, KnownRun};
use super::{clock, wording};
use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Cursor, Entry, Prose, Sort, SortableTable};
use num_traits::ToPrimitive;
use pivotless::number::{duration, grouped};
use pivotless::run::{Status, now};
use ratatui::layout::Rect;

pub struct RunList {
    pub snapshot: Job<(), Vec<KnownRun>>,
    pub sort: Sort,
    pub cursor: Cursor,
}

impl RunList {
    pub fn new() -> Self {
        Self { snapshot: Job::standing(), sort: Sort::default(), cursor: Cursor::default() }
    }

    pub fn follow(&mut self, shared: &Shared) {
        let folders = shared.known_runs;
        self.snapshot.want(&shared.job_settings, (), move |(), feed| snapshot::list(folders, feed));
    }

    fn unsorted(&self) -> &[KnownRun] {
        self.snapshot.current().map_or(&[], Vec::as_slice)
    }

    /// The runs in the order in which they are shown.
    pub fn runs(&self) -> Vec<&KnownRun> {
        self.sheet().order(self.sort).into_iter().map(|index| &self.unsorted()[index]).collect()
    }

    fn sheet(&self) -> SortableTable {
        let columns = vec![
            Column::text("count"),
            Column::text("state"),
            Column::number("result"),
            Column::text("name").optional(),
            Column::number("begun").optional(),
            Column::number("elapsed").optional(),
            Column::text("folder").optional(),
        ];
        let row = |KnownRun { dir, name, status }: &KnownRun| {
            let begun = status.started.map(|time| Entry::ranked(clock::moment(time, now()), time));
            vec![
                Entry::ranked(wording::title(status), status.job.n as f64),
                Entry::text(wording::state(status.state, status.cause).0),
                outcome(status),
                Entry::text(name),
                begun.unwrap_or_default(),
                Entry::ranked(duration(status.seconds_elapsed), status.seconds_elapsed),
                Entry::text(wording::folder(dir)),
            ]
        };
        SortableTable {
            first_column: LIST_COLUMNS,
            columns,
            rows: self.unsorted().iter().map(row).collect(),
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let inner = canvas.panel(area, "Your runs");
        if self.snapshot.current().is_some_and(Vec::is_empty) {
            let mut prose = Prose::of("None yet. Enter starts the count above.", theme::PLAIN);
            let promise =
                "A count goes on when you quit, and the explorer opens on it when you return.";
            canvas.prose(inner, prose.gap().say(promise, theme::MUTED));
        } else {
            canvas.sheet(inner, self.sheet(), self.sort, Some(&self.cursor));
        }
    }
}

/// The result, or else the progress, which sorts below every result.
fn outcome(status: &Status) -> Entry {
    if let Some(report) = wording::report(status) {
        let total = report.matrices().total;
        return Entry::ranked(grouped(&total), total.to_f64().unwrap_or(f64::MAX));
    }
    let mut progress = wording::percent(status.fraction);
    progress.extend(status.seconds_left.map(|left| format!(", {} left", duration(left))));
    Entry::ranked(progress, status.fraction - 2.0)
}
