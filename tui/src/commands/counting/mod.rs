//! The counting commands.

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self, _: &Context) -> anyhow::Result<()> {
        match self {}
    }
}
