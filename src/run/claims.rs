//! How workers on one folder keep out of each other's way. A claim only saves time: a unit that is made twice counts once.

use super::claimed_units::ClaimedUnits;
use super::folder::Folder;
use super::heartbeat::{Heartbeat, State};
use super::reporter::Reporter;
use crate::enumerate::Unit;
use std::collections::HashMap;
use std::time::{Duration, Instant};

/// A rival whose heartbeat stands still for this long, and for three beats more, loses its claim. That is sooner than it
/// is called dead, since the worker that takes over has nothing else to do, and a mistake costs no result.
const PATIENCE: Duration = Duration::from_secs(15);

/// The answer to a claim on a unit.
pub(super) enum Claim {
    /// The unit is this worker's. It is taken from the rivals that are listed, who have fallen silent.
    Granted(Vec<Heartbeat>),
    /// This rival has it in hand.
    Refused(Box<Heartbeat>),
}

/// One worker's view of its rivals.
pub(super) struct Claims<'a> {
    folder: &'a Folder,
    reporter: &'a Reporter<'a>,
    /// For each rival's id: the time in its last heartbeat, and when we first read that. Our own clock measures
    /// the silence, so it does not matter if the clocks differ.
    heard: HashMap<String, (f64, Instant)>,
    /// The heartbeats as they were last read. A rival keeps its claim while its heartbeat cannot be read.
    workers: Vec<Heartbeat>,
}

impl<'a> Claims<'a> {
    pub fn new(folder: &'a Folder, reporter: &'a Reporter<'a>) -> Self {
        Self { folder, reporter, heard: HashMap::new(), workers: Vec::new() }
    }

    /// How long a rival may be silent.
    pub fn patience(&self) -> Duration {
        PATIENCE + 3 * self.reporter.pace()
    }

    /// Claims the latest unit of `hand`. Of two workers that announce a unit together, the one with the lesser id keeps it.
    pub fn claim(&mut self, hand: ClaimedUnits) -> Claim {
        let unit = hand.latest();
        let holders = self.holders(unit);
        if let Some(rival) = holders.iter().find(|rival| !self.is_silent(rival)) {
            return Claim::Refused(Box::new(rival.clone()));
        }
        self.reporter.announce(Some(hand));
        let mut newcomers = self.holders(unit).into_iter();
        match newcomers.find(|rival| rival.id < self.reporter.id && !self.is_silent(rival)) {
            Some(rival) => Claim::Refused(Box::new(rival)),
            None => Claim::Granted(holders),
        }
    }

    /// The other workers that say they have the unit in hand.
    fn holders(&mut self, unit: Unit) -> Vec<Heartbeat> {
        if let Ok(workers) = self.folder.heartbeats(&self.workers) {
            self.workers = workers;
        }
        let mut workers = self.workers.clone();
        workers.retain(|beat| {
            beat.state == State::Running
                && beat.current_units().any(|held| held == (unit.level, unit.index))
                && beat.id != self.reporter.id
        });
        workers
    }

    fn is_silent(&mut self, rival: &Heartbeat) -> bool {
        let patience = self.patience();
        let news = (rival.updated, Instant::now());
        let heard = self.heard.entry(rival.id.clone()).or_insert(news);
        if heard.0 != rival.updated {
            *heard = news;
        }
        let (_, since) = *heard;
        since.elapsed() > patience
    }
}
