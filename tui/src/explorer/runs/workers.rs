//! All the shards and workers of a run, with their hosts.

use super::click_ids::WORKER_COLUMNS;
use super::wording::{self, counted, percent};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Cursor, Entry, Prose, Sort, SortableTable};
use pivotless::number::{bytes, grouped};
use pivotless::run::{Assignment, Heartbeat, State, Status};
use ratatui::layout::Rect;
use std::collections::BTreeSet;

/// The height of a panel that shows every row.
pub fn height(status: &Status) -> u16 {
    u16::try_from(status.assignments().len().max(1) + 3).unwrap_or(u16::MAX)
}

/// With a cursor, the last message of the selected worker is given in full below the table.
pub fn draw(canvas: &mut Canvas, area: Rect, status: &Status, sort: Sort, cursor: Option<&Cursor>) {
    let hosts: BTreeSet<_> = status.live_workers().map(|worker| &worker.host).collect();
    let title = match status.live_workers().count() {
        0 | 1 => "Workers".into(),
        running => {
            format!("Workers: {} running on {}", grouped(running), counted(hosts.len(), "host"))
        }
    };
    let mut inner = canvas.panel(area, &title);
    let rows = status.assignments();
    let sheet = sheet(&rows);
    let selected = cursor.and_then(|cursor| rows[*sheet.order(sort).get(cursor.index)?].worker);
    if let Some(worker) = selected
        && let Some(message) = &worker.message
    {
        let prose = Prose::of(format!("{}: {message}", worker.name()), theme::BAD);
        let height = prose.height(inner.width).min(inner.height / 2);
        inner.height -= height;
        canvas.prose(Rect { y: inner.bottom(), height, ..inner }, &prose);
    }
    canvas.sheet(inner, sheet, sort, cursor);
}

fn sheet(rows: &[Assignment]) -> SortableTable {
    let mut columns = Vec::from(["shard", "host", "state"].map(Column::text));
    let numbers = ["top units", "in unit", "memory", "cores", "process"];
    columns.extend(numbers.map(|name| Column::number(name).optional()));
    let rows = rows.iter().map(entries).collect();
    SortableTable { first_column: WORKER_COLUMNS, columns, rows }
}

fn entries(assignment: &Assignment) -> Vec<Entry> {
    let &Assignment { shard, worker, done_units: done, units, .. } = assignment;
    let state = match worker {
        Some(worker) => wording::state(worker.state, worker.cause).0,
        None if done == units => "done",
        None => "waiting",
    };
    let running = worker.filter(|worker| worker.state == State::Running);
    let in_unit = running.filter(|worker| worker.unit.is_some()).map(|worker| worker.unit_fraction);
    let cores = |worker: &Heartbeat| format!("{:.1} of {}", worker.cores, worker.threads);
    let entries = [
        Some(shard.map_or(Entry::ranked("all", -1.0), |shard| {
            Entry::ranked(shard, shard.index() as f64)
        })),
        worker.map(|worker| Entry::text(&worker.host)),
        Some(Entry::text(state)),
        Some(Entry::ranked(format!("{} of {}", grouped(done), grouped(units)), done as f64)),
        in_unit.map(|fraction| Entry::ranked(percent(fraction), fraction)),
        running.map(|worker| Entry::ranked(bytes(worker.memory_bytes), worker.memory_bytes as f64)),
        running.map(|worker| Entry::ranked(cores(worker), worker.cores)),
        worker.map(|worker| Entry::ranked(worker.pid, worker.pid.into())),
    ];
    entries.map(Option::unwrap_or_default).into()
}
