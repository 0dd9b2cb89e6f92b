//! What a worker tells the folder about itself: its heartbeat, and its diary.
//!
//! A failure to write either stops nothing. If the disk is at fault, the next unit's own file will report it.

use super::claimed_units::ClaimedUnits;
use super::folder::Folder;
use super::heartbeat::{Cause, Heartbeat, State, now};
use super::history::{Event, EventKind, Span, WorkerHistory};
use super::progress::Tracker;
use super::rate::Totals;
use crate::enumerate::Shard;
use crate::number::duration;
use crate::{Error, Monitor, Result};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The spans of one diary, and of the diaries of all shards together.
const MOST_SPANS: usize = 400;
const MOST_SPANS_OF_ALL_SHARDS: usize = 8000;
const FEWEST_SPANS: usize = 4;

/// A heartbeat that comes this much too late means that the process was suspended.
const SUSPENSION_SECONDS: f64 = 15.0;

pub(super) struct Reporter<'a> {
    /// The worker's id.
    pub id: String,
    folder: &'a Folder,
    tracker: &'a Tracker,
    shards: usize,
    records: Mutex<Records>,
}

struct Records {
    beat: Heartbeat,
    diary: WorkerHistory,
    diary_is_stored: bool,
    /// The running totals at the start of the diary's open span, and at the last heartbeat.
    at_span_start: Totals,
    at_last_beat: Totals,
    /// The most memory in the open span.
    peak_memory: u64,
    disk_bytes: u64,
    next_disk_survey: Instant,
}

impl<'a> Reporter<'a> {
    pub fn new(beat: Heartbeat, folder: &'a Folder, tracker: &'a Tracker) -> Self {
        let id = beat.id.clone();
        let shards = beat.shard.map_or(1, Shard::count);
        let start = Totals::now(0.0);
        let records = Records {
            diary: WorkerHistory::new(&beat),
            beat,
            diary_is_stored: true,
            at_span_start: start,
            at_last_beat: start,
            peak_memory: 0,
            disk_bytes: 0,
            next_disk_survey: Instant::now(),
        };
        Self { id, folder, tracker, shards, records: Mutex::new(records) }
    }

    fn records(&self) -> MutexGuard<'_, Records> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The time between heartbeats. Many shards on one file server beat and poll more slowly.
    pub fn pace(&self) -> Duration {
        Duration::from_millis(480 + 20 * self.shards.min(500) as u64)
    }

    /// The worker's host.
    pub fn host(&self) -> String {
        self.records().beat.host.clone()
    }

