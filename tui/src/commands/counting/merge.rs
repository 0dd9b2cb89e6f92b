//! `merge`.

use super::count::cancelled_by_signals;
use super::report::{self, Format};
use crate::launch::{self, Subject};
use crate::options::Context;
use crate::{output, progress};
use pivotless::run::{Merge, Options, Viewer};
use std::path::PathBuf;

/// Add up the shards of a run, from one folder or several, and check the sum
#[derive(clap::Args)]
pub struct Args {
    /// The folders; a unit that is in several counts once
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// Compute this many random top units again, on another code path [default: 3]
    #[arg(long, value_name = "UNITS", num_args = 0..=1, default_missing_value = "3")]
    audit: Option<usize>,
    /// A cap on the memory of the audit, such as 2G
    #[arg(long, value_name = "SIZE", value_parser = launch::size, requires = "audit")]
    memory: Option<u64>,
    #[arg(long, value_enum, default_value_t, help = report::FORMAT_HELP)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let subject = Subject::of(&Viewer::new(&self.dirs[0]).status()?);
        let merge = Merge::new(subject.task(context, 1)?, &self.dirs)?;
        let count = merge.count(context.isa)?;
        if let Some(units) = self.audit {
            let (mut options, monitor) = (Options::new(context.isa), cancelled_by_signals()?);
            options.memory = self.memory;
            let audit = || merge.audit(units, options, &monitor, &|message| output::note(message));
            for unit in progress::shown(|| (monitor.fraction(), "auditing".into()), audit)? {
                output::note(format_args!(
                    "Audited: unit {}, made on {}, is the same on {}.",
                    unit.unit, unit.made_on, unit.audited_on
                ));
            }
        }
        report::print(context, &subject, &count, self.format, |smaller| {
            Ok(smaller.task(context, 1)?.count(context.isa)?)
        })
    }
}
