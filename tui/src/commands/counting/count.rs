//! `count`.

use super::delivery::Delivery;
use super::plan;
use super::subject::SubjectArgs;
use crate::launch::{LONG_SECONDS, Part, Request};
use crate::options::Context;
use crate::output::note;
use pivotless::report::classes::Statistic;
use pivotless::report::count::StoredTable;
use std::path::PathBuf;

/// Count the strongly non-singular N×N matrices of 0s and 1s, or of other entries, exactly
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subject: SubjectArgs,
    /// Keep the run in this folder; the same command again resumes it
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    part: Part,
    /// Estimate the time, memory and disk from a measured sample, and run nothing
    #[arg(long, conflicts_with = "detach")]
    plan: bool,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let request = Request { subject: self.subject.into(), dir: self.dir, part: self.part };
        mention_stored_table(context, &request);
        if self.plan {
            return plan::print(context, &request, self.delivery.format);
        }
        self.delivery.run(context, &request)
    }
}

/// Before a long count whose answer is built in, names the command that prints that answer.
fn mention_stored_table(context: &Context, request: &Request) {
    /// No smaller count is long, and making a task may load plugins.
    const SMALLEST_LONG: usize = 9;

    let subject = &request.subject;
    let n = subject.n;
    let is_whole = request.part.shard.is_none() && request.part.level.is_none();
    if n < SMALLEST_LONG || subject.entries.is_some() || !is_whole {
        return;
    }
    // A request that cannot work is refused later, with its cause.
    let is_long = request.task(context).is_ok_and(|task| task.plan().core_seconds() > LONG_SECONDS);
    if is_long && StoredTable::new(n, Statistic::Ones, subject.invertible).is_ok() {
        let flag = if subject.invertible { " --invertible" } else { "" };
        note(format_args!(
            "The answer is also stored: `pivotless table {n}{flag}` prints it at once. `count` computes it afresh."
        ));
    }
}
