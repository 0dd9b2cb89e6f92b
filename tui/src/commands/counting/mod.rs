//! The commands that count, and those that look after a run.

mod count;
mod delivery;
mod export;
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
mod subject;
mod table;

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
