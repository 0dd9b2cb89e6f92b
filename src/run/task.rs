//! A job with the enumerator that does it, and its cut into units.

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

/// Past this many, a level's buckets are too uneven for more of them to help.
const MOST_FITTED_UNITS: usize = 48;

/// Each unit is a file, and a viewer keeps a record of each.
const MOST_UNITS: usize = 1_000_000;

/// `levels` gives the units and the planned core-seconds of each level.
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
    if !(1..=MOST_UNITS).contains(&all_units) {
        return Err(Error::Input(format!("a run has from 1 to {MOST_UNITS} units")));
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

    /// The matrices with any entries. {0, a} and {−a, a} go to the tuned flats method, and all else to the plain one.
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
                "an enumerator of your own cannot pass for {method}"
            )));
        }
        let levels = enumerator.levels();
        refuse_impossible_levels(levels.iter().map(|level| (level.units, level.core_seconds)))?;
        Ok(Self::new(job, enumerator))
    }

    /// Cuts the top level of a method by flats into this many units. The other methods have one cut only.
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

    /// Cuts the top level so that `shards` shards get equally many units, where the method allows it.
    pub fn for_shards(self, shards: usize) -> Result<Self> {
        let units = self.unit_counts().pop().unwrap_or(1).next_multiple_of(shards.max(1));
        self.resplit(&[units])
    }

    /// Cuts the levels so finely that a unit fits in `memory`, which is quicker than taking each unit in passes.
    /// A top level that was asked for stays as it is.
    pub(super) fn fitted_to(self, memory: u64) -> Result<Self> {
        let fitted = |level: &Level| {
            // Buckets differ in size, and one that overflows starts again.
            let excess = 1.3 * level.memory as f64 / memory.max(1) as f64;
            let units = (level.units as f64 * excess).ceil() as usize;
            units.min(MOST_FITTED_UNITS).max(level.units)
        };
        let levels = self.on_affordable_threads(memory, || Ok(self.enumerator().levels()))?;
        let mut cut: Vec<_> = levels.iter().map(fitted).collect();
        if let Some(asked) = self.buckets
            && let Some(top) = cut.last_mut()
        {
            *top = asked;
        }
        self.resplit(&cut)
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

    /// A folder keeps the cut that it began with, so another that was asked for cannot be had there.
    pub(super) fn check_unit_counts(&self, folder: &Path, cut: &[usize]) -> Result<()> {
        match self.buckets.zip(cut.last()) {
            Some((wanted, &stored)) if wanted != stored => Err(Error::Input(format!(
                "{} is cut into {stored} buckets, not {wanted}",
                folder.display()
            ))),
            _ => Ok(()),
        }
    }

    /// The task as a stored run has cut it.
    pub(super) fn with_unit_counts(self, cut: &[usize]) -> Result<Self> {
        let task = self.resplit(cut)?;
        if task.unit_counts() != cut {
            return Err(Error::Input(format!(
                "the run is cut into the units {cut:?}, which its job cannot be"
            )));
        }
        Ok(task)
    }

    /// Chooses between the buckets of format 1, which split the families of flats, and those of today.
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
