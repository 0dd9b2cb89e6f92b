//! One worker's run of a task, from the refusals at its start to its checked result.

use super::folder::{Folder, Heartbeat, Manifest, merged, unless_damaged};
use super::plan::BASE_MEMORY;
use super::progress::Tracker;
use super::worker::Worker;
use super::{Count, Options, Plan, Progress, Shard, Task};
use crate::enumerate::{Unit, in_memory};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use bytesize::ByteSize;
use std::sync::Mutex;

/// A task that is ready to run. Another thread may watch it through [`Self::progress`].
pub struct Run {
    pub(super) task: Task,
    pub(super) options: Options,
    pub(super) stored: Option<(Folder, Manifest)>,
    pub(super) tracker: Tracker,
    beat: Heartbeat,
}

fn size(bytes: u64) -> impl std::fmt::Display {
    ByteSize(bytes).display().si()
}

impl Run {
    /// Refuses what cannot work, and then takes up the folder, if there is one.
    /// `notify` hears of each damaged file that is made again.
    pub fn new(mut task: Task, options: Options, notify: &dyn Fn(&str)) -> Result<Self> {
        let folder = options.folder.clone().map(Folder);
        let earlier = folder.as_ref().map(Folder::manifest).transpose()?.flatten();
        let mut finished = false;
        if let Some((folder, manifest)) = folder.as_ref().zip(earlier) {
            folder.demand(&manifest, task.job())?;
            task.accept_cut(&folder.0, &manifest.cut())?;
            task = manifest.recut(task)?;
            finished = unless_damaged(folder.result(&manifest))?.is_some();
        } else if options.shard.is_none() {
            // Shards in separate folders must agree on the cut, whatever memory each has.
            task = task.fitted_to(options.cap().saturating_sub(BASE_MEMORY))?;
        }
        let beat = Heartbeat::new(options.shard, options.isa);
        let mut run = Self { task, options, stored: None, tracker: Tracker::default(), beat };
        if !finished {
            run.refuse_the_impossible()?;
        }
        if let Some(folder) = folder {
            let wanted =
                Manifest::new(&run.task, run.options.shown, run.options.shard.map(Shard::count));
            let manifest = folder.adopt(wanted, &run.beat.id, notify)?;
            run.task = manifest.recut(run.task)?;
            run.stored = Some((folder, manifest));
        }
        Ok(run)
    }

    /// The cost of the levels that this worker may have to do.
    pub fn plan(&self) -> Plan {
        let mut plan = self.task.plan();
        plan.levels
            .truncate(self.options.level.map_or(usize::MAX, |level| level.saturating_add(1)));
        plan
    }

    /// The result, if the folder already holds it.
    pub fn finished(&self) -> Option<Count> {
        self.stored.as_ref().and_then(|(folder, manifest)| folder.result(manifest).ok()?)
    }

    /// How far [`Self::execute`] has come.
    pub fn progress(&self) -> Progress {
        self.tracker.snapshot()
    }

    fn refuse_the_impossible(&self) -> Result<()> {
        let (Options { folder, shard, level, memory, .. }, plan) = (&self.options, self.plan());
        if folder.is_none() && (shard.is_some() || level.is_some()) {
            return Err(Error::Input("a part of a run needs a folder to be kept in".into()));
        }
        if let Some(level) = level.filter(|&level| level >= plan.levels.len()) {
            return Err(Error::Input(format!(
                "there is no level {level}: this job has 0 to {}",
                plan.levels.len() - 1
            )));
        }
        let needed =
            plan.least_memory_bytes() + if folder.is_some() { 0 } else { plan.disk_bytes() };
        if self.options.cap() < needed {
            let start = format!("this job needs at least {} of memory", size(needed));
            return Err(match memory {
                Some(cap) => Error::Input(format!("{start}, and the cap is {}", size(*cap))),
                None => Error::Unavailable(format!(
                    "{start}, and {} are free",
                    size(self.options.cap())
                )),
            });
        }
        folder.clone().map(Folder).map_or(Ok(()), |folder| self.refuse_a_small_disk(&folder, &plan))
    }

