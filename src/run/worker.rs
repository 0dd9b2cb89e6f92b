//! A worker in a folder: it does the units that are missing, and leaves alone those that a live worker has in hand.

use super::claimed_units::{ClaimedUnits, unit_name};
use super::claims::{Claim, Claims};
use super::folder::{DiskLevel, Folder, Manifest, UnitSummary, UnitWriter, merged};
use super::heartbeat::{Heartbeat, now};
use super::history::EventKind;
use super::job::Method;
use super::progress::Tracker;
use super::reporter::Reporter;
use super::task::Task;
use crate::enumerate::Shard;
use crate::enumerate::{Tally, Unit, Work};
use crate::memory::free_memory;
use crate::number::duration;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use std::collections::VecDeque;
use std::time::{Duration, Instant};
use std::{io, thread};

/// How often one unreadable file is made again before the disk is blamed.
const ATTEMPTS: usize = 3;

/// A wait for another worker is worth a message once it has lasted this long.
const NOTABLE_WAIT: Duration = Duration::from_secs(2);

pub(super) struct Worker<'a> {
    pub task: &'a Task,
    pub folder: &'a Folder,
    pub manifest: &'a Manifest,
    pub isa: Isa,
    /// The memory for a unit and its parents.
    pub memory: u64,
    pub tracker: &'a Tracker,
    pub monitor: &'a Monitor,
    pub notify: &'a (dyn Fn(&str) + Sync),
    pub reporter: Reporter<'a>,
}

