//! A run's history. Each worker writes a history file of its own, so no lock is needed, and a viewer combines them.

mod timeline;
mod worker_history;

pub(super) use timeline::Busy;
pub use timeline::{Activity, Moment};
pub use worker_history::{Event, EventKind};
pub(super) use worker_history::{Span, WorkerHistory};

use super::heartbeat::{Cause, Heartbeat};
use itertools::Itertools;

/// What has happened in a run since it began, over all its workers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// The events that are still on record, oldest first.
    pub events: Vec<Event>,
    /// After each top unit: the finished fraction of the top units, and the estimate of the total from them.
    pub estimates: Vec<(f64, f64)>,
    spans: Vec<Span>,
    planned_core_seconds: f64,
}

impl History {
    pub(super) fn new(
        histories: &[&WorkerHistory],
        workers: &[Heartbeat],
        estimates: Vec<(f64, f64)>,
        planned_core_seconds: f64,
    ) -> Self {
        let recorded = histories.iter().flat_map(|history| history.events.iter().cloned());
        let dead = workers.iter().filter(|worker| worker.cause == Some(Cause::Died));
        let mut events: Vec<_> = recorded.chain(dead.map(Event::death_of)).collect();
        events.sort_by(|a, b| a.time.total_cmp(&b.time).then_with(|| a.text.cmp(&b.text)));
        // Several successors may have found the same death.
        events.dedup();
        let mut spans: Vec<_> =
            histories.iter().flat_map(|history| &history.spans).copied().collect();
        spans.sort_by(|a, b| a.end.total_cmp(&b.end));
        Self { events, estimates, spans, planned_core_seconds }
    }

    /// The checks that have passed so far, each once.
    pub fn checks(&self) -> impl Iterator<Item = &Event> {
        let checks = self.events.iter().filter(|event| event.kind == EventKind::Check);
        checks.unique_by(|event| &event.text)
    }

    /// The first start and the last sample, in seconds since 1970.
    pub fn span(&self) -> Option<(f64, f64)> {
        let first = self.spans.iter().map(|span| span.start).min_by(f64::total_cmp)?;
        Some((first, self.spans.last()?.end))
    }

    /// The run in steps of equal length, from the first start to the last sample. A step that would give more than
    /// 10,000 moments is lengthened.
    pub fn timeline(&self, step_seconds: f64) -> Vec<Moment> {
        timeline::moments(&self.spans, step_seconds, self.planned_core_seconds)
    }
}