    /// Runs `work` with a heartbeat beside it, and records how it ended. A request to stop cancels `monitor`.
    pub fn with_heartbeat<T>(
        &self,
        monitor: &Monitor,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.begin()?;
        let (ended, waiting) = mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            scope.spawn(move || {
                while waiting.recv_timeout(self.pace()) == Err(RecvTimeoutError::Timeout) {
                    self.beat(|_| ());
                    self.store_diary();
                    if self.folder.stop_requested(&self.id) {
                        monitor.cancel();
                    }
                }
            });
            // Dropping the sender ends the thread, after a panic too.
            let _ended = ended;
            work()
        });
        self.end(result.as_ref().err());
        result
    }

    fn begin(&self) -> Result<()> {
        let beat = self.records().beat.clone();
        self.folder.write_heartbeat(&beat)?;
        self.folder.remove_dead_drafts(&[]);
        self.folder.prune_diaries(self.shards);
        for predecessor in self.folder.retire_predecessors(&beat) {
            if predecessor.cause == Some(Cause::Died) {
                self.records().diary.add_event(Event::death_of(&predecessor));
            }
        }
        let part = beat.shard.map(|shard| format!(" shard {shard},")).unwrap_or_default();
        let Heartbeat { threads, isa, .. } = &beat;
        let text = format!("{} started{part} with {threads} threads on {isa}", beat.name());
        self.record(EventKind::Started, &text);
        self.store_diary();
        Ok(())
    }

    fn end(&self, error: Option<&Error>) {
        let name = self.records().beat.name();
        let state = match error {
            None => {
                self.record(EventKind::Ended, &format!("{name} finished its work"));
                State::Done
            }
            Some(Error::Cancelled) => {
                self.record(EventKind::Ended, &format!("{name} stopped, as it was asked to"));
                State::Stopped
            }
            Some(error) => {
                self.record(EventKind::Failed, &format!("{name} failed: {error}"));
                State::Failed
            }
        };
        self.folder.remove_dead_drafts(&[]);
        // The diary comes first, since a viewer may take the last heartbeat as leave to remove the run.
        let end = Totals::now(self.tracker.snapshot().work_done);
        self.records().next_disk_survey = Instant::now();
        self.close_span(&mut self.records(), end);
        self.store_diary();
        self.beat(|beat| {
            beat.state = state;
            if state == State::Failed {
                beat.message = error.map(Error::to_string);
            }
            beat.unit = None;
            beat.partner = None;
            beat.doing = None;
        });
    }

    /// Adds an event to the diary. It reaches the folder with the next heartbeat.
    pub fn record(&self, kind: EventKind, text: &str) {
        let mut records = self.records();
        records.diary.add_event(Event::new(now(), kind, text));
        records.diary_is_stored = false;
    }

    /// Tells the other workers what is in hand.
    pub fn announce(&self, hand: Option<ClaimedUnits>) {
        self.beat(|beat| {
            beat.unit = hand.map(|hand| (hand.unit.level, hand.unit.index));
            beat.partner = hand.and_then(|hand| hand.partner);
        });
    }

    /// Writes the heartbeat, with the latest figures and `change`.
    fn beat(&self, change: impl FnOnce(&mut Heartbeat)) {
        let records = &mut *self.records();
        let progress = self.tracker.snapshot();
        let totals = Totals::now(progress.work_done);
        let last = records.at_last_beat;
        let beat = &mut records.beat;
        beat.refresh();
        beat.unit_fraction = progress.unit.map_or(0.0, |(_, share)| share);
        beat.unit_seconds = progress.unit_seconds;
        beat.doing = progress.doing;
        beat.rate = progress.rate;
        // The CPU's clock is too coarse for two heartbeats in quick succession.
        if totals.time - last.time > 0.2 {
            beat.cores = (totals.cpu_seconds - last.cpu_seconds) / (totals.time - last.time);
        }
        change(beat);
        let _ = self.folder.write_heartbeat(beat);
        self.sample(records, totals);
    }

    /// Closes the open span when it is long enough, or when the process turns out to have been suspended.
    fn sample(&self, records: &mut Records, totals: Totals) {
        let pace = self.pace().as_secs_f64();
        let last = std::mem::replace(&mut records.at_last_beat, totals);
        records.peak_memory = records.peak_memory.max(records.beat.memory_bytes);
        let silence = totals.time - last.time;
        // A slow disk holds up the heartbeat too, but not the threads that count.
        let idled = totals.cpu_seconds - last.cpu_seconds < 0.1 * silence;
        if silence > pace + SUSPENSION_SECONDS && idled {
            self.close_span(records, last);
            records.at_span_start.time = totals.time;
            records.diary.open_since = totals.time;
            let text = format!("{} carries on after {}", records.beat.name(), duration(silence));
            records.diary.add_event(Event::new(totals.time, EventKind::Notice, &text));
            self.tracker.forget_rate();
        }
        let wanted = (records.diary.seconds() / self.most_spans() as f64).max(1.9 * pace);
        // The first span is short, so that a viewer has something to show at once.
        let wanted = if records.diary.spans.is_empty() { 0.9 * pace } else { wanted };
        if totals.time - records.at_span_start.time >= wanted {
            self.close_span(records, totals);
        }
    }

    fn most_spans(&self) -> usize {
        (MOST_SPANS_OF_ALL_SHARDS / self.shards).clamp(FEWEST_SPANS, MOST_SPANS)
    }

    fn close_span(&self, records: &mut Records, end: Totals) {
        let survey = Instant::now();
        if survey >= records.next_disk_survey {
            records.disk_bytes = self.folder.bytes();
            // A large folder on a slow server is surveyed less often.
            records.next_disk_survey = survey + 200 * survey.elapsed();
        }
        let start = std::mem::replace(&mut records.at_span_start, end);
        let span = Span {
            start: start.time,
            end: end.time,
            work: (end.work - start.work).max(0.0),
            cpu_seconds: end.cpu_seconds - start.cpu_seconds,
            memory_bytes: std::mem::replace(&mut records.peak_memory, records.beat.memory_bytes),
            disk_bytes: records.disk_bytes,
        };
        records.diary.add_span(span, self.most_spans());
        records.diary.open_since = end.time;
        records.diary_is_stored = false;
    }

    fn store_diary(&self) {
        let mut records = self.records();
        if !records.diary_is_stored {
            records.diary_is_stored = self.folder.write_diary(&records.diary).is_ok();
        }
    }
}
