//! A count as the command line asks for it, and the way back to that command line.

use super::state_folder;
use crate::commands::classes;
use crate::options::Context;
use pivotless::Error;
use pivotless::enumerate::flats::Flats;
use pivotless::run::{self, Options, Shard, Shown, Status, Task, default_memory};
use std::ffi::OsString;
use std::path::PathBuf;

/// A job that may take a minute says its cost, and keeps checkpoints. The estimate gets a margin.
pub const LONG_SECONDS: f64 = 35.0;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// By the spans of the first rows; the fast one
    Flats,
    /// The paper's Algorithm 1, up to N = 8
    Classes,
}

/// What to count.
#[derive(Clone, Default, clap::Args)]
pub struct Subject {
    /// The size of the matrices: up to 11, or 10 by ones
    #[arg(value_name = "N", allow_negative_numbers = true, value_parser = order)]
    pub n: usize,
    /// Split the count by the number of ones
    #[arg(long)]
    pub by_ones: bool,
    /// Count the invertible matrices (OEIS A055165) instead
    #[arg(long)]
    pub invertible: bool,
    /// How to count [default: flats, or classes if a backend is named]
    #[arg(long)]
    pub method: Option<Method>,
    /// The canonicalizer of the classes method; `pivotless backends` lists them
    #[arg(long, value_name = "NAME")]
    pub backend: Option<String>,
    /// Cut the top level of a new run of flats into B units; the result is the same
    #[arg(long, value_name = "B")]
    pub buckets: Option<usize>,
}

/// What to count, and where and how this worker does it.
#[derive(Clone, Default, clap::Args)]
pub struct Request {
    #[command(flatten)]
    pub subject: Subject,
    /// Keep the run in this folder; the same command again resumes it
    #[arg(long, value_name = "DIR")]
    pub dir: Option<PathBuf>,
    #[command(flatten)]
    pub part: Part,
}

/// One worker's part of a run, and its means.
#[derive(Clone, Default, clap::Args)]
pub struct Part {
    /// A cap on memory, such as 500M or 2G [default: nine tenths of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
    /// Do only share I of M of the top level, with I from 0; `merge` puts the shares together
    #[arg(long, value_name = "I/M", requires = "dir")]
    pub shard: Option<Shard>,
    /// Stop after level L, and let --shard share that level; --plan lists the levels
    #[arg(long, value_name = "L", requires = "dir")]
    pub level: Option<usize>,
}

/// Each method refuses the whole numbers that it cannot reach.
fn order(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| format!("give a whole number from 1 to {}", Flats::LARGEST))
}

pub fn size(text: &str) -> Result<u64, String> {
    let size = text.parse::<bytesize::ByteSize>();
    size.map(|size| size.as_u64()).map_err(|_| "write a size such as 500M, 2G or 1.5GiB".into())
}

impl Subject {
    /// The subject of a stored run.
    pub fn of(status: &Status) -> Self {
        let backend = match &status.job.method {
            run::Method::Classes { backend, .. } => Some(backend.clone()),
            _ => None,
        };
        let by_ones = if backend.is_some() { status.shown.by_ones } else { status.job.by_ones };
        Self {
            n: status.job.n,
            by_ones,
            invertible: status.shown.invertible,
            backend,
            ..Self::default()
        }
    }

    /// The backend, if the method is Algorithm 1.
    fn classes_on(&self) -> Option<&str> {
        self.backend.as_deref().or((self.method == Some(Method::Classes)).then_some("native"))
    }

    pub fn shown(&self) -> Shown {
        Shown { by_ones: self.by_ones, invertible: self.invertible }
    }

    /// The task, cut evenly for `shards` unless the buckets are given.
    pub fn task(&self, context: &Context, shards: usize) -> anyhow::Result<Task> {
        let conflict = |message: &str| Err(Error::Input(message.into()).into());
        let task = match self.classes_on() {
            Some(_) if self.method == Some(Method::Flats) => {
                return conflict(
                    "the flats method uses no backend; drop --backend or --method flats",
                );
            }
            Some(_) if self.invertible => {
                return conflict("only the flats method counts the invertible matrices");
            }
            Some(_) if self.buckets.is_some() => {
                return conflict("only the flats method has buckets");
            }
            Some(name) => Task::classes(self.n, classes::backend(context, name)?)?,
            None if self.by_ones => Task::by_ones(self.n)?,
            None => Task::totals(self.n)?,
        };
        Ok(match self.buckets {
            Some(buckets) => task.with_buckets(buckets)?,
            None => task.for_shards(shards)?,
        })
    }

    /// The arguments of `count` that name it.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = vec![self.n.to_string()];
        arguments.extend(self.by_ones.then(|| "--by-ones".into()));
        arguments.extend(self.invertible.then(|| "--invertible".into()));
        arguments.extend(self.classes_on().map(|name| format!("--backend={name}")));
        arguments.extend(self.buckets.map(|buckets| format!("--buckets={buckets}")));
        arguments
    }
}

impl Request {
    /// The request that resumes a stored run.
    pub fn resuming(dir: PathBuf, status: &Status) -> Self {
        Self { subject: Subject::of(status), dir: Some(dir), part: Part::default() }
    }

    pub fn task(&self, context: &Context) -> anyhow::Result<Task> {
        let top_shard = self.part.shard.filter(|_| self.part.level.is_none());
        self.subject.task(context, top_shard.map_or(1, Shard::count))
    }

    pub fn options(&self, context: &Context) -> Options {
        let mut options = Options::new(context.isa);
        (options.memory, options.shard, options.level) =
            (self.part.memory, self.part.shard, self.part.level);
        (options.folder, options.shown) = (self.dir.clone(), self.subject.shown());
        options
    }

    /// The task and options, with a folder of its own if the job is long, large or `detached`.
    pub fn prepare(&self, context: &Context, detached: bool) -> anyhow::Result<(Task, Options)> {
        let task = self.task(context)?;
        let mut options = self.options(context);
        let plan = task.plan();
        let memory = options.memory.unwrap_or_else(default_memory);
        let is_large = plan.disk_bytes() > 1 << 20 && !plan.fits_in(memory);
        if options.folder.is_none() && (detached || is_large || plan.seconds() > LONG_SECONDS) {
            options.folder = Some(state_folder::for_job(task.job(), self.subject.buckets)?);
        }
        options.discard_levels = options.folder.as_deref().is_some_and(state_folder::holds);
        Ok((task, options))
    }

    /// The command line, after `pivotless`.
    pub fn arguments(&self, context: &Context) -> Vec<OsString> {
        let Part { memory, shard, level } = self.part;
        let mut words = vec!["count".to_owned()];
        words.extend(self.subject.arguments());
        words.extend(context.threads.map(|threads| format!("--threads={threads}")));
        words.extend(memory.map(|bytes| format!("--memory={bytes}")));
        words.extend(shard.map(|shard| format!("--shard={shard}")));
        words.extend(level.map(|level| format!("--level={level}")));
        let paths = self
            .dir
            .iter()
            .map(|dir| ("--dir=", dir))
            .chain(context.plugins.iter().map(|file| ("--plugin=", file)));
        let paths =
            paths.map(|(flag, path)| [flag.as_ref(), path.as_os_str()].into_iter().collect());
        words.into_iter().map(OsString::from).chain(paths).collect()
    }
}
