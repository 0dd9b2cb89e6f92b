//! `merge`: adds up the top units of a run, and audits some of them if asked.

use super::execute::cancelled_by_signals;
use super::locate;
use super::report::{self, Format};
use crate::launch::task_for_shards;
use crate::options::Context;
use crate::output::note;
use crate::{plugins, progress};
use pivotless::canon::Canonicalizer;
use pivotless::report::classes::ClassHistograms;
use pivotless::run::{Audited, JobSpec, Merge, Options, parse_memory};
use pivotless::{Error, Monitor};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Add up the shards of a run, from one folder or several, and test the sums of the levels that are there
///
/// A plain merge computes no unit again. Only --audit and --audit-units do that.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("units_to_audit").args(["audit", "audit_units"]).multiple(true))]
pub struct Args {
    /// The folders, or their names in `pivotless runs`; a unit that is in several counts once
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// Also compute this many random top units again, on another code path; a bare --audit takes 3
    #[arg(long, value_name = "UNITS", num_args = 0..=1, default_missing_value = "3")]
    audit: Option<usize>,
    /// Audit these top units, numbered from 0 as their files are, in place of random ones
    #[arg(long, value_name = "U,U,…", value_delimiter = ',')]
    audit_units: Vec<usize>,
    /// Audit a run by classes with this backend, which finds the classes of each unit from scratch
    #[arg(long, value_name = "NAME", requires = "units_to_audit")]
    backend: Option<String>,
    /// The memory limit for the checks and the audit, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Audit even if the levels that must be built again are not expected to fit on the disk
    #[arg(long)]
    ignore_disk: bool,
    /// Also write the histograms of the 8x8 classes, which a run by classes for N = 9 has, to a JSON file
    #[arg(long, value_name = "FILE")]
    histograms: Option<PathBuf>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let dirs: Vec<_> =
            self.dirs.iter().map(|dir| locate::named(dir)).collect::<Result<_, _>>()?;
        let spec = JobSpec::of(&locate::own_status(&dirs[0])?);
        let mut options = Options::new(context.isa);
        options.memory = self.memory;
        options.ignore_disk = self.ignore_disk;
        let backend = self.backend.map(|name| plugins::backend(context, &name)).transpose()?;
        let monitor = cancelled_by_signals()?;

        let merge = Merge::new(task_for_shards(context, &spec, 1)?, &dirs)?;
        let mut count = merge.count_within(&options, &monitor)?;
        let units = match self.audit {
            Some(units) if self.audit_units.is_empty() => merge.random_units(units),
            _ => self.audit_units,
        };
        for unit in units {
            count.add_audits(audit(&merge, unit, backend.as_ref(), &options, &monitor)?);
        }
        if let Some(path) = &self.histograms {
            save_histograms(&merge, path)?;
        }
        report::print(context, &spec, count, self.format, |smaller| {
            Ok(task_for_shards(context, &smaller, 1)?.count_within(&options, &monitor)?)
        })
    }
}

fn save_histograms(merge: &Merge, path: &Path) -> anyhow::Result<()> {
    let absent = || Error::Input("only a run by classes for n = 9 has histograms".into());
    let histograms = ClassHistograms::of_run(merge).ok_or_else(absent)?;
    Ok(histograms.save(path)?)
}

/// Audits one unit, and reports it at once, since each unit may take an hour.
fn audit(
    merge: &Merge,
    unit: usize,
    backend: Option<&Arc<dyn Canonicalizer>>,
    options: &Options,
    monitor: &Monitor,
) -> pivotless::Result<Vec<Audited>> {
    let monitor = monitor.part();
    let notify = |message: &str| note(message);
    let work = || match backend.cloned() {
        None => merge.audit_units(&[unit], options.clone(), &monitor, &notify),
        Some(backend) => {
            merge.audit_units_with_backend(&[unit], backend, options.clone(), &monitor, &notify)
        }
    };
    let describe = || (monitor.fraction(), format!("auditing unit {unit}"));
    let audits = progress::shown(describe, work)?;
    audits.iter().map(Audited::sentence).for_each(note);
    Ok(audits)
}
