//! Claims, by which the workers on one folder avoid computing the same unit.
//!
//! A claim is the unit that a running worker names in its heartbeat. To claim a unit, a worker reads the heartbeats,
//! writes its own, and reads them again to see whether another worker did the same meanwhile. This is not a lock: two
//! workers can both be granted a unit. That only wastes time, since a unit counts once however often it is computed
//! (see `worker.rs`).

use super::claimed_units::ClaimedUnits;
use super::folder::Folder;
use super::heartbeat::{Heartbeat, State};
use super::reporter::Reporter;
use crate::enumerate::Unit;
use std::collections::HashMap;
use std::time::{Duration, Instant};

/// A worker whose heartbeat has not changed for this long, plus three intervals, loses its claim. That is sooner than
/// it is reported as dead, since the worker that takes over has nothing else to do, and a mistake harms no result.
const BASE_TIMEOUT: Duration = Duration::from_secs(15);

/// The answer to a claim on a unit.
pub(super) enum Claim {
    /// This worker may compute the unit. The listed workers had claimed it, but have been silent for too long.
    Granted(Vec<Heartbeat>),
    /// The worker with this heartbeat holds the unit.
    Refused(Box<Heartbeat>),
}

/// What one worker knows of the other workers' claims.
pub(super) struct Claims<'a> {
    folder: &'a Folder,
    reporter: &'a Reporter<'a>,
    /// For each other worker's id: the time in its last heartbeat, and when we first read that heartbeat. Silence is
    /// measured by our own clock, so the clocks of the hosts need not agree.
    last_seen: HashMap<String, (f64, Instant)>,
    /// The heartbeats as they were last read. A worker keeps its claim while its heartbeat cannot be read.
    workers: Vec<Heartbeat>,
}

impl<'a> Claims<'a> {
    pub fn new(folder: &'a Folder, reporter: &'a Reporter<'a>) -> Self {
        Self { folder, reporter, last_seen: HashMap::new(), workers: Vec::new() }
    }

    /// How long another worker may be silent before it loses its claim.
    pub fn timeout(&self) -> Duration {
        BASE_TIMEOUT + 3 * self.reporter.heartbeat_interval()
    }

    /// Claims the latest unit of `claimed`. If two workers announce a unit at the same time, the smaller id keeps it.
    pub fn claim(&mut self, claimed: ClaimedUnits) -> Claim {
        let unit = claimed.latest();
        let holders = self.holders(unit);
        if let Some(other) = holders.iter().find(|other| !self.is_silent(other)) {
            return Claim::Refused(Box::new(other.clone()));
        }
        self.reporter.announce(Some(claimed));
        let mut newcomers = self.holders(unit).into_iter();
        match newcomers.find(|other| other.id < self.reporter.id && !self.is_silent(other)) {
            Some(other) => Claim::Refused(Box::new(other)),
            None => Claim::Granted(holders),
        }
    }

    /// Reads the heartbeats again, and returns those of the other running workers that claim `unit`.
    fn holders(&mut self, unit: Unit) -> Vec<Heartbeat> {
        if let Ok(workers) = self.folder.heartbeats(&self.workers) {
            self.workers = workers;
        }
        let mut workers = self.workers.clone();
        workers.retain(|heartbeat| {
            heartbeat.state == State::Running
                && heartbeat.current_units().any(|held| held == (unit.level, unit.index))
                && heartbeat.id != self.reporter.id
        });
        workers
    }

    /// Whether we have seen the same heartbeat of this worker for longer than the timeout.
    fn is_silent(&mut self, other: &Heartbeat) -> bool {
        let timeout = self.timeout();
        let current = (other.updated, Instant::now());
        let last_seen = self.last_seen.entry(other.id.clone()).or_insert(current);
        if last_seen.0 != other.updated {
            *last_seen = current;
        }
        let (_, since) = *last_seen;
        since.elapsed() > timeout
    }
}
