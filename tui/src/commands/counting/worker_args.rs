//! The options that say which units a worker computes and within which limits, for `count` and `resume`.

use pivotless::run::{JobSpec, Request, Shard, parse_memory};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct WorkerArgs {
    /// The memory limit, such as 500M or 2G [default: nine tenths of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// Compute only shard I of M of the top level, with I from 0; `merge` adds up the shards
    #[arg(long, value_name = "I/M", requires = "dir")]
    shard: Option<Shard>,
    /// Stop after level L, and apply --shard to that level; --plan lists the levels
    #[arg(long, value_name = "L", requires = "dir")]
    level: Option<usize>,
    /// Start even if the levels are not expected to fit on the disk, or in your quota
    #[arg(long)]
    ignore_disk: bool,
}

impl WorkerArgs {
    pub fn request(self, spec: JobSpec, dir: Option<PathBuf>) -> Request {
        let Self { memory, shard, level, ignore_disk } = self;
        Request { spec, dir, memory, shard, level, ignore_disk }
    }
}
