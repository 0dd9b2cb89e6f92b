//! The contents of one worker's history file. It stays small however long the worker runs: samples are joined, and
//! old events are dropped.

use crate::run::heartbeat::Heartbeat;
use serde::{Deserialize, Serialize};

const MAX_EVENTS: usize = 200;
const MAX_TEXT_CHARS: usize = 500;

/// Something that happened in a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// When, in seconds since 1970.
    pub time: f64,
    /// What kind of thing it was.
    pub kind: EventKind,
    /// What happened, in words.
    pub text: String,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EventKind {
    /// A worker started.
    Started,
    /// A unit was stored.
    Unit,
    /// A check passed.
    Check,
    /// A worker finished its work, or stopped as it was asked to.
    Ended,
    /// A worker met an error.
    Failed,
    /// A worker was killed, crashed or lost its host.
    Died,
    /// Anything else that a user should hear of, such as a damaged file.
    #[serde(other)]
    Notice,
}

impl Event {
    pub(in crate::run) fn new(time: f64, kind: EventKind, text: &str) -> Self {
        Self { time, kind, text: text.chars().take(MAX_TEXT_CHARS).collect() }
    }

    /// A dead worker cannot record its own end, so whoever finds it does.
    pub(in crate::run) fn death_of(worker: &Heartbeat) -> Self {
        let how = worker.message.as_deref().unwrap_or_default();
        Self::new(worker.updated, EventKind::Died, &format!("{} died: {how}", worker.name()))
    }
}

/// One sample: what a worker did in a period of time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::run) struct Span {
    /// In seconds since 1970.
    pub start: f64,
    pub end: f64,
    /// The planned core-seconds that it got done.
    pub work: f64,
    pub cpu_seconds: f64,
    /// Its largest resident memory.
    pub memory_bytes: u64,
    /// The size of the whole run at the end.
    pub disk_bytes: u64,
}

impl Span {
    pub fn seconds(&self) -> f64 {
        (self.end - self.start).max(0.0)
    }

    fn joined(self, next: Self) -> Self {
        Self {
            start: self.start,
            end: next.end,
            work: self.work + next.work,
            cpu_seconds: self.cpu_seconds + next.cpu_seconds,
            memory_bytes: self.memory_bytes.max(next.memory_bytes),
            disk_bytes: next.disk_bytes,
        }
    }

    /// The detail that joining would lose. A gap, in which the worker was suspended, is worth more than its length.
    fn cost_of_joining(&self, next: &Self) -> f64 {
        self.seconds() + next.seconds() + 100.0 * (next.start - self.end).max(0.0)
    }
}

/// The samples and events of one worker, oldest first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::run) struct WorkerHistory {
    /// The id in its heartbeat.
    pub worker: String,
    /// The start of the sample that is not yet in `spans`.
    pub open_since: f64,
    pub spans: Vec<Span>,
    pub events: Vec<Event>,
}

impl WorkerHistory {
    pub fn new(worker: &Heartbeat) -> Self {
        let open_since = worker.started;
        Self { worker: worker.id.clone(), open_since, spans: Vec::new(), events: Vec::new() }
    }

    /// The time that the samples cover.
    pub fn seconds(&self) -> f64 {
        self.spans.iter().map(Span::seconds).sum()
    }

    /// Adds a sample. If there are then more than `limit`, the two shortest neighbours are joined, which keeps all
    /// samples about equally long.
    pub fn add_span(&mut self, span: Span, limit: usize) {
        self.spans.push(span);
        let cost = |&index: &usize| self.spans[index - 1].cost_of_joining(&self.spans[index]);
        let cheapest = (1..self.spans.len()).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        if let Some(index) = cheapest.filter(|_| self.spans.len() > limit) {
            let next = self.spans.remove(index);
            self.spans[index - 1] = self.spans[index - 1].joined(next);
        }
    }

    /// When there are too many events, old units are forgotten first, then old notices, and checks last.
    pub fn add_event(&mut self, event: Event) {
        if self.events.len() >= MAX_EVENTS {
            let oldest = |kind| self.events.iter().position(|event| event.kind == kind);
            let forgotten = oldest(EventKind::Unit).or(oldest(EventKind::Notice)).unwrap_or(0);
            self.events.remove(forgotten);
        }
        self.events.push(event);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Isa;

    #[test]
    fn a_long_history_is_bounded_and_keeps_its_sums_its_gap_and_its_checks() {
        let mut history = WorkerHistory::new(&Heartbeat::new(None, Isa::PORTABLE));
        history.add_event(Event::new(0.0, EventKind::Check, "a check"));
        for second in (0..2000).chain(2100..5000) {
            let start = f64::from(second);
            let end = start + 1.0;
            let span =
                Span { start, end, work: 3.0, cpu_seconds: 2.0, memory_bytes: 1, disk_bytes: 1 };
            history.add_span(span, 50);
            history.add_event(Event::new(end, EventKind::Unit, "a unit"));
        }
        assert_eq!(history.spans.len(), 50);
        assert_eq!(history.seconds(), 4900.0);
        assert_eq!(history.spans.iter().map(|span| span.work).sum::<f64>(), 3.0 * 4900.0);
        assert!(history.spans.iter().all(|span| span.seconds() < 250.0));
        assert_eq!(history.events.len(), MAX_EVENTS);
        assert_eq!(history.events[0].kind, EventKind::Check);
    }
}
