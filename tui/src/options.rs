//! The options that go with every command.

use anyhow::Context as _;
use pivotless::simd::Isa;
use rustix::process::{Resource, getrlimit};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

/// This many threads do not stall even one core.
const HARMLESS_THREADS: usize = 128;

/// The address space of a thread's stack.
const STACK_BYTES: u64 = 2 << 20;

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
    /// `--threads`. The global rayon pool already has that many, unless this machine or its limits cannot bear them.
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
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        if threads.is_some() || threads_in_address_space() < cores {
            start_pool(threads, cores)?;
        }
        Ok(Context { isa: Isa::from_env()?, threads, plugins: self.plugin })
    }
}

/// The stacks of the pool may take an eighth of any limit that `ulimit -v` or `ulimit -d` has set.
fn threads_in_address_space() -> usize {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    let limit = limits.into_iter().flatten().min().unwrap_or(u64::MAX);
    usize::try_from(limit / 8 / STACK_BYTES).unwrap_or(usize::MAX).max(1)
}

/// Idle threads search all the others for work, so thousands of them on a few cores get nothing done.
fn start_pool(asked: Option<usize>, cores: usize) -> anyhow::Result<()> {
    let harmless = (2 * cores).max(HARMLESS_THREADS);
    let threads = asked.unwrap_or(cores).min(harmless).min(threads_in_address_space());
    if let Some(asked) = asked.filter(|&asked| threads < asked) {
        let reason = if threads == harmless {
            format!("would stall on the {cores} cores here")
        } else {
            "would take too much of the limited address space".into()
        };
        let _ =
            writeln!(io::stderr(), "warning: {asked} threads {reason}, so {threads} are started");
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
    if let Some(limit) = getrlimit(Resource::As).current {
        let arenas = (limit / 8 / (64 << 20)).clamp(1, 1024) as libc::c_int;
        // SAFETY: mallopt only sets a parameter of the allocator, and any positive value of this one is valid.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}
