//! What a folder says of its run. A viewer only reads, so any number may come and go.

use super::folder::{Folder, Heartbeat, Manifest, Receipt, State, merged, unless_damaged};
use super::{Count, Job, Matrices, Shown};
use crate::Result;
use crate::enumerate::Unit;
use num_traits::ToPrimitive;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A run at one moment, over all its workers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// What it counts.
    pub job: Job,
    /// What the command that began it asked to see.
    pub shown: Shown,
    /// The shards that it was begun with.
    pub shards: Option<usize>,
    /// Its state.
    pub state: State,
    /// Its levels, lowest first. There is at least one.
    pub levels: Vec<LevelStatus>,
    /// The finished share of the planned work, from 0 to 1.
    pub fraction: f64,
    /// The share of the whole that the live workers do in a second.
    pub rate: f64,
    /// The time left at that rate.
    pub seconds_left: Option<f64>,
    /// The exact sums of the finished top units.
    pub partial: Matrices,
    /// The total, extrapolated from those units.
    pub estimate: Option<f64>,
    /// When the last unit was stored, in seconds since 1970.
    pub last_checkpoint: Option<f64>,
    /// The last word of each worker, by shard.
    pub workers: Vec<Heartbeat>,
    /// The result, once all units are there and have passed the checks.
    pub result: Option<Count>,
}

/// One level of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LevelStatus {
    /// What it holds.
    pub name: String,
    /// Its units.
    pub units: usize,
    /// The units that are not finished.
    pub missing: Vec<usize>,
    /// The flats or classes in the finished units.
    pub items: u64,
    /// The time that the finished units took, each on its own worker.
    pub seconds: f64,
}

impl LevelStatus {
    /// The finished units.
    pub fn done(&self) -> usize {
        self.units - self.missing.len()
    }

    /// The shards, of `shards`, that have a unit missing.
    pub fn missing_shards(&self, shards: usize) -> Vec<usize> {
        self.missing
            .iter()
            .map(|unit| unit % shards.max(1))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }
}

impl Status {
    /// The finished units of all levels.
    pub fn done_units(&self) -> usize {
        self.levels.iter().map(LevelStatus::done).sum()
    }

    /// The units of all levels.
    pub fn total_units(&self) -> usize {
        self.levels.iter().map(|level| level.units).sum()
    }

    /// The lowest level that is not finished.
    pub fn current_level(&self) -> Option<&LevelStatus> {
        self.levels.iter().find(|level| !level.missing.is_empty())
    }

    /// The workers that are alive.
    pub fn live_workers(&self) -> impl Iterator<Item = &Heartbeat> {
        self.workers.iter().filter(|worker| worker.state == State::Running)
    }
}

/// Reads a run's folder, again and again if wanted: it remembers the units that it has seen.
pub struct Viewer {
    folder: Folder,
    seen: HashMap<Unit, (Option<SystemTime>, Receipt)>,
}