    /// Only a clear shortfall is refused: the sizes are estimates, and a full disk loses nothing.
    fn refuse_a_small_disk(&self, folder: &Folder, plan: &Plan) -> Result<()> {
        let mut needed = 0;
        for (level, planned) in plan.levels.iter().enumerate() {
            let shard = self
                .options
                .shard
                .filter(|_| level + 1 == plan.levels.len())
                .unwrap_or(Shard::WHOLE);
            let missing = shard
                .units(planned.units)
                .filter(|&index| !folder.unit(Unit { level, index }).exists());
            needed += planned.stored_bytes / planned.units as u64 * missing.count() as u64;
        }
        let absolute = std::path::absolute(&folder.0).unwrap_or_default();
        let disk = absolute.ancestors().find_map(|path| rustix::fs::statvfs(path).ok());
        match disk.map(|disk| disk.f_bavail.saturating_mul(disk.f_frsize)) {
            Some(free) if needed > 100_000_000 && needed / 3 * 2 > free => {
                Err(Error::Unavailable(format!(
                    "this job stores about {}, and the disk of {} has {} free",
                    size(needed),
                    folder.0.display(),
                    size(free)
                )))
            }
            _ => Ok(()),
        }
    }

    /// Does the work on the current rayon pool. Returns `None` if this worker's part is done, but not the whole.
    /// `notify` hears of each damaged file that is made again.
    pub fn execute(
        &self,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Option<Count>> {
        let (levels, shard) = (self.plan().levels, self.options.shard.unwrap_or(Shard::WHOLE));
        self.tracker.start(&levels, shard.units(levels[levels.len() - 1].units).count());
        let Some(worker) = self.worker(monitor, notify) else {
            return self.in_memory(monitor).map(Some);
        };
        match worker.folder.result(worker.manifest) {
            Ok(Some(count)) => return Ok(Some(count)),
            Err(error @ Error::Damaged { .. }) => {
                notify(&format!("{error}; it will be made again"))
            }
            other => drop(other?),
        }
        worker.alive(|| {
            worker.complete(levels.len() - 1, shard)?;
            self.conclude(worker.folder, worker.manifest)
        })
    }

    pub(super) fn worker<'a>(
        &'a self,
        monitor: &'a Monitor,
        notify: &'a (dyn Fn(&str) + Sync),
    ) -> Option<Worker<'a>> {
        let Self { task, options, tracker, stored, beat } = self;
        let (folder, manifest) = stored.as_ref()?;
        Some(Worker {
            task,
            folder,
            manifest,
            options,
            tracker,
            monitor,
            notify,
            beat: Mutex::new(beat.clone()),
        })
    }

    fn conclude(&self, folder: &Folder, manifest: &Manifest) -> Result<Option<Count>> {
        let mut tallies = Vec::new();
        for level in (0..manifest.levels.len()).rev() {
            match folder.whole_level(manifest, level)? {
                Some(receipts) => tallies.insert(0, (level, merged(&receipts))),
                None if tallies.is_empty() => return Ok(None),
                None => {}
            }
        }
        let count = Count::conclude(&self.task, tallies, self.options.isa)?;
        folder.write_result(&count, &self.beat.id)?;
        if self.options.discard_levels {
            folder.discard_levels(manifest);
        }
        Ok(Some(count))
    }

    fn in_memory(&self, monitor: &Monitor) -> Result<Count> {
        let (enumerator, isa) = (self.task.enumerator(), self.options.isa);
        let mut checks = Vec::new();
        let top = in_memory::climb(
            enumerator,
            isa,
            self.options.cap().saturating_sub(BASE_MEMORY),
            |unit, run| self.tracker.during(unit, monitor, run),
            |level, tally| enumerator.check(level, tally, isa).map(|passed| checks.extend(passed)),
        )?;
        Ok(Count::of(&self.task, top, checks))
    }
}

impl Task {
    /// Counts in memory, on the current rayon pool. [`Run`] adds progress, cancellation and checkpoints.
    pub fn count(self, isa: Isa) -> Result<Count> {
        let run = Run::new(self, Options::new(isa), &|_| ())?;
        run.tracker.start(&run.plan().levels, 0);
        run.in_memory(&Monitor::new())
    }
}
