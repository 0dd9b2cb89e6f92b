//! Shards, put together: every unit once, the free checks, and an audit.

use super::count::Count;
use super::folder::{Folder, Manifest, Receipt, merged};
use super::options::Options;
use super::plan::BASE_MEMORY;
use super::runner::Run;
use super::shard::Shard;
use super::task::Task;
use super::worker::Worker;
use crate::enumerate::in_memory::MemorySink;
use crate::enumerate::{Unit, Work};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use itertools::Itertools;
use rand::seq::IteratorRandom;
use std::path::PathBuf;

/// The units of one run, gathered from its folders.
pub struct Merge {
    task: Task,
    folder: Folder,
    /// The levels below the top that are whole.
    lower: Vec<WholeLevel>,
    top: WholeLevel,
}

struct WholeLevel {
    level: usize,
    receipts: Vec<Receipt>,
}

/// What some folders hold of one level.
#[derive(Default)]
struct Gathered {
    receipts: Vec<Receipt>,
    missing: Vec<usize>,
    damage: Vec<Error>,
}

/// A unit that was computed again, with the same sums.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audited {
    /// Its number in the top level.
    pub unit: usize,
    /// The code path that made it.
    pub made_on: String,
    /// The code path of the audit: another, unless this CPU has no other.
    pub audited_on: Isa,
}

impl Merge {
    /// Reads the folders, and fails unless they hold every top unit of `task` between them. A unit that is in several
    /// folders counts once, and must be the same in each.
    pub fn new(task: Task, folders: &[PathBuf]) -> Result<Self> {
        let folders: Vec<_> = folders.iter().cloned().map(Folder).collect();
        let folder = folders
            .first()
            .cloned()
            .ok_or_else(|| Error::Input("there is no folder to merge".into()))?;
        let run = folder.existing()?;
        folder.demand(&run, task.job())?;
        for other in &folders {
            let manifest = other.existing()?;
            if !manifest.same_work(&run) {
                let [other, first] = [other, &folder].map(|folder| folder.0.display());
                return Err(Error::Input(format!(
                    "{other} is not the run of {first}: {}",
                    manifest.differences(&run)
                )));
            }
        }
        let mut lower = Vec::new();
        for level in 0..run.top() {
            let Gathered { receipts, missing, .. } = gather(&folders, &run, level)?;
            if missing.is_empty() {
                lower.push(WholeLevel { level, receipts });
            }
        }
        let Gathered { receipts, missing, damage } = gather(&folders, &run, run.top())?;
        if !missing.is_empty() {
            return Err(Error::Unavailable(shortfall(&run, &missing, &damage)));
        }
        let top = WholeLevel { level: run.top(), receipts };
        Ok(Self { task: run.recut(task)?, folder, lower, top })
    }

    /// The result, after the checks of every level that is there.
    pub fn count(&self, isa: Isa) -> Result<Count> {
        self.count_within(&Options::new(isa), &Monitor::new())
    }

    /// As [`Self::count`], on the code path and within the memory of `options`, and with cancellation.
    pub fn count_within(&self, options: &Options, monitor: &Monitor) -> Result<Count> {
        let enumerator = self.task.enumerator();
        let memory = options.memory_cap().saturating_sub(BASE_MEMORY);
        let mut checks = Vec::new();
        for WholeLevel { level, receipts } in self.lower.iter().chain([&self.top]) {
            let tally = merged(receipts);
            checks.extend(enumerator.check_within(*level, &tally, options.isa, memory, monitor)?);
        }
        Ok(Count::of(&self.task, merged(&self.top.receipts), checks))
    }

    /// Computes a random sample of top units again, each on another code path, and fails if a sum differs.
    /// It reads the level below from the first folder, and builds that level there if it is gone.
    pub fn audit(
        &self,
        units: usize,
        mut options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        let receipts = &self.top.receipts;
        let sample = receipts.iter().choose_multiple(&mut rand::rng(), units.min(receipts.len()));
        options.folder = Some(self.folder.0.clone());
        let run = Run::new(self.task.clone(), options, notify)?;
        let Some(worker) = run.worker(monitor, notify).filter(|_| !sample.is_empty()) else {
            return Ok(Vec::new());
        };
        run.tracker.start(&run.plan().levels, 0);
        // A folder that has the level below is only read, so it may be read-only.
        if let Some(below) = self.top.level.checked_sub(1)
            && self.folder.whole_level(worker.manifest, below)?.is_none()
        {
            notify("the level below the top is gone, and is built again for the audit");
            worker.pulse.beside(monitor, || worker.complete(below, Shard::WHOLE))?;
        }
        monitor.begin(sample.len() as u64);
        sample.into_iter().map(|receipt| audit_unit(&worker, receipt)).collect()
    }
}

