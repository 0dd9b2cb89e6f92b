//! The commands that count, and those that look after a run.

mod count;
mod merge;
mod plan;
mod report;
mod resume;
mod runs;
mod slurm;
mod status;
mod stop;

pub use report::{Verdict, verdict};

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    Count(count::Args),
    Status(status::Args),
    Runs(runs::Args),
    Stop(stop::Args),
    Resume(resume::Args),
    Merge(merge::Args),
    Slurm(slurm::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Count(args) => args.run(context),
            Self::Status(args) => args.run(context),
            Self::Runs(args) => args.run(),
            Self::Stop(args) => args.run(),
            Self::Resume(args) => args.run(context),
            Self::Merge(args) => args.run(context),
            Self::Slurm(args) => args.run(context),
        }
    }
}
