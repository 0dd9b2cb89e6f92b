//! `resume`.

use super::count::Manner;
use crate::launch::{Part, Request};
use crate::options::Context;
use pivotless::run::Viewer;
use std::path::PathBuf;

/// Go on with the run in a folder, whatever its job
#[derive(clap::Args)]
pub struct Args {
    /// The run's folder
    dir: PathBuf,
    #[command(flatten)]
    part: Part,
    #[command(flatten)]
    manner: Manner,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let status = Viewer::new(&self.dir).status()?;
        self.manner
            .run(context, Request { part: self.part, ..Request::resuming(self.dir, &status) })
    }
}
