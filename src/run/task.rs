//! A task is a job together with the enumerator that does it, and that enumerator's split into units.
//!
//! Only the constructors choose a method. Everything else asks the [`Enumerator`] trait, so a user's enumerator is
//! split, measured and resumed as the built-in ones are.

use super::job::{Job, Method};
use crate::canon::Canonicalizer;
use crate::enumerate::classes::Classes;
use crate::enumerate::flats::Flats;
use crate::enumerate::plain::{Entries, Plain};
use crate::enumerate::{Enumerator, Level};
use crate::simd::Isa;
use crate::{Error, Result};
use std::path::Path;
use std::sync::Arc;

/// The most units into which a memory limit splits a level. Beyond this, buckets are too uneven for more to help.
const MAX_FITTED_UNITS: usize = 48;

/// The most units of a run. Each unit is a file, and a viewer keeps a record of each.
const MAX_UNITS: usize = 1_000_000;

/// Fails unless a run can have these levels, each given by its number of units and its planned core-seconds.
pub(super) fn refuse_impossible_levels(levels: impl Iterator<Item = (usize, f64)>) -> Result<()> {
    let mut all_units = 0usize;
    for (units, core_seconds) in levels {
        if units == 0 {
            return Err(Error::Input("each level needs a unit".into()));
        }
        if !(0.0..f64::INFINITY).contains(&core_seconds) {
            return Err(Error::Input("a level's time must be finite, and not negative".into()));
        }
        all_units = all_units.saturating_add(units);
    }
    if !(1..=MAX_UNITS).contains(&all_units) {
        return Err(Error::Input(format!("a run has from 1 to {MAX_UNITS} units")));
    }
    Ok(())
}

/// A job with the enumerator that does it.
#[derive(Clone)]
pub struct Task {
    job: Job,
    enumerator: Arc<dyn Enumerator>,
    /// The number of top units, if it was asked for.
    buckets: Option<usize>,
}

impl Task {
    fn new(job: Job, enumerator: Arc<dyn Enumerator>) -> Self {
        Self { job, enumerator, buckets: None }
    }

    /// N_n, by flats.
    pub fn totals(n: usize) -> Result<Self> {
        Ok(Self::new(Job::new(n, false, Method::Flats), Arc::new(Flats::totals(n)?)))
    }

    /// N_{n,k} for every k, by flats.
    pub fn by_ones(n: usize) -> Result<Self> {
        Ok(Self::new(Job::new(n, true, Method::Flats), Arc::new(Flats::by_ones(n)?)))
    }

    /// N_{n,k} for every k, by Algorithm 1.
    pub fn classes(n: usize, backend: Arc<dyn Canonicalizer>) -> Result<Self> {
        let method = Method::Classes {
            backend: backend.name().into(),
            backend_version: backend.version().into(),
        };
        let classes = Arc::new(Classes::new(n, backend)?);
        Ok(Self::new(Job::new(n, true, method), classes))
    }

    /// The matrices with any entries. {0, a} and {−a, a} go to the flats method, and all else to the plain one.
    pub fn entries(n: usize, entries: &Entries) -> Result<Self> {
        let job = |method| Job { entries: Some(entries.clone()), ..Job::new(n, false, method) };
        let Some(shortcut) = entries.shortcut(n) else {
            return Ok(Self::new(job(Method::Plain), Arc::new(Plain::new(n, entries)?)));
        };
        if shortcut.n > Flats::LARGEST {
            let largest = Flats::LARGEST + (n - shortcut.n);
            return Err(Error::Input(format!(
                "n = {n} is out of range: counts with the entries {entries} go from 1 to {largest}"
            )));
        }
        let mut task = Self::totals(shortcut.n)?;
        // With 0 and 1 it is the very same job, and may share its folder.
        if entries.to_string() != "0,1" {
            task.job = job(Method::Flats);
        }
        Ok(task)
    }

    /// A count by an enumerator of your own, which a [`Run`](super::Run) gives checkpoints, shards and progress.
    /// `job` comes from [`Job::custom`]. `examples/custom_enumerator.rs` is a whole program.
    pub fn custom(job: Job, enumerator: Arc<dyn Enumerator>) -> Result<Self> {
        if !matches!(job.method, Method::Custom { .. }) {
            let method = job.method;
            return Err(Error::Input(format!(
                "an enumerator of your own cannot take the job of {method}"
            )));
        }
        let levels = enumerator.levels();
        refuse_impossible_levels(levels.iter().map(|level| (level.units, level.core_seconds)))?;
        Ok(Self::new(job, enumerator))
    }

