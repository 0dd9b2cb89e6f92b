//! The commands that count, and those that manage a run. Each has a file with its `Args`, whose doc comments are its help.

mod count;
mod execute;
mod export;
mod job_args;
pub mod locate;
mod merge;
mod plan;
mod remove;
mod report;
mod resume;
mod runs;
mod slurm;
mod status;
mod stop;
mod table;
mod worker_args;

pub use execute::cancelled_by_signals;

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    Count(count::Args),
    Table(table::Args),
    Status(status::Args),
    Runs(runs::Args),
    Stop(stop::Args),
    Resume(resume::Args),
    Remove(remove::Args),
    Export(export::Args),
    Merge(merge::Args),
    Slurm(slurm::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Count(args) => args.run(context),
            Self::Table(args) => args.run(context),
            Self::Status(args) => args.run(context),
            Self::Runs(args) => args.run(),
            Self::Stop(args) => args.run(),
            Self::Resume(args) => args.run(context),
            Self::Remove(args) => args.run(),
            Self::Export(args) => args.run(context),
            Self::Merge(args) => args.run(context),
            Self::Slurm(args) => args.run(context),
        }
    }
}
