//! The options that go with every command.

use pivotless::simd::Isa;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Worker threads [default: one for each core]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Load a canonicalization plugin; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    plugin: Vec<PathBuf>,
}

/// What every command runs with.
#[derive(Clone)]
pub struct Context {
    pub isa: Isa,
    /// `--threads`, which the global rayon pool already has.
    pub threads: Option<usize>,
    pub plugins: Vec<PathBuf>,
}

impl Global {
    pub fn apply(self) -> anyhow::Result<Context> {
        let threads = self.threads.map(usize::from);
        if let Some(threads) = threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        }
        Ok(Context { isa: Isa::from_env()?, threads, plugins: self.plugin })
    }
}
