//! `count`: computes a count, or with `--plan` estimates its cost.

use super::execute::RunArgs;
use super::job_args::JobArgs;
use super::plan;
use super::worker_args::WorkerArgs;
use crate::launch;
use crate::options::Context;
use crate::output::note;
use pivotless::report::classes::Statistic;
use pivotless::report::count::StoredTable;
use pivotless::run::Request;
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
        let request = self.worker.request(self.job.spec()?, self.dir);
        mention_stored_table(context, &request);
        if self.plan {
            return plan::print(context, &request, self.run_args.format);
        }
        self.run_args.run(context, &request)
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