impl Worker<'_> {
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
                // On NFS, an open file goes stale when another worker replaces it, or deletes it as a dead draft.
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
            self.discard_if_damaged(&error)?;
        }
    }

    /// Tells the user, and the run's history.
    fn notice(&self, message: &str) {
        (self.notify)(message);
        self.reporter.record(EventKind::Notice, message);
    }

    /// Deletes a damaged file, so that it is made again. Fails if a link leads to it, since it may be another run's.
    fn discard_if_damaged(&self, error: &Error) -> Result<()> {
        let Error::Damaged { path, .. } = error else { return Ok(()) };
        if path.is_symlink() || self.folder.is_behind_a_link(path) {
            return Err(Error::Unavailable(format!(
                "{error}. A link leads to it, so it is left alone; delete it, and resume"
            )));
        }
        self.notice(&format!("{error}; it will be made again"));
        let _ = self.folder.delete(path);
        Ok(())
    }

    /// `flats of rank 6, unit 3 of 8`.
    fn name(&self, ClaimedUnits { unit, partner }: ClaimedUnits) -> String {
        let level = &self.manifest.levels[unit.level];
        unit_name(&level.name, level.units, unit.index, partner)
    }

    fn is_missing(&self, unit: Unit) -> Result<bool> {
        match self.folder.receipt(self.manifest, unit) {
            Err(error @ Error::Damaged { .. }) => {
                self.discard_if_damaged(&error)?;
                Ok(true)
            }
            receipt => Ok(receipt?.is_none()),
        }
    }

    fn missing_among(
        &self,
        level: usize,
        indices: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<usize>> {
        let listed = self.folder.listed_units(level);
        let mut missing = Vec::new();
        for index in indices {
            if !listed.contains(&index) || self.is_missing(Unit { level, index })? {
                missing.push(index);
            }
        }
        self.tracker.expect(level, missing.len());
        Ok(missing)
    }

    fn ensure(&self, level: usize, shard: Shard) -> Result<()> {
        let mut missing =
            self.missing_among(level, shard.units(self.manifest.levels[level].units))?;
        if missing.is_empty() {
            self.tracker.reached(level);
            return Ok(());
        }
        let parents = self.parents(level)?;
        let mut claims = Claims::new(self.folder, &self.reporter);
        let mut waiting_since = None;
        let mut wait_is_told = false;
        loop {
            let rival = self.make_unclaimed(level, &missing, &parents, &mut claims)?;
            missing = self.missing_among(level, missing)?;
            if missing.is_empty() {
                return Ok(());
            }
            let since = waiting_since.get_or_insert_with(Instant::now);
            if let Some(rival) = rival {
                let wait = format!("waiting for {}, which has a unit in hand", rival.name());
                if !wait_is_told && since.elapsed() > NOTABLE_WAIT {
                    let patience = duration(claims.patience().as_secs_f64());
                    self.notice(&format!(
                        "{wait}; if it is silent for {patience}, it loses the unit"
                    ));
                    wait_is_told = true;
                }
                self.tracker.doing(wait);
            }
            self.pause()?;
        }
    }

    /// Makes each of the `missing` units that no other worker has in hand. Returns one of those that has any.
    fn make_unclaimed(
        &self,
        level: usize,
        missing: &[usize],
        parents: &DiskLevel,
        claims: &mut Claims,
    ) -> Result<Option<Heartbeat>> {
        let enumerator = self.task.enumerator();
        let in_pairs =
            level == self.manifest.top() && enumerator.pairs_top_units(self.room(parents));
        let mut queue: VecDeque<_> = missing.iter().copied().collect();
        let mut rivals = Vec::new();
        while let Some(index) = queue.pop_front() {
            self.monitor.check()?;
            self.tracker.expect(level, 1 + queue.len() + rivals.len());
            let mut hand = ClaimedUnits::single(Unit { level, index });
            if !self.take_up(hand, claims, &mut rivals)? {
                continue;
            }
            // The first buckets tend to be the largest, so each gets its partner from the other end.
            while in_pairs && hand.partner.is_none() && !queue.is_empty() {
                let pair = ClaimedUnits { partner: queue.pop_back(), ..hand };
                if self.take_up(pair, claims, &mut rivals)? {
                    hand = pair;
                } else {
                    self.reporter.announce(Some(hand));
                }
            }
            self.make(hand, parents)?;
        }
        self.reporter.announce(None);
        Ok(rivals.pop())
    }

    /// Whether the latest unit of `hand` is this worker's to make. If another worker has it, that one joins `rivals`.
    fn take_up(
        &self,
        hand: ClaimedUnits,
        claims: &mut Claims,
        rivals: &mut Vec<Heartbeat>,
    ) -> Result<bool> {
        match claims.claim(hand) {
            Claim::Refused(rival) => rivals.push(*rival),
            Claim::Granted(silent) if self.is_missing(hand.latest())? => {
                self.take_over(hand.latest(), &silent);
                return Ok(true);
            }
            Claim::Granted(_) => {}
        }
        Ok(false)
    }

    /// A silent worker that wakes loses nothing by this, since it stores its draft from the file that it has open.
    fn take_over(&self, unit: Unit, silent: &[Heartbeat]) {
        let name = self.name(ClaimedUnits::single(unit));
        for rival in silent {
            self.notice(&format!("{} is silent; taking over {name}", rival.name()));
            self.folder.remove_dead_drafts(std::slice::from_ref(&rival.id));
        }
    }

    fn pause(&self) -> Result<()> {
        let wake = Instant::now() + self.reporter.pace() / 5;
        while Instant::now() < wake {
            self.monitor.check()?;
            thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }

    /// The whole level below `level`, checked.
    pub fn parents(&self, level: usize) -> Result<DiskLevel> {
        let Some(below) = level.checked_sub(1) else { return Ok(DiskLevel::default()) };
        self.ensure(below, Shard::WHOLE)?;
        let blocks = self.folder.blocks(self.manifest, below)?;
        blocks.skip_cache_unless_it_fits(free_memory());
        let receipts = self.folder.whole_level(self.manifest, below)?.unwrap_or_default();
        self.check(below, &merged(&receipts))?;
        Ok(blocks)
    }

    /// Tests a whole level, and records what it passed.
    pub fn check(&self, level: usize, tally: &Tally) -> Result<Vec<String>> {
        let name = &self.manifest.levels[level].name;
        self.tracker.doing(format!("checking the {name}"));
        let enumerator = self.task.enumerator();
        let passed = enumerator.check_within(level, tally, self.isa, self.memory, self.monitor)?;
        // The flats method tests every level, but words its checks only at the top.
        if level < self.manifest.top() && self.task.job().method == Method::Flats {
            let check = format!("the weights of the {name} have their predicted sum");
            self.reporter.record(EventKind::Check, &check);
        }
        passed.iter().for_each(|check| self.reporter.record(EventKind::Check, check));
        Ok(passed)
    }

    /// The memory that is left for a unit.
    pub fn room(&self, parents: &DiskLevel) -> u64 {
        self.memory.saturating_sub(parents.bytes())
    }

    fn make(&self, hand: ClaimedUnits, parents: &DiskLevel) -> Result<()> {
        let start = Instant::now();
        let enumerator = self.task.enumerator();
        let units = hand.units();
        let files = units.iter().map(|&unit| self.folder.unit_writer(unit, &self.reporter.id));
        let files = files.collect::<Result<Vec<_>>>()?;
        let memory = self.room(parents);
        let tallies = self.tracker.during(hand, self.monitor, |monitor| {
            // Only top units are paired, and those store no blocks.
            let work = Work { parents, sink: &files[0], memory, isa: self.isa, monitor };
            match units[..] {
                [first, second] => enumerator.run_pair([first, second], &work).map(Vec::from),
                _ => enumerator.run(hand.unit, &work).map(|tally| vec![tally]),
            }
        })?;
        let name = self.name(hand);
        self.tracker.doing(format!("storing {name}"));
        let elapsed = start.elapsed().as_secs_f64();

        // The units of a pair each get half of its time, so that the receipts neither overlap nor leave a gap.
        let seconds = elapsed / units.len() as f64;
        let mut finished = now() - elapsed;
        for (unit, file, tally) in itertools::izip!(units, files, tallies) {
            finished += seconds;
            self.store(unit, file, tally, finished, seconds)?;
        }
        self.reporter.record(EventKind::Unit, &format!("{name}: done in {}", duration(elapsed)));
        Ok(())
    }

    fn store(
        &self,
        unit: Unit,
        file: UnitWriter,
        tally: Tally,
        finished: f64,
        seconds: f64,
    ) -> Result<()> {
        let is_top = unit.level == self.manifest.top();
        let share = if is_top { self.task.enumerator().share(&tally, self.isa) } else { None };
        file.finish(UnitSummary {
            run: self.manifest.clone(),
            level: unit.level,
            unit: unit.index,
            items: tally.items,
            sums: tally.sums,
            invertible: tally.invertible,
            weights: tally.weights,
            share,
            host: self.reporter.host(),
            isa: self.isa.name().into(),
            finished,
            seconds,
        })
    }
}
