//! A worker: one process that computes the missing units of a run's folder, alongside any number of others.
//!
//! Workers never talk to each other and take no locks. All that they share is the folder, which may be on NFS.
//!
//! **Levels.** A unit is computed from the whole level below it. A worker that finds units missing therefore first
//! completes that level, recursively, and checks its sums. If none of the wanted units is missing, it reads nothing
//! below them. Only the last level that it is asked for is limited to its shard.
//!
//! **Claims.** Before it computes a unit, a worker names the unit in its heartbeat, and other workers skip it
//! (`claims.rs`). When only claimed units are left, a worker waits, and looks at the folder again.
//!
//! **Temporary files.** A unit is written to a temporary file whose name starts with the worker's id. That file is
//! synced and then renamed, so the unit's file appears complete or not at all (`folder/checked_file.rs`).
//!
//! **Why no unit counts twice.** The manifest fixes what each unit holds, so its sums are the same whoever computes
//! it, and its level and number give it exactly one file name. No running total is stored: the sum of a level is found
//! by reading each of those names once. If two workers compute the same unit, the second rename replaces the first
//! file by one with the same sums. Claims only save time, and the result never depends on them.
//!
//! | failure | what happens |
//! |---|---|
//! | The worker is asked to stop | It drops its current unit or pair. The finished units stay. |
//! | It is killed, or loses its host | Its claim lapses, another worker computes the unit, and its temporary files are deleted. |
//! | It is suspended, and wakes later | Another worker may have taken the unit. It still stores its own copy, which is harmless. |
//! | A unit's file is damaged | The file is deleted and computed again, unless a symbolic link leads to it: that is an error. |
//! | An open file goes stale on NFS | The work starts again from the units that are finished. |
//! | One file fails more than [`MAX_RETRIES`] times | The worker ends with that file's error. |
//! | A file belongs to another run, a write fails, or a check fails | The worker ends with the error, and the finished units stay. |

use super::claimed_units::{ClaimedUnits, unit_name};
use super::claims::{Claim, Claims};
use super::folder::{DiskLevel, Folder, Manifest, UnitSummary, UnitWriter, merged};
use super::heartbeat::{Heartbeat, now};
use super::history::EventKind;
use super::progress::Tracker;
use super::reporter::Reporter;
use super::task::Task;
use crate::enumerate::Shard;
use crate::enumerate::{Blocks, Tally, Unit, Work};
use crate::memory::free_memory;
use crate::number::duration;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use std::collections::VecDeque;
use std::time::{Duration, Instant};
use std::{io, thread};

/// How often the work is repeated because it failed on one bad file. After that, the disk is taken to be at fault.
/// A file that is found damaged before any work reads it is simply treated as missing, and is not counted here.
const MAX_RETRIES: usize = 3;

/// The user is told of a wait for another worker once it has lasted this long.
const REPORT_WAIT_AFTER: Duration = Duration::from_secs(2);

/// All that one process needs to compute units in a folder.
pub(super) struct Worker<'a> {
    pub task: &'a Task,
    pub folder: &'a Folder,
    pub manifest: &'a Manifest,
    pub isa: Isa,
    /// The bytes that may be used to compute a unit, including the index of the level below.
    pub memory: u64,
    pub tracker: &'a Tracker,
    pub monitor: &'a Monitor,
    /// Receives the messages for the user.
    pub notify: &'a (dyn Fn(&str) + Sync),
    pub reporter: Reporter<'a>,
}

