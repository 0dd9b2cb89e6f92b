//! Adds up a run from one or more folders, such as those of shards that ran on separate machines.
//!
//! Each unit is taken once, and copies of it must have the same sums. The checks of every complete level are repeated.

use super::count::{Count, Coverage};
use super::folder::{Folder, Manifest, UnitSummary, merged};
use super::job::Job;
use super::options::Options;
use super::plan::available_under;
use super::task::Task;
use crate::enumerate::{Tally, Unit};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use itertools::Itertools;
use std::path::PathBuf;

/// The units of one run, gathered from its folders.
pub struct Merge {
    pub(super) task: Task,
    /// The first of the folders.
    pub(super) folder: Folder,
    /// The levels below the top that are complete.
    lower: Vec<CompleteLevel>,
    pub(super) top: CompleteLevel,
}

pub(super) struct CompleteLevel {
    pub level: usize,
    /// In the order of their units.
    pub summaries: Vec<UnitSummary>,
}

/// What some folders hold of one level.
#[derive(Default)]
struct Gathered {
    summaries: Vec<UnitSummary>,
    missing: Vec<usize>,
    damage: Vec<Error>,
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
        folder.require_job(&run, task.job())?;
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
            let Gathered { summaries, missing, .. } = gather(&folders, &run, level)?;
            if missing.is_empty() {
                lower.push(CompleteLevel { level, summaries });
            }
        }
        let Gathered { summaries, missing, damage } = gather(&folders, &run, run.top())?;
        if !missing.is_empty() {
            return Err(Error::Unavailable(describe_missing_units(&run, &missing, &damage)));
        }
        let top = CompleteLevel { level: run.top(), summaries };
        Ok(Self { task: run.resplit(task)?, folder, lower, top })
    }

    pub(crate) fn job(&self) -> &Job {
        self.task.job()
    }

    pub(crate) fn top_tallies(&self) -> Vec<Tally> {
        self.top.summaries.iter().map(UnitSummary::tally).collect()
    }

    /// The result, after the checks of every level that is there.
    pub fn count(&self, isa: Isa) -> Result<Count> {
        self.count_within(&Options::new(isa), &Monitor::new())
    }

    /// As [`Self::count`], on the code path and within the memory of `options`, and with cancellation.
    pub fn count_within(&self, options: &Options, monitor: &Monitor) -> Result<Count> {
        let enumerator = self.task.enumerator();
        let memory = available_under(options.memory_cap());
        let mut checks = Vec::new();
        let mut tallies = vec![None; self.top.level + 1];
        self.task.on_affordable_threads(memory, || {
            for CompleteLevel { level, summaries } in self.lower.iter().chain([&self.top]) {
                let tally = merged(summaries);
                checks.extend(enumerator.check_within(
                    *level,
                    &tally,
                    options.isa,
                    memory,
                    monitor,
                )?);
                tallies[*level] = Some(tally);
            }
            Ok(())
        })?;
        checks.extend(enumerator.check_between(&tallies)?);
        let tested_every_level = self.lower.len() == self.top.level;
        let coverage = Coverage { tested_every_level, made_every_unit: false };
        Ok(Count::of(&self.task, merged(&self.top.summaries), checks, coverage))
    }
}

/// Collects one valid summary of each unit that any folder has. Fails if two folders disagree.
fn gather(folders: &[Folder], run: &Manifest, level: usize) -> Result<Gathered> {
    let listings: Vec<_> = folders.iter().map(|folder| folder.listed_units(level)).collect();
    let mut gathered = Gathered::default();
    for index in 0..run.levels[level].units {
        let unit = Unit { level, index };
        let mut first: Option<(&Folder, UnitSummary)> = None;
        let holders = folders.iter().zip(&listings).filter(|(_, listed)| listed.contains(&index));
        for (folder, _) in holders {
            let summary = match folder.summary(run, unit) {
                Err(error @ Error::Damaged { .. }) => {
                    gathered.damage.push(error);
                    None
                }
                read => read?,
            };
            let Some(summary) = summary else { continue };
            match &first {
                None => first = Some((folder, summary)),
                Some((_, earlier)) if summary.tally().same_sums(&earlier.tally()) => {}
                Some((other, _)) => return Err(other.disagreement(folder, unit)),
            }
        }
        match first {
            Some((_, summary)) => gathered.summaries.push(summary),
            None => gathered.missing.push(index),
        }
    }
    Ok(gathered)
}

/// Says which top units are missing, as shards if the run has any.
fn describe_missing_units(run: &Manifest, missing: &[usize], damage: &[Error]) -> String {
    let units = run.unit_counts().pop().unwrap_or(0);
    let which = match run.shards {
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

/// Increasing numbers, with five or more consecutive ones written as `3-9`.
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
