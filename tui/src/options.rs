//! The options that go with every command.

use anyhow::Context as _;
use pivotless::simd::Isa;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

/// This many threads do not stall even one core.
const HARMLESS_THREADS: usize = 128;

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
    /// `--threads`. The global rayon pool already has that many, unless they would stall this machine.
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
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        limit_allocator();
        let threads = self.threads.map(usize::from);
        if let Some(threads) = threads {
            start_pool(threads)?;
        }
        Ok(Context { isa: Isa::from_env()?, threads, plugins: self.plugin })
    }
}

/// Idle threads search all the others for work, so thousands of them on a few cores get nothing done.
fn start_pool(asked: usize) -> anyhow::Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = asked.min((2 * cores).max(HARMLESS_THREADS));
    if threads < asked {
        let _ = writeln!(
            io::stderr(),
            "warning: {asked} threads would stall on the {cores} cores here, so {threads} are started"
        );
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.with_context(|| {
        format!("{threads} threads cannot be started; ask for fewer with --threads")
    })
}

/// The GNU allocator reserves 64 MiB of address space for each thread. On a login node with many cores and `ulimit -v`
/// that would leave none for the work, so there the threads share an eighth of the limit.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn limit_allocator() {
    if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        let arenas = (limit / 8 / (64 << 20)).clamp(1, 1024) as libc::c_int;
        // SAFETY: mallopt only sets a parameter of the allocator, and any positive value of this one is valid.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}
