//! `resume`.

use super::delivery::Delivery;
use super::locate::{self, Likely};
use crate::launch::{Part, Request};
use crate::options::Context;
use std::path::PathBuf;

/// Go on with a run, whatever its job
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "RUN", help = locate::HELP)]
    dir: Option<PathBuf>,
    #[command(flatten)]
    part: Part,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let dir = locate::run(self.dir.as_deref(), Likely::Unfinished)?;
        let status = locate::own_status(&dir)?;
        let request = Request { part: self.part, ..Request::resuming(dir, &status) };
        self.delivery.run(context, &request)
    }
}
