//! The commands, in a folder for each subject.

pub mod classes;
pub mod counting;
mod inspect;
mod probability;
mod selftest;

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(flatten)]
    Counting(counting::Command),
    #[command(flatten)]
    Classes(classes::Command),
    #[command(flatten)]
    Probability(probability::Command),
    Inspect(inspect::Args),
    Selftest(selftest::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Counting(command) => command.run(context),
            Self::Classes(command) => command.run(context),
            Self::Probability(command) => command.run(context),
            Self::Inspect(args) => args.run(context),
            Self::Selftest(args) => args.run(context),
        }
    }
}
