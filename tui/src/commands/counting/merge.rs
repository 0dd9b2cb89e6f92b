//! `merge`.

use super::delivery::cancelled_by_signals;
use super::locate;
use super::report::{self, Format};
use crate::launch::Subject;
use crate::options::Context;
use crate::output::note;
use crate::progress;
use pivotless::run::{Audited, Merge, Options, Run, parse_memory};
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
    /// A cap on the memory of the checks and the audit, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Audit even if the levels that must be built again are not expected to fit on the disk
    #[arg(long, requires = "audit")]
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
        if let Some(units) = self.audit {
            let audit = || merge.audit(units, options.clone(), &monitor, &|message| note(message));
            let audited = progress::shown(|| (monitor.fraction(), "auditing".into()), audit)?;
            for Audited { unit, made_on, audited_on, .. } in audited {
                note(format_args!(
                    "Audited: unit {unit}, made on {made_on}, is the same on {audited_on}."
                ));
            }
        }
        report::print(context, &subject, count, self.format, |smaller| {
            let run = Run::new(smaller.task(context, 1)?, options.clone(), &|_| ())?;
            run.execute(&monitor, &|_| ())?
                .ok_or_else(|| anyhow::anyhow!("the count is not finished"))
        })
    }
}
