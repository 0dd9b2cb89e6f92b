//! A count as a user asks for it, and the command line that asks for the same.

use super::state_folder;
use super::subject::Subject;
use crate::options::Context;
use pivotless::run::{Options, Run, Shard, Status, Task, parse_memory};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// A job that may take a minute says its cost, and keeps checkpoints. The estimate gets a margin.
pub const LONG_SECONDS: f64 = 35.0;

/// What to count, and where and how this worker does it.
#[derive(Clone, Default)]
pub struct Request {
    pub subject: Subject,
    /// The run's folder, if the user chose one.
    pub dir: Option<PathBuf>,
    pub part: Part,
}

/// One worker's part of a run, and its means.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Part {
    /// A cap on memory, such as 500M or 2G [default: nine tenths of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    pub memory: Option<u64>,
    /// Do only share I of M of the top level, with I from 0; `merge` puts the shares together
    #[arg(long, value_name = "I/M", requires = "dir")]
    pub shard: Option<Shard>,
    /// Stop after level L, and let --shard share that level; --plan lists the levels
    #[arg(long, value_name = "L", requires = "dir")]
    pub level: Option<usize>,
    /// Start even if the levels are not expected to fit on the disk, or in your quota
    #[arg(long)]
    pub ignore_disk: bool,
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

    /// The task and options, with a folder of its own if the job is long, large or `detached`.
    pub fn prepare(&self, context: &Context, detached: bool) -> anyhow::Result<(Task, Options)> {
        let task = self.task(context)?;
        let mut options = Options::new(context.isa);
        options.memory = self.part.memory;
        options.shard = self.part.shard;
        options.level = self.part.level;
        options.ignore_disk = self.part.ignore_disk;
        options.folder = self.dir.clone();
        options.shown = self.subject.figures();

        let plan = task.plan();
        let is_long = plan.seconds_on(rayon::current_num_threads()) > LONG_SECONDS;
        let is_large = plan.disk_bytes() > 1 << 20 && !plan.fits_in(options.memory_cap());
        if options.folder.is_none() && (detached || is_long || is_large) {
            options.folder = Some(state_folder::for_job(task.job(), self.subject.buckets)?);
        }
        options.discard_levels = options.folder.as_deref().is_some_and(state_folder::holds);
        Ok((task, options))
    }

    /// The command line, after `pivotless`.
    pub fn arguments(&self, context: &Context) -> Vec<OsString> {
        let Part { memory, shard, level, ignore_disk } = self.part;
        let mut words = vec!["count".to_owned()];
        words.extend(self.subject.arguments());
        words.extend(context.threads.map(|threads| format!("--threads={threads}")));
        words.extend(memory.map(|bytes| format!("--memory={bytes}")));
        words.extend(shard.map(|shard| format!("--shard={shard}")));
        words.extend(level.map(|level| format!("--level={level}")));
        words.extend(ignore_disk.then(|| "--ignore-disk".into()));
        let mut words: Vec<_> = words.into_iter().map(OsString::from).collect();
        words.extend(self.dir.iter().map(|dir| with_path("--dir=", dir)));
        words.extend(context.plugins.iter().map(|file| with_path("--plugin=", file)));
        words
    }
}

fn with_path(flag: &str, path: &Path) -> OsString {
    let mut word = OsString::from(flag);
    word.push(path);
    word
}

/// Why a detached worker would refuse the request, such as a want of memory or disk. Nothing is written.
pub fn obstacle(context: &Context, request: &Request) -> Option<String> {
    let prepared = request.prepare(context, true);
    let trial = prepared.and_then(|(task, options)| Ok(Run::dry_run(task, options)?));
    trial.err().map(|error| error.to_string())
}
