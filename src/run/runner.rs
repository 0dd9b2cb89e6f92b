//! [`Run`]: one process's way through a task, from the checks before its start to its checked result.
//!
//! [`Run::new`] refuses a task that does not fit the memory or the disk, and opens the folder. [`Run::execute`] then
//! computes the levels, in memory or through a worker (`worker.rs`). Any worker that finds the top level complete when
//! it ends checks the sums and stores the result.

use super::claimed_units::ClaimedUnits;
use super::count::{Count, Coverage};
use super::disk::DiskShortfall;
use super::folder::{Folder, Manifest, merged, unless_damaged};
use super::heartbeat::Heartbeat;
use super::history::EventKind;
use super::options::Options;
use super::plan::{Plan, available_under};
use super::progress::{Progress, Tracker};
use super::reporter::Reporter;
use super::task::Task;
use super::worker::Worker;
use crate::enumerate::Shard;
use crate::enumerate::{Tally, in_memory};
use crate::number::bytes;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};

/// A task that is ready to run. Another thread may watch it through [`Self::progress`].
pub struct Run {
    task: Task,
    options: Options,
    /// The memory limit. It is fixed at the start, since later the run's own tables would reduce the free memory.
    memory_limit: u64,
    stored: Option<(Folder, Manifest)>,
    pub(super) tracker: Tracker,
    heartbeat: Heartbeat,
}

impl Run {
    /// Refuses a task that cannot work, and then opens or creates the folder, if there is one. `notify` is told of
    /// each damaged file that is written again.
    pub fn new(task: Task, options: Options, notify: &dyn Fn(&str)) -> Result<Self> {
        let mut run = Self::prepare(task, options)?;
        if !run.is_finished()? {
            run.check_feasible()?;
        }
        if let Some(folder) = run.options.folder.clone().map(Folder) {
            let shards = run.options.shard.map(Shard::count);
            let wanted = Manifest::new(&run.task, run.options.shown, shards);
            let manifest = folder.open_or_create(wanted, &run.heartbeat.id, notify)?;
            run.task = manifest.resplit(run.task)?;
            run.stored = Some((folder, manifest));
        }
        if run.own_units() == 0 {
            run.heartbeat.message = Some("it had nothing to do, since no unit falls to it".into());
        }
        Ok(run)
    }

    /// The former name of [`Self::dry_run`].
    #[doc(hidden)]
    pub fn try_out(task: Task, options: Options) -> Result<()> {
        Self::dry_run(task, options)
    }

    /// Fails as [`Self::new`] would for want of memory or disk, or for another job in the folder. It writes nothing.
    #[doc(hidden)]
    pub fn dry_run(task: Task, options: Options) -> Result<()> {
        let run = Self::prepare(task, options)?;
        if run.is_finished()? { Ok(()) } else { run.check_feasible() }
    }

    /// Whether what the task has still to store is expected to exceed the free space on its folder's disk. It writes nothing.
    /// [`Self::new`] refuses such a task, unless [`Options::ignore_disk`] is set.
    pub fn disk_shortfall(task: Task, options: Options) -> Result<Option<DiskShortfall>> {
        Ok(Self::prepare(task, options)?.shortfall())
    }

    /// Splits the task into units: as the manifest says if the folder has one, and else to fit the memory. Nothing is
    /// written yet.
    pub(super) fn prepare(mut task: Task, options: Options) -> Result<Self> {
        let memory_limit = options.memory_cap();
        let mut stored = None;
        if let Some(folder) = options.folder.clone().map(Folder)
            && let Some(manifest) = folder.manifest()?
        {
            folder.require_job(&manifest, task.job())?;
            task.check_unit_counts(&folder.0, &manifest.unit_counts())?;
            task = manifest.resplit(task)?;
            stored = Some((folder, manifest));
        } else if options.shard.is_none() {
            // Shards in separate folders must agree on the units, whatever memory each has.
            task = task.fitted_to(available_under(memory_limit))?;
        }
        let heartbeat = Heartbeat::new(options.shard, options.isa);
        Ok(Self { task, options, memory_limit, stored, tracker: Tracker::default(), heartbeat })
    }

    fn is_finished(&self) -> Result<bool> {
        let Some((folder, manifest)) = &self.stored else { return Ok(false) };
        Ok(unless_damaged(folder.result(manifest))?.is_some())
    }

    /// The task, split into the units of this run.
    pub fn task(&self) -> &Task {
        &self.task
    }

