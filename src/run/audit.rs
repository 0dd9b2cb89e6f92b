//! An audit: finished top units are computed again on another code path or with another backend, and must give the
//! same sums.

use super::folder::UnitSummary;
use super::merge::Merge;
use super::options::Options;
use super::runner::Run;
use super::worker::Worker;
use crate::canon::Canonicalizer;
use crate::enumerate::Shard;
use crate::enumerate::in_memory::MemorySink;
use crate::enumerate::{Enumerator, Unit, Work};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use rand::seq::IteratorRandom;
use std::sync::Arc;

/// A unit that was computed again, with the same sums.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audited {
    /// Its number in the top level.
    pub unit: usize,
    /// The code path that first computed it.
    pub made_on: String,
    /// The code path of the audit: another, unless this CPU has no other.
    pub audited_on: Isa,
    /// The backend that first computed it and the backend of the audit, if the audit chose one.
    pub backends: Option<[String; 2]>,
}

impl Audited {
    /// What was compared, in words.
    pub fn sentence(&self) -> String {
        format!("Audited: {}.", self.comparison())
    }

    pub(crate) fn comparison(&self) -> String {
        let [made, audited] = self.ways();
        format!("unit {}, made {made}, is the same {audited}", self.unit)
    }

    /// How the unit was first computed, and how it was audited.
    fn ways(&self) -> [String; 2] {
        let Self { made_on, audited_on, .. } = self;
        match &self.backends {
            None => [format!("on {made_on}"), format!("on {audited_on}")],
            Some([made_with, audited_with]) => [
                format!("with {made_with} on {made_on}"),
                format!("with {audited_with} on {audited_on}"),
            ],
        }
    }
}

impl Merge {
    /// The numbers of `units` top units, drawn at random; or of all, if there are no more.
    pub fn random_units(&self, units: usize) -> Vec<usize> {
        let all = self.top.summaries.len();
        let mut sample = (0..all).choose_multiple(&mut rand::rng(), units.min(all));
        sample.sort_unstable();
        sample
    }

    /// The number of the top unit that has the fewest flats or classes, and so is the quickest to audit.
    pub fn smallest_unit(&self) -> usize {
        let nonempty = self.top.summaries.iter().filter(|summary| summary.items > 0);
        nonempty.min_by_key(|summary| summary.items).map_or(0, |summary| summary.unit)
    }

    /// [Audits](Self::audit_units) a random sample of `units` top units.
    pub fn audit(
        &self,
        units: usize,
        options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        self.audit_units(&self.random_units(units), options, monitor, notify)
    }

    /// Computes the top units with these numbers again, each on another code path, and fails if a sum differs.
    /// `monitor` shows the progress of the current unit.
    ///
    /// It reads the level below from the first folder, and builds that level there if it is gone.
    pub fn audit_units(
        &self,
        units: &[usize],
        options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        let auditor = Auditor { enumerator: self.task.enumerator(), backend: None };
        self.audit_with(auditor, units, options, monitor, notify)
    }

    /// As [`Self::audit_units`], for a run by classes: `backend` finds the classes of each unit from scratch.
    pub fn audit_units_with_backend(
        &self,
        units: &[usize],
        backend: Arc<dyn Canonicalizer>,
        options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        let enumerator = self.task.enumerator_for_audit(backend.clone())?;
        let auditor = Auditor { enumerator: &enumerator, backend: Some(backend.name()) };
        self.audit_with(auditor, units, options, monitor, notify)
    }

    fn audit_with(
        &self,
        auditor: Auditor<'_>,
        units: &[usize],
        mut options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        let summaries =
            units.iter().map(|&unit| self.top_unit(unit)).collect::<Result<Vec<_>>>()?;
        options.folder = Some(self.folder.0.clone());
        let run = Run::new(self.task.clone(), options.clone(), notify)?;
        let Some(worker) = run.worker(monitor, notify).filter(|_| !summaries.is_empty()) else {
            return Ok(Vec::new());
        };
        run.tracker.start(&run.plan().levels, 0);
        // A folder that has the level below is only read, so it may be read-only.
        if let Some(below) = self.top.level.checked_sub(1)
            && self.folder.complete_level(worker.manifest, below)?.is_none()
        {
            options.level = Some(below);
            Run::prepare(self.task.clone(), options)?.check_feasible()?;
            notify("the level below the top is gone, and is built again for the audit");
            let build = || worker.complete(below, Shard::WHOLE);
            worker.reporter.with_heartbeat(monitor, || {
                self.task.on_affordable_threads(worker.memory, build)
            })?;
        }
        self.task.on_affordable_threads(worker.memory, || {
            summaries.into_iter().map(|summary| audit_unit(auditor, &worker, summary)).collect()
        })
    }

    fn top_unit(&self, unit: usize) -> Result<&UnitSummary> {
        let last = self.top.summaries.len() - 1;
        self.top.summaries.get(unit).ok_or_else(|| {
            Error::Input(format!("there is no top unit {unit}: they go from 0 to {last}"))
        })
    }
}

/// What computes the units again.
#[derive(Clone, Copy)]
struct Auditor<'a> {
    enumerator: &'a dyn Enumerator,
    /// The name of its backend, if the audit chose one.
    backend: Option<&'a str>,
}

/// Computes one top unit again without storing it, and compares the sums with those in its summary.
fn audit_unit(auditor: Auditor<'_>, worker: &Worker, summary: &UnitSummary) -> Result<Audited> {
    let UnitSummary { level, unit, host, isa: made_on, .. } = summary;
    let other_path = Isa::available().into_iter().rfind(|isa| isa.name() != made_on);
    let isa = other_path.unwrap_or(Isa::PORTABLE);
    let again = worker.retry_if_damaged(|| {
        let parents = worker.parents(*level)?;
        worker.reading_ahead(*level, &parents, |parents, memory| {
            let sink = &MemorySink::default();
            let work = Work { parents, sink, memory, isa, monitor: worker.monitor };
            auditor.enumerator.run(Unit { level: *level, index: *unit }, &work)
        })
    })?;
    let backends = worker.task.job().method.backend().zip(auditor.backend);
    let audited = Audited {
        unit: *unit,
        made_on: made_on.clone(),
        audited_on: isa,
        backends: backends.map(|(made_with, audited_with)| [made_with.into(), audited_with.into()]),
    };
    if !again.same_sums(&summary.tally()) {
        let maker = if host.is_empty() { String::new() } else { format!(" by {host}") };
        let [made, audited] = audited.ways();
        return Err(Error::Check(format!(
            "unit {unit}, made{maker} {made}, has other sums {audited}"
        )));
    }
    Ok(audited)
}
