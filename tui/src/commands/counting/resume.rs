//! `resume`: continues a run, with the job that its folder records.

use super::execute::RunArgs;
use super::locate::{self, DefaultRun};
use super::worker_args::WorkerArgs;
use crate::options::Context;
use pivotless::run::JobSpec;
use std::path::PathBuf;

/// Continue a run from its finished units; its folder says what it counts
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "RUN", help = locate::HELP)]
    dir: Option<PathBuf>,
    #[command(flatten)]
    worker: WorkerArgs,
    #[command(flatten)]
    run_args: RunArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let dir = locate::run(self.dir.as_deref(), DefaultRun::Unfinished)?;
        let status = locate::own_status(&dir)?;
        let request = self.worker.request(JobSpec::of(&status), Some(dir));
        self.run_args.run(context, &request)
    }
}
