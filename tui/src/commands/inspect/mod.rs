//! `inspect`.

use crate::options::Context;

#[derive(clap::Args)]
pub struct Args {}

impl Args {
    pub fn run(self, _: &Context) -> anyhow::Result<()> {
        anyhow::bail!("inspect is not built yet")
    }
}
