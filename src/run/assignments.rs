//! Which worker has which shard of a run, and which workers were lost.

use super::heartbeat::{Cause, Heartbeat, State};
use super::status::Status;
use crate::enumerate::Shard;
use std::collections::{BTreeMap, BTreeSet};

/// A worker with its shard of the top level, or a shard that no worker has taken.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// The shard, or `None` for a worker on the whole run.
    pub shard: Option<Shard>,
    /// The worker's last heartbeat, or `None` if the shard still waits for one.
    pub worker: Option<&'a Heartbeat>,
    /// The number of top units that belong to this shard.
    pub units: usize,
    /// How many of them are finished, by any worker.
    pub done_units: usize,
}

#[doc(hidden)]
impl Status {
    /// Every worker and every waiting shard, in the order of the shards. Within a shard, a running worker comes first.
    pub fn assignments(&self) -> Vec<Assignment<'_>> {
        let shards = self.shards.unwrap_or(0);
        let taken = self.workers.iter().filter_map(|worker| worker.shard);
        let taken: BTreeSet<_> =
            taken.filter(|shard| shard.count() == shards).map(Shard::index).collect();
        let waiting = (0..shards).filter(|index| !taken.contains(index));

        let mut assignments = Vec::new();
        assignments
            .extend(self.workers.iter().map(|worker| self.assign(worker.shard, Some(worker))));
        assignments.extend(waiting.map(|index| self.assign(Shard::new(index, shards).ok(), None)));
        assignments.sort_by_key(|assignment| {
            let is_running = assignment.worker.is_some_and(|worker| worker.state == State::Running);
            (assignment.shard.map(Shard::index), !is_running)
        });
        assignments
    }

    fn assign<'a>(&self, shard: Option<Shard>, worker: Option<&'a Heartbeat>) -> Assignment<'a> {
        let mut assignment = Assignment { shard, worker, units: 0, done_units: 0 };
        if let Some(top) = self.levels.last() {
            let first = shard.map_or(0, Shard::index);
            let units = (first..top.units).step_by(shard.map_or(1, Shard::count));
            assignment.units = units.len();
            assignment.done_units =
                units.filter(|unit| top.missing.binary_search(unit).is_err()).count();
        }
        assignment
    }

    /// The workers that died or failed, and whose work no later worker has taken over.
    pub fn lost_workers(&self) -> Vec<&Heartbeat> {
        let mut last_starts = BTreeMap::new();
        for worker in &self.workers {
            let start = last_starts.entry(worker.shard.map(Shard::index)).or_insert(worker.started);
            *start = worker.started.max(*start);
        }
        let is_lost = |worker: &&Heartbeat| {
            let has_ended_badly =
                worker.state == State::Failed || worker.cause == Some(Cause::Died);
            // A worker with no shard takes over the work of every shard.
            let covering_shards = [None, worker.shard.map(Shard::index)];
            let mut starts = covering_shards.iter().filter_map(|shard| last_starts.get(shard));
            has_ended_badly && !starts.any(|&start| start > worker.updated)
        };
        self.workers.iter().filter(is_lost).collect()
    }
}
