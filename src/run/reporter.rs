//! Writes the two files in which a worker reports on itself: its heartbeat and its history file.
//!
//! The heartbeat says that the worker is alive, and which unit it has claimed. Other workers read it to avoid that unit,
//! and viewers to show the progress. A thread of its own rewrites it at a fixed interval, so a unit that takes hours
//! does not look like a dead worker. That thread also looks for a request to stop.
//!
//! The history file holds the worker's events, and samples of its speed, CPU, memory and disk. A sample (a [`Span`])
//! covers a period of time. The latest sample is *open*: it is added to the history when it has grown long enough.
//!
//! No result depends on either file. The first heartbeat must be written, which shows that the folder is writable.
//! Later failures are ignored: if the disk is at fault, storing the next unit will report it.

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

/// The most samples in the history file of one worker.
const MAX_SAMPLES: usize = 400;
/// With many shards, this number of samples is divided among their history files.
const MAX_SAMPLES_OF_ALL_SHARDS: usize = 8000;
/// The samples that a history file may keep however many shards there are.
const MIN_SAMPLES: usize = 4;

/// A heartbeat that is this late, in a process that used almost no CPU meanwhile, means that it was suspended.
const SUSPENSION_SECONDS: f64 = 15.0;

/// Shared between the thread that computes units and the thread that writes heartbeats.
pub(super) struct Reporter<'a> {
    /// The worker's id.
    pub id: String,
    folder: &'a Folder,
    tracker: &'a Tracker,
    /// The number of shards in the run, which is 1 if this worker has no shard.
    shards: usize,
    records: Mutex<Records>,
}

/// The contents of the two files, and the measurements for the open sample.
struct Records {
    heartbeat: Heartbeat,
    history: WorkerHistory,
    /// False while the history has changes that `store_history` must write.
    history_is_stored: bool,
    /// The running totals at the start of the open sample.
    at_sample_start: Totals,
    /// The running totals at the last heartbeat.
    at_last_heartbeat: Totals,
    /// The largest resident memory during the open sample.
    peak_memory: u64,
    /// The size of the run's files when it was last measured.
    disk_bytes: u64,
    next_disk_measurement: Instant,
}

impl<'a> Reporter<'a> {
    pub fn new(heartbeat: Heartbeat, folder: &'a Folder, tracker: &'a Tracker) -> Self {
        let id = heartbeat.id.clone();
        let shards = heartbeat.shard.map_or(1, Shard::count);
        let start = Totals::now(0.0);
        let records = Records {
            history: WorkerHistory::new(&heartbeat),
            heartbeat,
            history_is_stored: true,
            at_sample_start: start,
            at_last_heartbeat: start,
            peak_memory: 0,
            disk_bytes: 0,
            next_disk_measurement: Instant::now(),
        };
        Self { id, folder, tracker, shards, records: Mutex::new(records) }
    }

    fn records(&self) -> MutexGuard<'_, Records> {
        self.records.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The time between heartbeats: half a second for one worker, and up to about ten seconds for many shards, which
    /// share one file server.
    pub fn heartbeat_interval(&self) -> Duration {
        Duration::from_millis(480 + 20 * self.shards.min(500) as u64)
    }

    /// The worker's host.
    pub fn host(&self) -> String {
        self.records().heartbeat.host.clone()
    }

