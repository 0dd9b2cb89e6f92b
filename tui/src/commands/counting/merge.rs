//! `merge`.

use super::delivery::cancelled_by_signals;
use super::locate;
use super::report::{self, Format};
use crate::launch::Subject;
use crate::options::Context;
use crate::output::note;
use crate::progress;
use pivotless::Monitor;
use pivotless::run::{Audited, Merge, Options, parse_memory};
use std::path::PathBuf;

/// Add up the shards of a run, from one folder or several, and check the sum
#[derive(clap::Args)]
pub struct Args {
    /// The folders, or their names in `pivotless runs`; a unit that is in several counts once
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// Compute this many random top units again, on another code path [default: 3]
    #[arg(long, value_name = "UNITS", num_args = 0..=1, default_missing_value = "3")]
    audit: Option<usize>,
    /// Audit these top units, numbered from 0 as their files are, in place of random ones
    #[arg(long, value_name = "U,U,…", value_delimiter = ',')]
    audit_units: Vec<usize>,
    /// A cap on the memory of the checks and the audit, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Audit even if the levels that must be built again are not expected to fit on the disk
    #[arg(long)]
    ignore_disk: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let dirs: Vec<_> =
            self.dirs.iter().map(|dir| locate::named(dir)).collect::<Result<_, _>>()?;
        let subject = Subject::of(&locate::own_status(&dirs[0])?);
        let mut options = Options::new(context.isa);
        options.memory = self.memory;
        options.ignore_disk = self.ignore_disk;
        let monitor = cancelled_by_signals()?;

        let merge = Merge::new(subject.task(context, 1)?, &dirs)?;
        let count = merge.count_within(&options, &monitor)?;
        let units = match self.audit {
            Some(units) if self.audit_units.is_empty() => merge.random_units(units),
            _ => self.audit_units,
        };
        for unit in units {
            audit(&merge, unit, &options, &monitor)?;
        }
        report::print(context, &subject, count, self.format, |smaller| {
            Ok(smaller.task(context, 1)?.count_within(&options, &monitor)?)
        })
    }
}

/// A unit may take an hour, so each is reported as it passes.
fn audit(
    merge: &Merge,
    unit: usize,
    options: &Options,
    monitor: &Monitor,
) -> pivotless::Result<()> {
    let monitor = monitor.part();
    let work = || merge.audit_units(&[unit], options.clone(), &monitor, &|message| note(message));
    let describe = || (monitor.fraction(), format!("auditing unit {unit}"));
    for Audited { unit, made_on, audited_on, .. } in progress::shown(describe, work)? {
        note(format_args!("Audited: unit {unit}, made on {made_on}, is the same on {audited_on}."));
    }
    Ok(())
}
