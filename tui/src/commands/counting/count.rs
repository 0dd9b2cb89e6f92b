//! `count`.

use super::delivery::Delivery;
use super::plan;
use super::subject::SubjectArgs;
use crate::launch::{Part, Request};
use crate::options::Context;
use std::path::PathBuf;

/// Count the strongly non-singular N×N matrices of 0s and 1s, or of other entries, exactly
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subject: SubjectArgs,
    /// Keep the run in this folder; the same command again resumes it
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    #[command(flatten)]
    part: Part,
    /// Estimate the time, memory and disk from a measured sample, and run nothing
    #[arg(long, conflicts_with = "detach")]
    plan: bool,
    #[command(flatten)]
    delivery: Delivery,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let request = Request { subject: self.subject.into(), dir: self.dir, part: self.part };
        if self.plan {
            return plan::print(context, &request, self.delivery.format);
        }
        self.delivery.run(context, &request)
    }
}
