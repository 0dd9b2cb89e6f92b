//! A count as a user asks for it. The command line, the explorer and Python all start their counts from here.
//!
//! A [`JobSpec`] says what to count, and chooses the [`Task`] that does it. A [`Request`] adds where and how one worker
//! does that task, and gives its [`Options`]. If the user names no folder and the count is long or large, the request
//! takes an automatic folder in the user's [state folder](state_folder), so that an interruption loses little.

use super::{Count, Options, RequestedValues, Run, Shard, Status, Task, state_folder};
use crate::canon::Canonicalizer;
use crate::enumerate::plain::Entries;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use std::path::PathBuf;
use std::sync::Arc;

/// Levels that are no larger than this never cause a count to be given a folder.
const NEGLIGIBLE_LEVEL_BYTES: u64 = 1 << 20;

/// What a user asks to count. [`Self::task`] refuses the choices that do not go together.
#[derive(Clone, Debug, Default)]
pub struct JobSpec {
    /// The size of the matrices.
    pub n: usize,
    /// Whether the table by ones is wanted, and not only the total.
    pub by_ones: bool,
    /// Whether the invertible matrices are wanted, and not the strongly non-singular ones.
    pub invertible: bool,
    /// The values of the entries, unless they are 0 and 1.
    pub entries: Option<Entries>,
    /// The name of a backend. Naming one chooses the classes method.
    pub backend: Option<String>,
    /// The number of units in the top level, if the user has chosen it.
    pub buckets: Option<usize>,
}

impl JobSpec {
    /// What the user of a stored run asked for.
    pub fn of(status: &Status) -> Self {
        let backend = status.job.method.backend().map(str::to_owned);
        // The classes method always counts by ones, so its job does not tell whether the table was asked for.
        let by_ones = if backend.is_some() { status.shown.by_ones } else { status.job.by_ones };
        Self {
            n: status.job.n,
            by_ones,
            invertible: status.shown.invertible,
            entries: status.job.entries.clone(),
            backend,
            buckets: None,
        }
    }

    /// Sets the entries. To name 0 and 1 is the same as to name none.
    pub fn with_entries(self, entries: Option<Entries>) -> Self {
        Self { entries: entries.filter(|entries| entries.to_string() != "0,1"), ..self }
    }

    /// Which values of the result the user wants to see.
    pub fn requested_values(&self) -> RequestedValues {
        RequestedValues { by_ones: self.by_ones, invertible: self.invertible }
    }

    /// The task that does this count. Unless the buckets are given, `shards` shards get equally many top units.
    ///
    /// `find_backend` is called only for the classes method, so the caller decides whether any plugin is loaded.
    pub fn task<E: From<Error>>(
        &self,
        shards: usize,
        find_backend: impl FnOnce(&str) -> Result<Arc<dyn Canonicalizer>, E>,
    ) -> Result<Task, E> {
        if let Some(conflict) = self.conflict() {
            return Err(Error::Input(conflict.into()).into());
        }
        let task = if let Some(name) = &self.backend {
            Task::classes(self.n, find_backend(name)?)?
        } else if let Some(entries) = &self.entries {
            Task::entries(self.n, entries)?
        } else if self.by_ones {
            Task::by_ones(self.n)?
        } else {
            Task::totals(self.n)?
        };
        Ok(match self.buckets {
            Some(buckets) => task.with_buckets(buckets)?,
            None => task.for_shards(shards)?,
        })
    }

    /// Why the choices do not go together, if they do not.
    fn conflict(&self) -> Option<&'static str> {
        if self.backend.is_none() {
            let splits_other_entries = self.by_ones && self.entries.is_some();
            splits_other_entries
                .then_some("a table by ones is for 0/1 matrices; leave out the entries")
        } else if self.invertible {
            Some("only the flats method counts the invertible matrices")
        } else if self.buckets.is_some() {
            Some("only the flats method has buckets")
        } else if self.entries.is_some() {
            Some("the classes method counts only 0/1 matrices; other entries use the plain method")
        } else {
            None
        }
    }
}

