//! `count`: computes a count or a table of counts, or with `--plan` estimates the cost of one.

use super::execute::{RunArgs, check_start};
use super::job_args::JobArgs;
use super::plan;
use super::worker_args::WorkerArgs;
use crate::launch;
use crate::options::Context;
use crate::output::note;
use pivotless::Error;
use pivotless::report::classes::Statistic;
use pivotless::report::count::StoredTable;
use pivotless::run::{JobSpec, Request};
use std::path::PathBuf;

/// Count the strongly non-singular N×N matrices of 0s and 1s, or of other entries, exactly
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// Keep the run in this folder; the same command again resumes it
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    worker: WorkerArgs,
    /// Estimate the time, memory and disk from a measured sample, and run nothing
    #[arg(long, conflicts_with = "detach")]
    plan: bool,
    #[command(flatten)]
    run_args: RunArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        if let Some(sizes) = self.job.several_sizes() {
            return self.run_each(context, &sizes);
        }
        let request = self.worker.request(self.job.spec()?, self.dir);
        mention_stored_table(context, &request);
        if self.plan {
            return plan::print(context, &request, self.run_args.format);
        }
        self.run_args.run(context, &request)
    }

    fn run_each(self, context: &Context, sizes: &[usize]) -> anyhow::Result<()> {
        let common = self.worker.request(self.job.spec_at(sizes[0])?, self.dir);
        let options_of_one_run = [
            ("--shard", common.shard.is_some()),
            ("--level", common.level.is_some()),
            ("--dir", common.dir.is_some()),
            ("--detach", self.run_args.detach),
            ("--buckets", common.spec.buckets.is_some()),
            ("--plan", self.plan),
        ];
        if let Some((option, _)) = options_of_one_run.iter().find(|(_, is_given)| *is_given) {
            let cause = format!(
                "{option} is for a single run, so it takes one size, not a list or a range"
            );
            return Err(Error::Input(cause).into());
        }
        let at = |n| Request { spec: JobSpec { n, ..common.spec.clone() }, ..common.clone() };
        let requests: Vec<_> = sizes.iter().copied().map(at).collect();
        // A size that is out of range is bad input, so it is named before any want of disk or memory.
        for request in &requests {
            launch::task(context, request)?;
        }
        for request in &requests {
            check_start(context, request)?;
        }
        for request in &requests {
            mention_stored_table(context, request);
        }
        self.run_args.run_each(context, &requests)
    }
}

/// Before a long count whose answer is built in, names the command that prints that answer.
fn mention_stored_table(context: &Context, request: &Request) {
    /// No smaller count is long. Testing this first avoids making a task, which may load plugins.
    const MIN_LONG_SIZE: usize = 9;

    let spec = &request.spec;
    let n = spec.n;
    let is_whole = request.shard.is_none() && request.level.is_none();
    if n < MIN_LONG_SIZE || spec.entries.is_some() || !is_whole {
        return;
    }
    // A request that cannot work is refused later, with its cause.
    let is_long = launch::task(context, request)
        .is_ok_and(|task| task.plan().core_seconds() > Request::LONG_SECONDS);
    if is_long && StoredTable::new(n, Statistic::Ones, spec.invertible).is_ok() {
        let option = if spec.invertible { " --invertible" } else { "" };
        note(format_args!(
            "The answer is also stored: `pivotless table {n}{option}` prints it at once. `count` computes it from scratch."
        ));
    }
}
