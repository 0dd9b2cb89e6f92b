//! A worker in a folder: it does the units that are missing, and leaves alone those that a live worker has in hand.

use super::folder::{DiskLevel, Folder, Heartbeat, Manifest, Receipt, State, merged, now};
use super::plan::BASE_MEMORY;
use super::progress::Tracker;
use super::{Options, Shard, Task};
use crate::enumerate::{Unit, Work};
use crate::{Error, Monitor, Result};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

/// How often one unreadable file is made again before the disk is blamed.
const ATTEMPTS: usize = 3;

pub(super) struct Worker<'a> {
    pub task: &'a Task,
    pub folder: &'a Folder,
    pub manifest: &'a Manifest,
    pub options: &'a Options,
    pub tracker: &'a Tracker,
    pub monitor: &'a Monitor,
    pub notify: &'a (dyn Fn(&str) + Sync),
    pub beat: Mutex<Heartbeat>,
}

impl Worker<'_> {
    /// Runs `work` with a heartbeat beside it, and records how it ended.
    pub fn alive<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.folder.write_heartbeat(&self.beat())?;
        self.folder.tidy(&self.beat());
        let (ended, waiting) = mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            scope.spawn(move || {
                while waiting.recv_timeout(self.pace()) == Err(RecvTimeoutError::Timeout) {
                    self.pulse(|_| ());
                    if self.folder.stop_requested(&self.beat().id) {
                        self.monitor.cancel();
                    }
                }
            });
            let _ended = ended;
            work()
        });
        let (state, message) = match &result {
            Ok(_) => (State::Done, None),
            Err(Error::Cancelled) => (State::Stopped, None),
            Err(error) => (State::Failed, Some(error.to_string())),
        };
        self.pulse(|beat| (beat.state, beat.message, beat.unit) = (state, message, None));
        result
    }

    /// Many shards on one file server beat and poll more slowly.
    fn pace(&self) -> Duration {
        Duration::from_millis(500 + 20 * self.options.shard.map_or(0, Shard::count).min(500) as u64)
    }

    fn beat(&self) -> MutexGuard<'_, Heartbeat> {
        self.beat.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A heartbeat that cannot be written stops nothing: the unit's own file will report the fault.
    fn pulse(&self, change: impl FnOnce(&mut Heartbeat)) {
        let (mut beat, progress) = (self.beat(), self.tracker.snapshot());
        change(&mut beat);
        (beat.unit_fraction, beat.rate) =
            (progress.unit.map_or(0.0, |(_, share)| share), progress.rate);
        beat.refresh();
        let _ = self.folder.write_heartbeat(&beat);
    }

    /// Makes sure that a shard of a level is in the folder, with all that it needs below.
    pub fn complete(&self, level: usize, shard: Shard) -> Result<()> {
        self.redoing(|| self.ensure(level, shard))
    }

    /// Repeats `work` after dropping each damaged file that it meets, so that the file is made again.
    pub fn redoing<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        let mut met = Vec::new();
        loop {
            let error = match work() {
                Err(error) => error,
                done => return done,
            };
            let path = match &error {
                Error::Damaged { path, .. } => path,
                // On NFS, a file that another worker has replaced goes stale under its readers.
                Error::Io { path, cause }
                    if cause.kind() == io::ErrorKind::StaleNetworkFileHandle =>
                {
                    path
                }
                _ => return Err(error),
            };
            met.push(path.clone());
            if met.iter().filter(|&other| other == path).count() > ATTEMPTS {
                return Err(error);
            }
            if matches!(error, Error::Damaged { .. }) {
                self.discard(&error);
            }
        }
    }

    fn discard(&self, error: &Error) {
        if let Error::Damaged { path, .. } = error {
            (self.notify)(&format!("{error}; it will be made again"));
            let _ = fs::remove_file(path);
        }
    }

    fn is_missing(&self, unit: Unit) -> Result<bool> {
        match self.folder.receipt(self.manifest, unit) {
            Err(error @ Error::Damaged { .. }) => {
                self.discard(&error);
                Ok(true)
            }
            receipt => Ok(receipt?.is_none()),
        }
    }

    fn still_missing(&self, units: impl IntoIterator<Item = Unit>) -> Result<Vec<Unit>> {
        units
            .into_iter()
            .filter_map(|unit| {
                self.is_missing(unit).map(|missing| missing.then_some(unit)).transpose()
            })
            .collect()
    }

    fn ensure(&self, level: usize, shard: Shard) -> Result<()> {
        let mut missing = self.still_missing(
            shard.units(self.manifest.levels[level].units).map(|index| Unit { level, index }),
        )?;
        if missing.is_empty() {
            return Ok(());
        }
        let parents = self.parents(level)?;
        while !missing.is_empty() {
            let mut taken = Vec::new();
            for (index, &unit) in missing.iter().enumerate() {
                self.monitor.check()?;
                self.tracker.reached(level, missing.len() - index + taken.len());
                if !self.claim(unit) {
                    taken.push(unit);
                } else if self.is_missing(unit)? {
                    self.make(unit, &parents)?;
                }
            }
            self.pulse(|beat| beat.unit = None);
            missing = self.still_missing(taken)?;
            let wake = Instant::now() + self.pace() / 5;
            while !missing.is_empty() && Instant::now() < wake {
                self.monitor.check()?;
                thread::sleep(Duration::from_millis(50));
            }
        }
        Ok(())
    }

    /// The whole level below `level`, checked.
    pub fn parents(&self, level: usize) -> Result<DiskLevel> {
        let Some(below) = level.checked_sub(1) else { return Ok(DiskLevel::default()) };
        self.ensure(below, Shard::WHOLE)?;
        let blocks = self.folder.blocks(self.manifest, below)?;
        let receipts = self.folder.whole_level(self.manifest, below)?.unwrap_or_default();
        self.task.enumerator().check(below, &merged(&receipts), self.options.isa)?;
        Ok(blocks)
    }

    /// Announces a unit. Of two workers that announce it together, the one with the lesser name keeps it.
    fn claim(&self, unit: Unit) -> bool {
        let (id, wanted) = (self.beat().id.clone(), Some((unit.level, unit.index)));
        let rivals = || {
            self.folder
                .heartbeats()
                .into_iter()
                .filter(|beat| beat.state == State::Running && beat.unit == wanted && beat.id != id)
        };
        if rivals().next().is_some() {
            return false;
        }
        self.pulse(|beat| beat.unit = wanted);
        !rivals().any(|rival| rival.id < id)
    }

    /// The memory that is left for a unit.
    pub fn room(&self, parents: &DiskLevel) -> u64 {
        self.options.cap().saturating_sub(BASE_MEMORY + parents.bytes())
    }

    fn make(&self, unit: Unit, parents: &DiskLevel) -> Result<()> {
        let (beat, start, isa) = (self.beat().clone(), Instant::now(), self.options.isa);
        let (sink, enumerator) = (self.folder.unit_writer(unit, &beat.id)?, self.task.enumerator());
        let memory = self.room(parents);
        let run = |monitor: &Monitor| {
            enumerator.run(unit, &Work { parents, sink: &sink, memory, isa, monitor })
        };
        let tally = self.tracker.during(unit, self.monitor, run)?;
        let share = if unit.level + 1 == self.manifest.levels.len() {
            enumerator.share(&tally, isa)
        } else {
            None
        };
        sink.finish(Receipt {
            run: self.manifest.clone(),
            level: unit.level,
            unit: unit.index,
            items: tally.items,
            sums: tally.sums,
            invertible: tally.invertible,
            weights: tally.weights,
            share,
            host: beat.host,
            isa: beat.isa,
            finished: now(),
            seconds: start.elapsed().as_secs_f64(),
        })
    }
}
