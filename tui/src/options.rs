//! The options that go with every command.

use pivotless::simd::Isa;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

/// The file that starts this command again, if that is not the running executable.
static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

pub fn set_program(program: PathBuf) {
    PROGRAM.get_or_init(|| program);
}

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

impl Context {
    /// The file that starts this command again. Inside Python, the running executable is the interpreter.
    pub fn program(&self) -> io::Result<PathBuf> {
        PROGRAM.get().map_or_else(std::env::current_exe, std::path::absolute)
    }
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