fn audit_unit(worker: &Worker, receipt: &Receipt) -> Result<Audited> {
    let Receipt { level, unit, host, isa: made_on, .. } = receipt;
    let other_path = Isa::available().into_iter().rfind(|isa| isa.name() != made_on);
    let isa = other_path.unwrap_or(Isa::PORTABLE);
    let again = worker.redoing(|| {
        let parents = worker.parents(*level)?;
        let work = Work {
            parents: &parents,
            sink: &MemorySink::default(),
            memory: worker.room(&parents),
            isa,
            monitor: &worker.monitor.part(),
        };
        worker.task.enumerator().run(Unit { level: *level, index: *unit }, &work)
    })?;
    if !again.same_sums(&receipt.tally()) {
        let maker = if host.is_empty() { String::new() } else { format!(" by {host}") };
        return Err(Error::Check(format!(
            "unit {unit}, made{maker} on {made_on}, has other sums on {isa}"
        )));
    }
    worker.monitor.advance(1)?;
    Ok(Audited { unit: *unit, made_on: made_on.clone(), audited_on: isa })
}

/// One sound receipt of each unit that any folder has. Fails if two folders disagree.
fn gather(folders: &[Folder], run: &Manifest, level: usize) -> Result<Gathered> {
    let listings: Vec<_> = folders.iter().map(|folder| folder.listed_units(level)).collect();
    let mut gathered = Gathered::default();
    for index in 0..run.levels[level].units {
        let unit = Unit { level, index };
        let mut first: Option<(&Folder, Receipt)> = None;
        let holders = folders.iter().zip(&listings).filter(|(_, listed)| listed.contains(&index));
        for (folder, _) in holders {
            let receipt = match folder.receipt(run, unit) {
                Err(error @ Error::Damaged { .. }) => {
                    gathered.damage.push(error);
                    None
                }
                read => read?,
            };
            let Some(receipt) = receipt else { continue };
            match &first {
                None => first = Some((folder, receipt)),
                Some((_, earlier)) if receipt.tally().same_sums(&earlier.tally()) => {}
                Some((other, _)) => return Err(other.disagreement(folder, unit)),
            }
        }
        match first {
            Some((_, receipt)) => gathered.receipts.push(receipt),
            None => gathered.missing.push(index),
        }
    }
    Ok(gathered)
}

/// Says which top units are missing, as shards if the run has any.
fn shortfall(run: &Manifest, missing: &[usize], damage: &[Error]) -> String {
    let units = run.cut().pop().unwrap_or(0);
    let which = match run.shards.filter(|&shards| shards > 0) {
        Some(shards) => {
            let lacking = missing.iter().map(|unit| unit % shards).sorted().dedup();
            format!(
                "missing shards: {}",
                ranges(lacking).map(|range| format!("{range}/{shards}")).join(", ")
            )
        }
        None => format!("missing units: {}", ranges(missing.iter().copied()).join(", ")),
    };
    let damage: String = damage.iter().map(|error| format!("\n{error}")).collect();
    format!("{} of the {units} top units are not finished; {which}{damage}", missing.len())
}

/// Increasing numbers, with long stretches as `3-9`.
fn ranges(numbers: impl Iterator<Item = usize>) -> impl Iterator<Item = String> {
    let stretches = numbers.map(|n| n..n + 1).coalesce(|earlier, later| {
        if earlier.end == later.start {
            Ok(earlier.start..later.end)
        } else {
            Err((earlier, later))
        }
    });
    stretches.flat_map(|stretch| match stretch.len() {
        ..5 => stretch.map(|n| n.to_string()).collect(),
        _ => vec![format!("{}-{}", stretch.start, stretch.end - 1)],
    })
}