/// What to count, and where and how one worker does it.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// What to count.
    pub spec: JobSpec,
    /// The run's folder, if the user has chosen one.
    pub dir: Option<PathBuf>,
    /// See [`Options::memory`].
    pub memory: Option<u64>,
    /// See [`Options::shard`].
    pub shard: Option<Shard>,
    /// See [`Options::level`].
    pub level: Option<usize>,
    /// See [`Options::ignore_disk`].
    pub ignore_disk: bool,
}

impl Request {
    /// A count is long if its plan exceeds this many seconds. The aim is that every count of a minute or more keeps
    /// checkpoints, and the rest is a margin for the error of the plan.
    pub const LONG_SECONDS: f64 = 35.0;

    /// The request that resumes the run in `dir`, whose status is `status`.
    pub fn resuming(dir: PathBuf, status: &Status) -> Self {
        Self { spec: JobSpec::of(status), dir: Some(dir), ..Self::default() }
    }

    /// The task of [`JobSpec::task`], split evenly for the shards if it is the top level that they share.
    pub fn task<E: From<Error>>(
        &self,
        find_backend: impl FnOnce(&str) -> Result<Arc<dyn Canonicalizer>, E>,
    ) -> Result<Task, E> {
        let top_shard = self.shard.filter(|_| self.level.is_none());
        self.spec.task(top_shard.map_or(1, Shard::count), find_backend)
    }

    /// The options with which `task` is to run on the current rayon pool. Nothing is written.
    ///
    /// If the user has chosen no folder, they name the automatic one when the count is long, when its levels do not
    /// fit in memory, or when the caller `needs_folder` in any case.
    pub fn options(&self, task: &Task, isa: Isa, needs_folder: bool) -> Result<Options> {
        let mut options = self.options_as_given(isa);
        if options.folder.is_none() && (needs_folder || is_long_or_large(task, &options)) {
            options.folder = Some(state_folder::for_job(task.job(), self.spec.buckets)?);
        }
        // Nobody expects gigabytes to remain in a folder that they did not choose.
        options.discard_levels = options.folder.as_deref().is_some_and(state_folder::is_automatic);
        Ok(options)
    }

    fn options_as_given(&self, isa: Isa) -> Options {
        Options {
            memory: self.memory,
            folder: self.dir.clone(),
            shard: self.shard,
            level: self.level,
            ignore_disk: self.ignore_disk,
            shown: self.spec.requested_values(),
            ..Options::new(isa)
        }
    }

    /// Runs `task` with [`Self::options`], as [`Run::execute`] does. `on_start` receives each run as it begins.
    ///
    /// If the automatic folder cannot be used, from the start or later, and the count fits in memory, then `notify`
    /// hears why, and the count starts again in memory. A fault of a folder that the user chose is always an error.
    pub fn execute_with_fallback(
        &self,
        task: Task,
        isa: Isa,
        monitor: &Monitor,
        notify: &(dyn Fn(&str) + Sync),
        on_start: impl Fn(Arc<Run>),
    ) -> Result<Option<Count>> {
        let execute = |options: Options| {
            let run = Arc::new(state_folder::start_listed(task.clone(), options, notify)?);
            on_start(Arc::clone(&run));
            run.execute(monitor, notify)
        };
        let options = self.options(&task, isa, false);
        let is_in_memory = options.as_ref().is_ok_and(|options| options.folder.is_none());
        let outcome = options.and_then(execute);
        if self.dir.is_some() || is_in_memory {
            return outcome;
        }
        let error = match outcome {
            Ok(_) | Err(Error::Cancelled | Error::Check(_)) => return outcome,
            Err(error) => error,
        };
        let in_memory = self.options_as_given(isa);
        if Run::dry_run(task.clone(), in_memory.clone()).is_err() {
            return Err(error);
        }
        notify(&format!("this count runs in memory, and keeps no checkpoints: {error}"));
        execute(in_memory)
    }
}

/// Whether `task` is long on the current rayon pool, or has levels that do not fit in the memory of `options`.
fn is_long_or_large(task: &Task, options: &Options) -> bool {
    let plan = task.plan();
    let is_long = plan.seconds_on(rayon::current_num_threads()) > Request::LONG_SECONDS;
    is_long || (plan.disk_bytes() > NEGLIGIBLE_LEVEL_BYTES && !plan.fits_in(options.memory_cap()))
}