    /// The cost of the levels that this worker may have to do.
    pub fn plan(&self) -> Plan {
        let mut plan = self.task.plan();
        if let Some(last) = self.options.level {
            plan.levels.truncate(last.saturating_add(1));
        }
        plan
    }

    /// The part of [`Self::plan`] that the folder still lacks, whichever shard is to do it.
    pub fn remaining_plan(&self) -> Plan {
        self.plan_of_missing_units(Shard::WHOLE)
    }

    /// The cost of the units of `shard` that the last level lacks, and of the missing ones below that they need.
    fn plan_of_missing_units(&self, mut shard: Shard) -> Plan {
        let mut plan = self.plan();
        let Some(folder) = self.options.folder.clone().map(Folder) else { return plan };
        let mut is_needed = true;
        for (number, level) in plan.levels.iter_mut().enumerate().rev() {
            let listed = folder.listed_units(number);
            let is_missing = |unit: &usize| is_needed && !listed.contains(unit);
            let missing = shard.units(level.units).filter(is_missing).count();
            if missing < level.units {
                level.core_seconds *= missing as f64 / level.units as f64;
                level.stored_bytes = level.stored_bytes / level.units as u64 * missing as u64;
            }
            if missing == 0 {
                level.memory = 0;
                // Nothing below a finished level is needed.
                is_needed = false;
            }
            shard = Shard::WHOLE;
        }
        plan
    }

    /// The number of units of its last level that belong to this worker's shard. It can be 0 if there are more shards
    /// than units.
    #[doc(hidden)]
    pub fn own_units(&self) -> usize {
        let units = self.plan().levels.last().map_or(0, |level| level.units);
        self.shard().units(units).count()
    }

    fn shard(&self) -> Shard {
        self.options.shard.unwrap_or(Shard::WHOLE)
    }

    /// The result, if the folder already holds it.
    pub fn finished(&self) -> Option<Count> {
        self.stored.as_ref().and_then(|(folder, manifest)| folder.result(manifest).ok()?)
    }

    /// How far [`Self::execute`] has come.
    pub fn progress(&self) -> Progress {
        self.tracker.snapshot()
    }

    /// Fails if the options contradict the task, or if the memory or the disk is too small.
    pub(super) fn check_feasible(&self) -> Result<()> {
        let Options { folder, shard, level, ignore_disk, .. } = &self.options;
        if folder.is_none() && (shard.is_some() || level.is_some()) {
            return Err(Error::Input(
                "a shard or a level of a run needs a folder to be kept in".into(),
            ));
        }
        let top = self.task.unit_counts().len() - 1;
        if let Some(level) = level.filter(|&level| level > top) {
            return Err(Error::Input(format!(
                "there is no level {level}: this job has 0 to {top}"
            )));
        }
        self.check_memory()?;
        if !ignore_disk && let Some(shortfall) = self.shortfall() {
            return Err(Error::Unavailable(shortfall.to_string()));
        }
        Ok(())
    }

    fn check_memory(&self) -> Result<()> {
        let plan = self.plan();
        let levels_in_memory = if self.options.folder.is_some() { 0 } else { plan.disk_bytes() };
        let needed = plan.least_memory_bytes() + levels_in_memory;
        if self.memory_limit >= needed {
            return Ok(());
        }
        let need = format!("this job needs at least {} of memory", bytes(needed));
        let memory_limit = bytes(self.memory_limit);
        Err(if self.options.memory == Some(self.memory_limit) {
            Error::Input(format!("{need}, and the limit is {memory_limit}"))
        } else {
            Error::Unavailable(format!(
                "{need}, and {memory_limit} are free within this process's limits"
            ))
        })
    }

    fn shortfall(&self) -> Option<DiskShortfall> {
        let folder = Folder(self.options.folder.clone()?);
        let needed = self.plan_of_missing_units(self.shard()).disk_bytes();
        DiskShortfall::find(&folder.0, needed)
    }

