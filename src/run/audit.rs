//! An audit: finished top units are computed again on another code path, and must give the same sums.

use super::folder::Receipt;
use super::merge::Merge;
use super::options::Options;
use super::runner::Run;
use super::shard::Shard;
use super::worker::Worker;
use crate::enumerate::in_memory::MemorySink;
use crate::enumerate::{Unit, Work};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use rand::seq::IteratorRandom;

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
    /// The numbers of `units` top units, drawn at random; or of all, if there are no more.
    pub fn random_units(&self, units: usize) -> Vec<usize> {
        let all = self.top.receipts.len();
        let mut sample = (0..all).choose_multiple(&mut rand::rng(), units.min(all));
        sample.sort_unstable();
        sample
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
    /// `monitor` shows the progress of the unit in hand.
    ///
    /// It reads the level below from the first folder, and builds that level there if it is gone.
    pub fn audit_units(
        &self,
        units: &[usize],
        mut options: Options,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Audited>> {
        let receipts = units.iter().map(|&unit| self.top_unit(unit)).collect::<Result<Vec<_>>>()?;
        options.folder = Some(self.folder.0.clone());
        let run = Run::new(self.task.clone(), options.clone(), notify)?;
        let Some(worker) = run.worker(monitor, notify).filter(|_| !receipts.is_empty()) else {
            return Ok(Vec::new());
        };
        run.tracker.start(&run.plan().levels, 0);
        // A folder that has the level below is only read, so it may be read-only.
        if let Some(below) = self.top.level.checked_sub(1)
            && self.folder.whole_level(worker.manifest, below)?.is_none()
        {
            options.level = Some(below);
            Run::unadopted(self.task.clone(), options)?.refuse_the_impossible()?;
            notify("the level below the top is gone, and is built again for the audit");
            worker.pulse.beside(monitor, || worker.complete(below, Shard::WHOLE))?;
        }
        receipts.into_iter().map(|receipt| audit_unit(&worker, receipt)).collect()
    }

    fn top_unit(&self, unit: usize) -> Result<&Receipt> {
        let last = self.top.receipts.len() - 1;
        self.top.receipts.get(unit).ok_or_else(|| {
            Error::Input(format!("there is no top unit {unit}: they go from 0 to {last}"))
        })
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
            monitor: worker.monitor,
        };
        worker.task.enumerator().run(Unit { level: *level, index: *unit }, &work)
    })?;
    if !again.same_sums(&receipt.tally()) {
        let maker = if host.is_empty() { String::new() } else { format!(" by {host}") };
        return Err(Error::Check(format!(
            "unit {unit}, made{maker} on {made_on}, has other sums on {isa}"
        )));
    }
    Ok(Audited { unit: *unit, made_on: made_on.clone(), audited_on: isa })
}