impl Viewer {
    /// A viewer of the run in `folder`. Nothing is read yet.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Folder(folder.into()), seen: HashMap::new() }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder.0
    }

    /// The run as it is now. A file that cannot be read for a moment keeps its last good state.
    pub fn status(&mut self) -> Result<Status> {
        let manifest = self.folder.existing()?;
        // A worker stores its result before its last heartbeat, so in this order an ended run never reads as stopped.
        let mut workers = self.folder.heartbeats();
        workers.sort_by(|a, b| {
            a.shard
                .map(|s| s.index())
                .cmp(&b.shard.map(|s| s.index()))
                .then(a.started.total_cmp(&b.started))
        });
        let result = unless_damaged(self.folder.result(&manifest))?;
        self.refresh(&manifest)?;

        let top = manifest.levels.len() - 1;
        let mut levels: Vec<_> = (0..=top).map(|level| self.level(&manifest, level)).collect();
        // What lies below a whole level is no longer needed, and may be gone.
        let whole = if result.is_some() {
            Some(top)
        } else {
            levels.iter().rposition(|level| level.missing.is_empty())
        };
        levels[..whole.map_or(0, |level| level + 1)]
            .iter_mut()
            .for_each(|level| level.missing.clear());

        let live = || workers.iter().filter(|worker| worker.state == State::Running);
        let work = |level: usize| {
            manifest.levels[level].planned_core_seconds / manifest.levels[level].units as f64
        };
        let in_hand = live().filter_map(|worker| {
            let (level, unit) = worker.unit?;
            levels.get(level)?.missing.contains(&unit).then(|| work(level) * worker.unit_fraction)
        });
        let left =
            (0..=top).map(|level| work(level) * levels[level].missing.len() as f64).sum::<f64>()
                - in_hand.sum::<f64>();
        let planned = manifest
            .levels
            .iter()
            .map(|level| level.planned_core_seconds)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        let rate = live().fold(0.0, |rate, worker| rate + worker.rate);

        let finished: Vec<_> = self.receipts(top).collect();
        let tally = merged(finished.iter().copied());
        let partial = Matrices::of(
            &manifest.job,
            if manifest.shown.invertible { &tally.invertible } else { &tally.sums },
        );
        let share: f64 = finished
            .iter()
            .map(|receipt| receipt.share.unwrap_or(1.0 / levels[top].units as f64))
            .sum();
        let latest = workers.iter().max_by(|a, b| a.updated.total_cmp(&b.updated));
        let state = match latest.map(|worker| worker.state) {
            _ if result.is_some() => State::Done,
            _ if live().next().is_some() => State::Running,
            Some(State::Failed) => State::Failed,
            _ if levels[top].missing.is_empty() => State::Done,
            _ => State::Stopped,
        };
        Ok(Status {
            state,
            fraction: (1.0 - left / planned).clamp(0.0, 1.0),
            rate: rate / planned,
            seconds_left: (rate > 0.0 && state == State::Running).then(|| left.max(0.0) / rate),
            estimate: partial.total.to_f64().filter(|_| share > 0.0).map(|total| total / share),
            last_checkpoint: self
                .seen
                .values()
                .map(|(_, receipt)| receipt.finished)
                .max_by(f64::total_cmp),
            job: manifest.job,
            shown: manifest.shown,
            shards: manifest.shards,
            levels,
            partial,
            workers,
            result,
        })
    }

    /// Asks every live worker to stop, on whichever host. Each does so at its next heartbeat. Returns their number.
    pub fn request_stop(&mut self) -> Result<usize> {
        let status = self.status()?;
        let workers: Vec<_> = status.live_workers().map(|worker| worker.id.as_str()).collect();
        if !workers.is_empty() {
            self.folder.request_stop(&workers)?;
        }
        Ok(workers.len())
    }

    fn refresh(&mut self, manifest: &Manifest) -> Result<()> {
        self.seen.retain(|_, (_, receipt)| receipt.run.same_work(manifest));
        for (level, stored) in manifest.levels.iter().enumerate() {
            for unit in (0..stored.units).map(|index| Unit { level, index }) {
                let modified =
                    self.folder.unit(unit).metadata().and_then(|file| file.modified()).ok();
                if self.seen.get(&unit).map_or(modified.is_none(), |(then, _)| *then == modified) {
                    continue;
                }
                match unless_damaged(self.folder.receipt(manifest, unit)) {
                    Ok(Some(receipt)) => drop(self.seen.insert(unit, (modified, receipt))),
                    Ok(None) => drop(self.seen.remove(&unit)),
                    Err(crate::Error::Io { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    fn receipts(&self, level: usize) -> impl Iterator<Item = &Receipt> {
        self.seen.values().map(|(_, receipt)| receipt).filter(move |receipt| receipt.level == level)
    }

    fn level(&self, manifest: &Manifest, level: usize) -> LevelStatus {
        let units = manifest.levels[level].units;
        LevelStatus {
            name: manifest.levels[level].name.clone(),
            units,
            missing: (0..units)
                .filter(|&index| !self.seen.contains_key(&Unit { level, index }))
                .collect(),
            items: self.receipts(level).map(|receipt| receipt.items).sum(),
            seconds: self.receipts(level).fold(0.0, |seconds, receipt| seconds + receipt.seconds),
        }
    }
}