    /// Does the work on the current rayon pool. Returns `None` if this worker's shard or level is done, but the run is
    /// not. `notify` is told of each damaged file that is computed again, and of each long wait for another worker.
    pub fn execute(
        &self,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Option<Count>> {
        let mut levels = self.plan().levels;
        if let Some((_, manifest)) = &self.stored {
            // Viewers measure the rate against the plan in the folder, which another release may have made.
            for (level, stored) in levels.iter_mut().zip(&manifest.levels) {
                level.core_seconds = stored.planned_core_seconds;
            }
        }
        self.tracker.start(&levels, self.own_units());
        let Some(worker) = self.worker(monitor, notify) else {
            return self.in_memory(monitor).map(Some);
        };
        match worker.folder.result(worker.manifest) {
            Ok(Some(count)) => return Ok(Some(count)),
            Ok(None) => {}
            Err(error @ Error::Damaged { .. }) => {
                notify(&format!("{error}; it will be computed again"))
            }
            Err(error) => return Err(error),
        }
        worker.reporter.with_heartbeat(monitor, || {
            self.task.on_affordable_threads(worker.memory, || {
                worker.complete(levels.len() - 1, self.shard())?;
                self.finalize(&worker)
            })
        })
    }

    /// The worker for the run's folder, or `None` for a run in memory.
    pub(super) fn worker<'a>(
        &'a self,
        monitor: &'a Monitor,
        notify: &'a (dyn Fn(&str) + Sync),
    ) -> Option<Worker<'a>> {
        let (folder, manifest) = self.stored.as_ref()?;
        Some(Worker {
            task: &self.task,
            folder,
            manifest,
            isa: self.options.isa,
            memory: available_under(self.memory_limit),
            tracker: &self.tracker,
            monitor,
            notify,
            reporter: Reporter::new(self.heartbeat.clone(), folder, &self.tracker),
        })
    }

    /// If the top level is complete, checks it and every other complete level, and stores the result.
    fn finalize(&self, worker: &Worker) -> Result<Option<Count>> {
        let Worker { folder, manifest, .. } = *worker;
        let Some(top) = folder.complete_level(manifest, manifest.top())? else { return Ok(None) };
        let mut checks = Vec::new();
        let mut tallies = Vec::new();
        for level in 0..manifest.top() {
            let tally = folder.complete_level(manifest, level)?.map(|summaries| merged(&summaries));
            if let Some(tally) = &tally {
                checks.extend(worker.check(level, tally)?);
            }
            tallies.push(tally);
        }
        let top = merged(&top);
        checks.extend(worker.check(manifest.top(), &top)?);
        tallies.push(Some(top.clone()));
        for check in self.task.enumerator().check_between(&tallies)? {
            worker.reporter.record(EventKind::Check, &check);
            checks.push(check);
        }
        let tested_every_level = tallies.iter().all(Option::is_some);
        let made_every_unit = tested_every_level
            && self.tracker.units_computed() == self.task.unit_counts().iter().sum::<usize>();
        let coverage = Coverage { tested_every_level, made_every_unit };
        let count = Count::of(&self.task, top, checks, coverage);
        folder.write_result(&count, &self.heartbeat.id)?;
        if self.options.discard_levels {
            folder.discard_levels(manifest);
        }
        Ok(Some(count))
    }

    /// Computes and checks every level without a folder.
    fn in_memory(&self, monitor: &Monitor) -> Result<Count> {
        let enumerator = self.task.enumerator();
        let isa = self.options.isa;
        let memory = available_under(self.memory_limit);
        let levels = self.plan().levels;
        let mut checks = Vec::new();
        let mut tallies = Vec::new();
        let check = |level: usize, tally: &Tally| {
            tallies.push(Some(tally.clone()));
            self.tracker.doing(format!("checking the {}", levels[level].name));
            let held = levels[level.saturating_sub(1)..=level].iter();
            let available = memory.saturating_sub(held.map(|level| level.stored_bytes).sum());
            checks.extend(enumerator.check_within(level, tally, isa, available, monitor)?);
            Ok(())
        };
        let top = self.task.on_affordable_threads(memory, || {
            in_memory::run_levels(
                enumerator,
                isa,
                memory,
                |unit, run| self.tracker.during(ClaimedUnits::single(unit), monitor, run),
                check,
            )
        })?;
        checks.extend(enumerator.check_between(&tallies)?);
        let coverage = Coverage { tested_every_level: true, made_every_unit: true };
        Ok(Count::of(&self.task, top, checks, coverage))
    }
}

impl Task {
    /// Counts in memory, on the current rayon pool. [`Run`] adds progress, cancellation and checkpoints.
    pub fn count(self, isa: Isa) -> Result<Count> {
        self.count_within(&Options::new(isa), &Monitor::new())
    }

    /// As [`Self::count`], on the code path and within the memory of `options`, and with cancellation.
    pub fn count_within(self, options: &Options, monitor: &Monitor) -> Result<Count> {
        let whole = Options { memory: options.memory, ..Options::new(options.isa) };
        let run = Run::new(self, whole, &|_| ())?;
        run.tracker.start(&run.plan().levels, run.own_units());
        run.in_memory(monitor)
    }
}
