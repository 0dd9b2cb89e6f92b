//! Shards, put together: every unit once, the free checks, and an audit.

use super::folder::{Folder, Manifest, Receipt, merged};
use super::{Count, Options, Run, Task};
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
    /// The levels that are whole, the top one last.
    levels: Vec<(usize, Vec<Receipt>)>,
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
                let (other, first) = (other.0.display(), folder.0.display());
                return Err(Error::Input(format!(
                    "{other} is not the run of {first}: {}",
                    manifest.differences(&run)
                )));
            }
        }
        let mut levels = Vec::new();
        for (level, stored) in run.levels.iter().enumerate() {
            let (mut damage, mut receipts, mut missing) = (Vec::new(), Vec::new(), Vec::new());
            for index in 0..stored.units {
                match agreed(&folders, &run, Unit { level, index }, &mut damage)? {
                    Some(receipt) => receipts.push(receipt),
                    None => missing.push(index),
                }
            }
            if missing.is_empty() {
                levels.push((level, receipts));
            } else if level + 1 == run.levels.len() {
                return Err(Error::Unavailable(shortfall(&run, &missing, &damage)));
            }
        }
        Ok(Self { task: run.recut(task)?, folder, levels })
    }

    /// The result, after the checks of every level that is there.
    pub fn count(&self, isa: Isa) -> Result<Count> {
        Count::conclude(
            &self.task,
            self.levels.iter().map(|(level, receipts)| (*level, merged(receipts))).collect(),
            isa,
        )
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
        options.folder = Some(self.folder.0.clone());
        let run = Run::new(self.task.clone(), options, notify)?;
        let (Some((level, receipts)), Some(worker)) =
            (self.levels.last(), run.worker(monitor, notify))
        else {
            return Ok(Vec::new());
        };
        run.tracker.start(&run.plan().levels, 0);
        let sample = receipts.iter().choose_multiple(&mut rand::rng(), units.min(receipts.len()));
        monitor.begin(sample.len() as u64);
        let audit = |receipt: &Receipt| {
            let isa = Isa::available()
                .into_iter()
                .rfind(|isa| isa.name() != receipt.isa)
                .unwrap_or(Isa::PORTABLE);
            let again = worker.redoing(|| {
                let parents = worker.parents(*level)?;
                let work = Work {
                    parents: &parents,
                    sink: &MemorySink::default(),
                    memory: worker.room(&parents),
                    isa,
                    monitor: &monitor.part(),
                };
                run.task.enumerator().run(Unit { level: *level, index: receipt.unit }, &work)
            })?;
            if !again.same_sums(&receipt.tally()) {
                let Receipt { unit, host, isa: made_on, .. } = receipt;
                return Err(Error::Check(format!(
                    "unit {unit}, made by {host} on {made_on}, has other sums on {isa}"
                )));
            }
            monitor.advance(1)?;
            Ok(Audited { unit: receipt.unit, made_on: receipt.isa.clone(), audited_on: isa })
        };
        sample.into_iter().map(audit).collect()
    }
}

/// The receipt of a unit, if some folder has a sound one.
fn agreed(
    folders: &[Folder],
    run: &Manifest,
    unit: Unit,
    damage: &mut Vec<Error>,
) -> Result<Option<Receipt>> {
    let mut first: Option<(&Folder, Receipt)> = None;
    for folder in folders {
        match (folder.receipt(run, unit), &first) {
            (Err(error @ Error::Damaged { .. }), _) => damage.push(error),
            (Err(error), _) => return Err(error),
            (Ok(Some(receipt)), None) => first = Some((folder, receipt)),
            (Ok(Some(receipt)), Some((other, earlier)))
                if !receipt.tally().same_sums(&earlier.tally()) =>
            {
                let [one, two] = [other, folder].map(|folder| folder.unit(unit));
                return Err(Error::Check(format!(
                    "{} and {} have different sums",
                    one.display(),
                    two.display()
                )));
            }
            _ => {}
        }
    }
    Ok(first.map(|(_, receipt)| receipt))
}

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
    let stretches = numbers
        .map(|n| (n, n))
        .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    stretches.flat_map(|(first, last)| match last - first {
        ..4 => (first..=last).map(|n| n.to_string()).collect(),
        _ => vec![format!("{first}-{last}")],
    })
}
