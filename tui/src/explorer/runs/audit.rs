//! An audit of a finished run by classes: one top unit is counted again with another backend.

use crate::explorer::job::{Feed, Job, Work};
use crate::explorer::keys::cycled;
use crate::explorer::screen::Shared;
use crate::plugins;
use anyhow::Context;
use pivotless::Error;
use pivotless::canon::Canonicalizer;
use pivotless::run::{Audited, Merge, Options, Status, Task};
use std::path::Path;
use std::sync::Arc;

pub struct Audit {
    /// The run's units, as read from its folder.
    pub merge: Job<(), Arc<Merge>>,
    /// The loaded backends, apart from the one that made the run.
    backends: Vec<Arc<dyn Canonicalizer>>,
    /// An index into `backends`.
    backend: usize,
    /// The unit that the user typed. Without one, the smallest is taken.
    typed_unit: Option<usize>,
    /// Whether the user has asked for the audit of the present backend and unit.
    is_started: bool,
    pub outcome: Job<(), Outcome>,
    /// Why there is no second backend, and how to get one.
    pub advice: Option<String>,
}

pub enum Outcome {
    /// What the library says while it works.
    Pending(String),
    Equal(Vec<Audited>),
    Differing(String),
}

/// The name of the backend that made the run, if the run is by classes and is finished.
pub fn backend_of_finished_run(status: &Status) -> Option<&str> {
    status.job.method.backend().filter(|_| status.result.is_some())
}

pub fn top_units(status: &Status) -> usize {
    status.levels.last().map_or(0, |level| level.units)
}

impl Audit {
    pub fn new() -> Self {
        Self {
            merge: Job::serial("Reading the units"),
            backends: Vec::new(),
            backend: 0,
            typed_unit: None,
            is_started: false,
            outcome: Job::parallel("The audit"),
            advice: None,
        }
    }

    pub fn jobs(&mut self) -> [&mut dyn Work; 2] {
        [&mut self.merge, &mut self.outcome]
    }

    pub fn backend(&self) -> Option<&Arc<dyn Canonicalizer>> {
        self.backends.get(self.backend)
    }

    pub fn unit(&self) -> Option<usize> {
        self.typed_unit.or(self.smallest_unit())
    }

    pub fn smallest_unit(&self) -> Option<usize> {
        self.merge.current().map(|merge| merge.smallest_unit())
    }

    pub fn change_backend(&mut self, step: i64) {
        if self.backends.len() > 1 {
            self.backend = cycled(self.backend, step, self.backends.len());
            self.forget_outcome();
        }
    }

    /// Takes the number of one of `units` top units, or an empty text for the smallest.
    pub fn set_unit(&mut self, text: &str, units: usize) -> anyhow::Result<()> {
        let text = text.trim();
        let unit = text.parse().ok().filter(|&unit| unit < units);
        if !text.is_empty() {
            unit.with_context(|| format!("Type a number from 0 to {}.", units.saturating_sub(1)))?;
        }
        self.typed_unit = unit;
        self.forget_outcome();
        Ok(())
    }

    pub fn start(&mut self) {
        self.outcome.clear();
        self.is_started = true;
    }

    /// An outcome must not stand beside another backend or unit than its own.
    fn forget_outcome(&mut self) {
        self.outcome.clear();
        self.is_started = false;
    }

    /// Finds the other backends, and asks for the units of the run in `dir`.
    pub fn prepare(&mut self, dir: &Path, status: &Status, shared: &Shared) {
        let Some(made_by) = backend_of_finished_run(status) else { return };
        if self.merge.wanted().is_some() {
            return;
        }
        let registry = &shared.registry;
        let loaded = registry.backends().iter().map(|backend| backend.canonicalizer.clone());
        self.backends = loaded.filter(|backend| backend.name() != made_by).collect();
        self.advice = plugins::choose(registry, "nauty").err().map(|absence| absence.to_string());

        let own_backend = plugins::choose(registry, made_by);
        let n = status.job.n;
        let folders = [dir.to_owned()];
        self.merge.want(&shared.job_settings, (), move |(), _| {
            let task = Task::classes(n, own_backend?)?;
            Ok(Arc::new(Merge::new(task, &folders)?))
        });
    }

    /// Asks for the audit, once the user has started it and the units are read.
    pub fn update(&mut self, shared: &Shared) {
        let Some(merge) = self.merge.current().filter(|_| self.is_started).cloned() else { return };
        let Some((backend, unit)) = self.backend().cloned().zip(self.unit()) else { return };
        let options = Options::new(shared.context.isa);
        self.outcome.want(&shared.job_settings, (), move |(), feed| {
            repeat(&merge, unit, backend, options, feed)
        });
    }
}

fn repeat(
    merge: &Merge,
    unit: usize,
    backend: Arc<dyn Canonicalizer>,
    options: Options,
    feed: &Feed<Outcome>,
) -> anyhow::Result<Outcome> {
    let notify = |message: &str| feed.show(Outcome::Pending(message.into()));
    match merge.audit_units_with_backend(&[unit], backend, options, &feed.monitor, &notify) {
        Ok(audited) => Ok(Outcome::Equal(audited)),
        Err(Error::Check(difference)) => Ok(Outcome::Differing(difference)),
        Err(error) => Err(error.into()),
    }
}