    /// Runs `work` while another thread writes heartbeats, and records how it ended. If the folder holds a request for
    /// this worker to stop, `monitor` is cancelled.
    pub fn with_heartbeat<T>(
        &self,
        monitor: &Monitor,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.begin()?;
        let (ended, waiting) = mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            scope.spawn(move || {
                while waiting.recv_timeout(self.heartbeat_interval())
                    == Err(RecvTimeoutError::Timeout)
                {
                    self.write_heartbeat(|_| ());
                    self.store_history();
                    if self.folder.stop_requested(&self.id) {
                        monitor.cancel();
                    }
                }
            });
            // Dropping the sender ends the heartbeat thread, even if `work` panics.
            let _ended = ended;
            work()
        });
        self.end(result.as_ref().err());
        result
    }

    /// Writes the first heartbeat, clears up after workers that have ended, and records the start.
    fn begin(&self) -> Result<()> {
        let heartbeat = self.records().heartbeat.clone();
        self.folder.write_heartbeat(&heartbeat)?;
        // The empty list means that no live worker is treated as dead.
        self.folder.remove_abandoned_files(&[]);
        self.folder.prune_histories(self.shards);
        // The predecessors are the ended workers of this shard. Their heartbeats are deleted, so a death that only
        // such a file shows is copied to our history.
        for predecessor in self.folder.retire_predecessors(&heartbeat) {
            if predecessor.cause == Some(Cause::Died) {
                self.records().history.add_event(Event::death_of(&predecessor));
            }
        }
        let shard = heartbeat.shard.map(|shard| format!(" shard {shard},")).unwrap_or_default();
        let Heartbeat { threads, isa, .. } = &heartbeat;
        let text = format!("{} started{shard} with {threads} threads on {isa}", heartbeat.name());
        self.record(EventKind::Started, &text);
        self.store_history();
        Ok(())
    }

    /// Records how the work ended, and writes the last heartbeat, which claims no unit.
    fn end(&self, error: Option<&Error>) {
        let name = self.records().heartbeat.name();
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
        // Other workers may have died since this one began.
        self.folder.remove_abandoned_files(&[]);
        // The history is written first, since a viewer may remove the run as soon as it sees the last heartbeat.
        let end = Totals::now(self.tracker.snapshot().work_done);
        self.records().next_disk_measurement = Instant::now();
        self.close_sample(&mut self.records(), end);
        self.store_history();
        self.write_heartbeat(|heartbeat| {
            heartbeat.state = state;
            if state == State::Failed {
                heartbeat.message = error.map(Error::to_string);
            }
            heartbeat.unit = None;
            heartbeat.partner = None;
            heartbeat.doing = None;
        });
    }

    /// Adds an event to the history. It is written to the folder after the next regular heartbeat.
    pub fn record(&self, kind: EventKind, text: &str) {
        let mut records = self.records();
        records.history.add_event(Event::new(now(), kind, text));
        records.history_is_stored = false;
    }

    /// Writes a heartbeat at once, to tell the other workers which units this one claims. `None` gives up the claim.
    pub fn announce(&self, claimed: Option<ClaimedUnits>) {
        self.write_heartbeat(|heartbeat| {
            heartbeat.unit = claimed.map(|claimed| (claimed.unit.level, claimed.unit.index));
            heartbeat.partner = claimed.and_then(|claimed| claimed.partner);
        });
    }

    /// Brings the measurements in the heartbeat up to date, applies `change`, and writes the file.
    fn write_heartbeat(&self, change: impl FnOnce(&mut Heartbeat)) {
        let records = &mut *self.records();
        let progress = self.tracker.snapshot();
        let totals = Totals::now(progress.work_done);
        let last = records.at_last_heartbeat;
        let heartbeat = &mut records.heartbeat;
        heartbeat.refresh();
        heartbeat.unit_fraction = progress.unit.map_or(0.0, |(_, fraction)| fraction);
        heartbeat.unit_seconds = progress.unit_seconds;
        heartbeat.doing = progress.doing;
        heartbeat.rate = progress.rate;
        // The CPU's clock is too coarse for two heartbeats in quick succession.
        let elapsed = totals.time - last.time;
        if elapsed > 0.2 {
            heartbeat.cores = (totals.cpu_seconds - last.cpu_seconds) / elapsed;
        }
        change(heartbeat);
        let _ = self.folder.write_heartbeat(heartbeat);
        self.update_sample(records, totals);
    }

    /// Closes the open sample when it is long enough. If the process turns out to have been suspended, the sample is
    /// closed at the previous heartbeat, so that the pause is a gap in the history.
    fn update_sample(&self, records: &mut Records, totals: Totals) {
        let interval = self.heartbeat_interval().as_secs_f64();
        let last = std::mem::replace(&mut records.at_last_heartbeat, totals);
        records.peak_memory = records.peak_memory.max(records.heartbeat.memory_bytes);
        let silence = totals.time - last.time;
        // A slow disk also delays a heartbeat, but then the threads that count keep using the CPU.
        let idled = totals.cpu_seconds - last.cpu_seconds < 0.1 * silence;
        if silence > interval + SUSPENSION_SECONDS && idled {
            self.close_sample(records, last);
            // Only the time of the pause is dropped. Any work since the last heartbeat goes to the next sample.
            records.at_sample_start.time = totals.time;
            records.history.open_since = totals.time;
            let text =
                format!("{} carries on after {}", records.heartbeat.name(), duration(silence));
            records.history.add_event(Event::new(totals.time, EventKind::Notice, &text));
            self.tracker.forget_rate();
        }
        // Samples grow with the history, so that a bounded number of them covers all of it. The least length is just
        // under two intervals, so that a heartbeat that comes a little early still closes the sample.
        let wanted_seconds =
            (records.history.seconds() / self.max_samples() as f64).max(1.9 * interval);
        // The first sample is short, so that a viewer has something to show at once.
        let wanted_seconds =
            if records.history.spans.is_empty() { 0.9 * interval } else { wanted_seconds };
        if totals.time - records.at_sample_start.time >= wanted_seconds {
            self.close_sample(records, totals);
        }
    }

    fn max_samples(&self) -> usize {
        (MAX_SAMPLES_OF_ALL_SHARDS / self.shards).clamp(MIN_SAMPLES, MAX_SAMPLES)
    }

    /// Adds the open sample to the history, and opens the next one at `end`.
    fn close_sample(&self, records: &mut Records, end: Totals) {
        let measured_at = Instant::now();
        if measured_at >= records.next_disk_measurement {
            records.disk_bytes = self.folder.bytes();
            // Measuring a large folder on a slow server takes long, so it gets at most 1/200 of the time.
            records.next_disk_measurement = measured_at + 200 * measured_at.elapsed();
        }
        let start = std::mem::replace(&mut records.at_sample_start, end);
        let span = Span {
            start: start.time,
            end: end.time,
            work: (end.work - start.work).max(0.0),
            cpu_seconds: end.cpu_seconds - start.cpu_seconds,
            memory_bytes: std::mem::replace(
                &mut records.peak_memory,
                records.heartbeat.memory_bytes,
            ),
            disk_bytes: records.disk_bytes,
        };
        records.history.add_span(span, self.max_samples());
        records.history.open_since = end.time;
        records.history_is_stored = false;
    }

    /// Writes the history file if it has changed. After a failure, the next call tries again.
    fn store_history(&self) {
        let mut records = self.records();
        if !records.history_is_stored {
            records.history_is_stored = self.folder.write_history(&records.history).is_ok();
        }
    }
}
