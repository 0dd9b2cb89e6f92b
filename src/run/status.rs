//! The state of a whole run at one moment, as a [`Viewer`](super::Viewer) reads it from the run's folder.

use super::count::{Count, Matrices};
use super::heartbeat::{Cause, Heartbeat, State};
use super::job::Job;
use super::options::RequestedValues;
use num_traits::ToPrimitive;
use std::collections::{BTreeMap, BTreeSet};

/// A run at one moment, over all its workers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// What it counts.
    pub job: Job,
    /// What the command that began it asked to see.
    pub shown: RequestedValues,
    /// The number of shards that it was started with.
    pub shards: Option<usize>,
    /// Its state.
    pub state: State,
    /// Why it is stopped, if it is.
    pub cause: Option<Cause>,
    /// Its Slurm jobs that Slurm still holds. Slurm is not asked while a worker runs, or once there is a result.
    pub queued_jobs: Vec<u64>,
    /// Its levels, lowest first. There is at least one.
    pub levels: Vec<LevelStatus>,
    /// The finished fraction of the planned work, from 0 to 1.
    pub fraction: f64,
    /// The fraction of the whole run that the running workers do per second.
    pub rate: f64,
    /// The time left at that rate, or by the plan until there is a rate.
    pub seconds_left: Option<f64>,
    /// When it will end at that rate, in seconds since 1970.
    pub finishes_at: Option<f64>,
    /// When its first work began, in seconds since 1970.
    pub started: Option<f64>,
    /// The time since then in which some worker ran.
    pub seconds_elapsed: f64,
    /// The exact sums of the finished top units.
    pub partial: Matrices,
    /// In a run by classes, the classes of size n − 1 in the finished top units.
    pub classes: Option<u64>,
    /// The fraction of the result that the finished top units are expected to hold.
    pub finished_share: f64,
    /// The total, extrapolated from those units.
    pub estimate: Option<f64>,
    /// When the last unit was stored, in seconds since 1970.
    pub last_checkpoint: Option<f64>,
    /// The last heartbeat of each worker, in the order of their shards.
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
    /// The number of its units.
    pub units: usize,
    /// Its fraction of the planned work of the whole run.
    pub planned_share: f64,
    /// The units that are not finished.
    pub missing: Vec<usize>,
    /// The number of flats or classes in the finished units.
    pub items: u64,
    /// The time that the finished units took, each on its own worker.
    pub seconds: f64,
}

impl LevelStatus {
    /// The number of finished units.
    pub fn done(&self) -> usize {
        self.units - self.missing.len()
    }

    /// The shards that have a unit missing, when the level is divided among `shards` shards.
    pub fn missing_shards(&self, shards: usize) -> Vec<usize> {
        let lacking: BTreeSet<_> = self.missing.iter().map(|unit| unit % shards.max(1)).collect();
        lacking.into_iter().collect()
    }
}

impl Status {
    /// The number of finished units of all levels.
    pub fn done_units(&self) -> usize {
        self.levels.iter().map(LevelStatus::done).sum()
    }

    /// The number of units in all levels.
    pub fn total_units(&self) -> usize {
        self.levels.iter().map(|level| level.units).sum()
    }

    /// The lowest level that is not finished.
    pub fn current_level(&self) -> Option<&LevelStatus> {
        self.levels.iter().find(|level| !level.missing.is_empty())
    }

    /// The table by ones, extrapolated from the finished top units.
    pub fn expected_by_ones(&self) -> Option<BTreeMap<usize, f64>> {
        let table = self.partial.by_ones.as_ref().filter(|_| self.finished_share > 0.0)?;
        table.iter().map(|(&k, count)| Some((k, count.to_f64()? / self.finished_share))).collect()
    }

    /// Whether work will go on without anybody's help: a worker runs or is suspended, or jobs are queued.
    pub fn is_live(&self) -> bool {
        self.workers.iter().any(Heartbeat::is_alive) || !self.queued_jobs.is_empty()
    }

    /// The workers that are running.
    pub fn live_workers(&self) -> impl Iterator<Item = &Heartbeat> {
        self.workers.iter().filter(|worker| worker.state == State::Running)
    }
}
