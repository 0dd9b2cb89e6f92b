//! The commands about classes and the backends that find them.

mod backends;

pub use backends::{backend, registry};

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    Backends(backends::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Backends(args) => args.run(context),
        }
    }
}

/// `--format` for a command that prints a list.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Lines {
    #[default]
    Text,
    /// One JSON object a line
    #[value(alias = "json")]
    Jsonl,
}