    /// Splits the top level into this many units, by [`Enumerator::resplit`]. An enumerator that has only one split,
    /// such as that of the classes method, keeps it.
    pub fn with_buckets(self, buckets: usize) -> Result<Self> {
        Ok(Self { buckets: Some(buckets), ..self.resplit(&[buckets])? })
    }

    /// Gives the last levels these numbers of units, where the method allows it.
    fn resplit(self, unit_counts: &[usize]) -> Result<Self> {
        let resplit = self.enumerator.resplit(unit_counts)?;
        self.with_enumerator(resplit)
    }

    /// Takes the replacement that the enumerator gave for itself, if it gave one. It may come from a user's code, so
    /// its levels are checked.
    fn with_enumerator(self, replacement: Option<Arc<dyn Enumerator>>) -> Result<Self> {
        let Some(enumerator) = replacement else { return Ok(self) };
        let levels = enumerator.levels();
        if levels.len() != self.enumerator.levels().len() {
            return Err(Error::Input(
                "an enumerator must keep its number of levels when it is split or measured".into(),
            ));
        }
        refuse_impossible_levels(levels.iter().map(|level| (level.units, level.core_seconds)))?;
        Ok(Self { enumerator, ..self })
    }

    /// Splits the top level so that `shards` shards get equally many units, if the enumerator allows it.
    pub fn for_shards(self, shards: usize) -> Result<Self> {
        let units = self.unit_counts().pop().unwrap_or(1).next_multiple_of(shards.max(1));
        self.resplit(&[units])
    }

    /// Splits the levels so finely that a unit fits in `memory`, which is quicker than computing each unit in several
    /// passes. A number of top units that the user asked for is kept.
    pub(super) fn fitted_to(self, memory: u64) -> Result<Self> {
        let fitted = |level: &Level| {
            // The margin is there because buckets differ in size, and one that overflows the memory starts again.
            let excess = 1.3 * level.memory as f64 / memory.max(1) as f64;
            let units = (level.units as f64 * excess).ceil() as usize;
            units.min(MAX_FITTED_UNITS).max(level.units)
        };
        let levels = self.on_affordable_threads(memory, || Ok(self.enumerator().levels()))?;
        let mut unit_counts: Vec<_> = levels.iter().map(fitted).collect();
        if let Some(asked) = self.buckets
            && let Some(top) = unit_counts.last_mut()
        {
            *top = asked;
        }
        self.resplit(&unit_counts)
    }

    /// What it counts.
    pub fn job(&self) -> &Job {
        &self.job
    }

    pub(super) fn enumerator(&self) -> &dyn Enumerator {
        &*self.enumerator
    }

    /// The enumerator with which `backend` repeats the top units of this task, which must be one by classes.
    pub(super) fn enumerator_for_audit(&self, backend: Arc<dyn Canonicalizer>) -> Result<Classes> {
        if self.job.method.backend().is_none() {
            let method = &self.job.method;
            return Err(Error::Input(format!(
                "only the classes method has a backend, and this run is by {method}"
            )));
        }
        Classes::for_audit(self.job.n, backend)
    }

    /// The units of each level.
    pub(super) fn unit_counts(&self) -> Vec<usize> {
        self.enumerator().levels().iter().map(|level| level.units).collect()
    }

    /// Fails if the user asked for another number of top units than the folder has. A folder keeps its first split.
    pub(super) fn check_unit_counts(&self, folder: &Path, unit_counts: &[usize]) -> Result<()> {
        match self.buckets.zip(unit_counts.last()) {
            Some((wanted, &stored)) if wanted != stored => Err(Error::Input(format!(
                "{} is split into {stored} buckets, not {wanted}",
                folder.display()
            ))),
            _ => Ok(()),
        }
    }

    /// The task with the numbers of units that a stored run has.
    pub(super) fn with_unit_counts(self, unit_counts: &[usize]) -> Result<Self> {
        let task = self.resplit(unit_counts)?;
        if task.unit_counts() != unit_counts {
            return Err(Error::Input(format!(
                "the run is split into the units {unit_counts:?}, which its job cannot be"
            )));
        }
        Ok(task)
    }

    /// Chooses between the buckets of format 1, which split the families of flats, and the current ones.
    pub(super) fn with_split_families(mut self, split: bool) -> Self {
        if let Some(enumerator) = self.enumerator.with_format_1_buckets(split) {
            self.enumerator = enumerator;
        }
        self
    }

    /// The same task, with its costs measured on this machine if the enumerator can do so.
    pub(super) fn measured(self, isa: Isa, memory: u64) -> Result<Self> {
        let measured = self.enumerator.measure(isa, memory)?;
        self.with_enumerator(measured)
    }
}