impl Worker<'_> {
    /// Returns once the folder holds every unit of `shard` in `level`, whichever worker computed them. Lower levels
    /// are computed as they are needed.
    pub fn complete(&self, level: usize, shard: Shard) -> Result<()> {
        self.retry_if_damaged(|| self.try_complete(level, shard))
    }

    /// Runs `work`, and repeats it each time that it fails on a damaged or stale file. A damaged file is deleted
    /// first, so that the next attempt finds it missing and computes it again.
    pub fn retry_if_damaged<T>(&self, work: impl Fn() -> Result<T>) -> Result<T> {
        let mut failed_files = Vec::new();
        loop {
            let error = match work() {
                Err(error) => error,
                done => return done,
            };
            let path = match &error {
                Error::Damaged { path, .. } => path,
                // On NFS, an open file goes stale when another worker replaces it, or deletes it as abandoned.
                Error::Io { path, cause }
                    if cause.kind() == io::ErrorKind::StaleNetworkFileHandle =>
                {
                    path
                }
                _ => return Err(error),
            };
            failed_files.push(path.clone());
            let failures = failed_files.iter().filter(|&other| other == path).count();
            if failures > MAX_RETRIES {
                return Err(error);
            }
            self.discard_if_damaged(&error)?;
        }
    }

    /// Shows a message to the user, and records it in the history.
    fn notice(&self, message: &str) {
        (self.notify)(message);
        self.reporter.record(EventKind::Notice, message);
    }

    /// Deletes the file that `error` reports as damaged, and does nothing for any other error. Fails if a symbolic
    /// link leads to the file, since it may then belong to another run.
    fn discard_if_damaged(&self, error: &Error) -> Result<()> {
        let Error::Damaged { path, .. } = error else { return Ok(()) };
        if path.is_symlink() || self.folder.is_behind_a_link(path) {
            return Err(Error::Unavailable(format!(
                "{error}. A link leads to it, so it is left alone; delete it, and resume"
            )));
        }
        self.notice(&format!("{error}; it will be computed again"));
        let _ = self.folder.delete(path);
        Ok(())
    }

    /// The name of a unit or a pair in messages, such as `flats of rank 6, unit 3 of 8`.
    fn name(&self, ClaimedUnits { unit, partner }: ClaimedUnits) -> String {
        let level = &self.manifest.levels[unit.level];
        unit_name(&level.name, level.units, unit.index, partner)
    }

    /// Whether the unit has no valid file. A damaged file is deleted on the way.
    fn is_missing(&self, unit: Unit) -> Result<bool> {
        match self.folder.summary(self.manifest, unit) {
            Err(error @ Error::Damaged { .. }) => {
                self.discard_if_damaged(&error)?;
                Ok(true)
            }
            summary => Ok(summary?.is_none()),
        }
    }

    /// Returns those of `indices` that are missing in `level`, and tells the tracker how many they are.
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

    /// One attempt at [`Self::complete`]: computes the unclaimed units and waits for the others, until none is
    /// missing.
    fn try_complete(&self, level: usize, shard: Shard) -> Result<()> {
        let wanted = shard.units(self.manifest.levels[level].units);
        let mut missing = self.missing_among(level, wanted)?;
        if missing.is_empty() {
            self.tracker.reached(level);
            return Ok(());
        }
        let parents = self.parents(level)?;
        let mut claims = Claims::new(self.folder, &self.reporter);
        let mut waiting_since = None;
        let mut wait_is_reported = false;
        loop {
            let other = self.compute_unclaimed(level, &missing, &parents, &mut claims)?;
            missing = self.missing_among(level, missing)?;
            if missing.is_empty() {
                return Ok(());
            }
            let since = waiting_since.get_or_insert_with(Instant::now);
            if let Some(other) = other {
                let wait = format!("waiting for {}, which is computing a unit", other.name());
                if !wait_is_reported && since.elapsed() > REPORT_WAIT_AFTER {
                    let timeout = duration(claims.timeout().as_secs_f64());
                    self.notice(&format!(
                        "{wait}; if it is silent for {timeout}, it loses the unit"
                    ));
                    wait_is_reported = true;
                }
                self.tracker.doing(wait);
            }
            self.pause()?;
        }
    }

    /// Computes each of the `missing` units that no other worker has claimed. If any was skipped, returns the
    /// heartbeat of a worker that holds one.
    fn compute_unclaimed(
        &self,
        level: usize,
        missing: &[usize],
        parents: &DiskLevel,
        claims: &mut Claims,
    ) -> Result<Option<Heartbeat>> {
        let enumerator = self.task.enumerator();
        let in_pairs = level == self.manifest.top()
            && enumerator.pairs_top_units(self.available_memory(parents));
        let mut queue: VecDeque<_> = missing.iter().copied().collect();
        let mut holders = Vec::new();
        while let Some(index) = queue.pop_front() {
            self.monitor.check()?;
            self.tracker.expect(level, 1 + queue.len() + holders.len());
            let mut claimed = ClaimedUnits::single(Unit { level, index });
            if !self.try_claim(claimed, claims, &mut holders)? {
                continue;
            }
            // The first units tend to be the largest, so each gets its partner from the other end of the queue.
            while in_pairs && claimed.partner.is_none() && !queue.is_empty() {
                let pair = ClaimedUnits { partner: queue.pop_back(), ..claimed };
                if self.try_claim(pair, claims, &mut holders)? {
                    claimed = pair;
                } else {
                    // The heartbeat may name the partner that we did not get, so we withdraw that claim.
                    self.reporter.announce(Some(claimed));
                }
            }
            self.compute(claimed, parents)?;
        }
        self.reporter.announce(None);
        Ok(holders.pop())
    }

    /// Claims the partner in `claimed`, whose first unit we then hold already, or else its only unit. Returns whether
    /// this worker is to compute that unit. It is not if the unit has been finished meanwhile, or if another worker
    /// holds it. That worker is then added to `holders`.
    fn try_claim(
        &self,
        claimed: ClaimedUnits,
        claims: &mut Claims,
        holders: &mut Vec<Heartbeat>,
    ) -> Result<bool> {
        match claims.claim(claimed) {
            Claim::Refused(other) => holders.push(*other),
            Claim::Granted(silent) if self.is_missing(claimed.latest())? => {
                self.take_over(claimed.latest(), &silent);
                return Ok(true);
            }
            Claim::Granted(_) => {}
        }
        Ok(false)
    }

    /// Reports that `unit` is taken from the `silent` workers, and deletes their temporary files. A worker that wakes
    /// later still has its file open, and stores a copy of that. On NFS the file may have gone stale, and that worker
    /// then starts again from the finished units.
    fn take_over(&self, unit: Unit, silent: &[Heartbeat]) {
        let name = self.name(ClaimedUnits::single(unit));
        for other in silent {
            self.notice(&format!("{} is silent; taking over {name}", other.name()));
            self.folder.remove_abandoned_files(std::slice::from_ref(&other.id));
        }
    }

    /// Sleeps for a fifth of the interval between heartbeats, in short steps so that a cancellation is noticed.
    fn pause(&self) -> Result<()> {
        let wake = Instant::now() + self.reporter.heartbeat_interval() / 5;
        while Instant::now() < wake {
            self.monitor.check()?;
            thread::sleep(Duration::from_millis(50));
        }
        Ok(())
    }

    /// Completes the level below `level`, checks its sums, and opens its blocks. Level 0 has no blocks below it.
    pub fn parents(&self, level: usize) -> Result<DiskLevel> {
        let Some(below) = level.checked_sub(1) else { return Ok(DiskLevel::default()) };
        self.try_complete(below, Shard::WHOLE)?;
        let blocks = self.folder.blocks(self.manifest, below)?;
        blocks.skip_cache_unless_it_fits(free_memory());
        // If a unit has been deleted just now, the tally is empty. It then fails the check, which ends this worker.
        let summaries = self.folder.complete_level(self.manifest, below)?.unwrap_or_default();
        self.check(below, &merged(&summaries))?;
        Ok(blocks)
    }

    /// Checks the tally of a complete level. The sentences of the passed checks are recorded in the history, and
    /// returned.
    pub fn check(&self, level: usize, tally: &Tally) -> Result<Vec<String>> {
        let name = &self.manifest.levels[level].name;
        self.tracker.doing(format!("checking the {name}"));
        let enumerator = self.task.enumerator();
        let passed = enumerator.check_within(level, tally, self.isa, self.memory, self.monitor)?;
        // The result may sum up the checks of all levels in one sentence, but a viewer wants to see each as it passes.
        if let Some(check) = enumerator.check_for_history(level) {
            self.reporter.record(EventKind::Check, &check);
        }
        passed.iter().for_each(|check| self.reporter.record(EventKind::Check, check));
        Ok(passed)
    }

    /// The bytes that are left for computing a unit, beside the index of `parents`.
    fn available_memory(&self, parents: &DiskLevel) -> u64 {
        self.memory.saturating_sub(parents.bytes())
    }

    /// Gives `compute` the level below `level`, which is read ahead, and the memory that is left for a unit.
    pub fn reading_ahead<T>(
        &self,
        level: usize,
        parents: &DiskLevel,
        compute: impl FnOnce(&dyn Blocks, u64) -> T,
    ) -> T {
        let memory = self.available_memory(parents);
        let spare = memory.saturating_sub(self.task.enumerator().levels()[level].least_memory);
        parents.with_read_ahead(spare, |parents, taken| compute(parents, memory - taken))
    }

    /// Computes one unit or a pair from the level below, and stores a file for each unit.
    fn compute(&self, claimed: ClaimedUnits, parents: &DiskLevel) -> Result<()> {
        let start = Instant::now();
        let enumerator = self.task.enumerator();
        let units = claimed.units();
        let files = units.iter().map(|&unit| self.folder.unit_writer(unit, &self.reporter.id));
        let files = files.collect::<Result<Vec<_>>>()?;
        let tallies = self.tracker.during(claimed, self.monitor, |monitor| {
            self.reading_ahead(claimed.unit.level, parents, |parents, memory| {
                // Only top units are paired, and those store no blocks.
                let work = Work { parents, sink: &files[0], memory, isa: self.isa, monitor };
                match units[..] {
                    [first, second] => enumerator.run_pair([first, second], &work).map(Vec::from),
                    _ => enumerator.run(claimed.unit, &work).map(|tally| vec![tally]),
                }
            })
        })?;
        let name = self.name(claimed);
        self.tracker.doing(format!("storing {name}"));
        let elapsed = start.elapsed().as_secs_f64();

        // Each unit of a pair is given half of the time, so that their recorded times neither overlap nor leave a gap.
        let seconds = elapsed / units.len() as f64;
        let mut finished = now() - elapsed;
        for (unit, file, tally) in itertools::izip!(units, files, tallies) {
            finished += seconds;
            self.store(unit, file, tally, finished, seconds)?;
        }
        self.reporter.record(EventKind::Unit, &format!("{name}: done in {}", duration(elapsed)));
        Ok(())
    }

    /// Appends the unit's summary to its temporary file, and renames the file. From then on the unit is finished.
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
