//! What is counted, and by which enumerator.

use crate::canon::Canonicalizer;
use crate::enumerate::classes::Classes;
use crate::enumerate::flats::Flats;
use crate::enumerate::{Enumerator, Level};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// Past this many, a level's buckets are too uneven for more of them to help.
const MOST_FITTED_UNITS: usize = 48;

/// What a run counts. Runs of equal jobs may share a folder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// The size of the matrices.
    pub n: usize,
    /// Whether the count is split by the number of ones. With the classes method it always is.
    pub by_ones: bool,
    /// The method.
    #[serde(flatten)]
    pub method: Method,
}

/// A way to count.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "method", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// By the spans of the first rows.
    Flats,
    /// The paper's Algorithm 1.
    Classes {
        /// The name of the canonicalizer.
        backend: String,
        /// Its version: the stored forms mean nothing to another.
        backend_version: String,
    },
}

impl Job {
    /// What differs from another job, in words.
    pub(super) fn differences(&self, wanted: &Self) -> String {
        let weights = |job: &Self| if job.by_ones { "counts by ones" } else { "totals" };
        let mut differences = Vec::new();
        if self.n != wanted.n {
            differences.push(format!("n = {}, not {}", self.n, wanted.n));
        }
        if self.method != wanted.method {
            differences.push(format!("{}, not {}", self.method, wanted.method));
        } else if self.by_ones != wanted.by_ones {
            differences.push(format!("{}, not {}", weights(self), weights(wanted)));
        }
        differences.join("; ")
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flats => write!(f, "the flats method"),
            Self::Classes { backend, backend_version } => {
                write!(f, "the classes method on {backend} {backend_version}")
            }
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{n}x{n}{}, {}",
            if self.by_ones { " by ones" } else { "" },
            self.method,
            n = self.n
        )
    }
}

/// A job with the enumerator that does it.
#[derive(Clone)]
pub struct Task {
    job: Job,
    engine: Engine,
    /// The top units, if they were asked for.
    buckets: Option<usize>,
}

#[derive(Clone)]
enum Engine {
    Flats(Flats),
    Classes(Arc<Classes>),
}

impl Task {
    fn new(job: Job, engine: Engine) -> Self {
        Self { job, engine, buckets: None }
    }

    /// N_n, by flats.
    pub fn totals(n: usize) -> Result<Self> {
        Ok(Self::new(
            Job { n, by_ones: false, method: Method::Flats },
            Engine::Flats(Flats::totals(n)?),
        ))
    }

    /// N_{n,k} for every k, by flats.
    pub fn by_ones(n: usize) -> Result<Self> {
        Ok(Self::new(
            Job { n, by_ones: true, method: Method::Flats },
            Engine::Flats(Flats::by_ones(n)?),
        ))
    }

    /// N_{n,k} for every k, by Algorithm 1.
    pub fn classes(n: usize, backend: Arc<dyn Canonicalizer>) -> Result<Self> {
        let method = Method::Classes {
            backend: backend.name().into(),
            backend_version: backend.version().into(),
        };
        Ok(Self::new(
            Job { n, by_ones: true, method },
            Engine::Classes(Arc::new(Classes::new(n, backend)?)),
        ))
    }

    /// Cuts the top level of the flats method into this many units. The classes method has one cut only.
    pub fn with_buckets(self, buckets: usize) -> Result<Self> {
        Ok(Self { buckets: Some(buckets), ..self.recut(&[buckets])? })
    }

    fn recut(mut self, buckets: &[usize]) -> Result<Self> {
        if let Engine::Flats(flats) = self.engine {
            self.engine = Engine::Flats(flats.with_buckets(buckets)?);
        }
        Ok(self)
    }

    /// Cuts the top level so that `shards` shards get equally many units, where the method allows it.
    pub fn for_shards(self, shards: usize) -> Result<Self> {
        let units = self.cut().pop().unwrap_or(1).next_multiple_of(shards.max(1));
        self.recut(&[units])
    }

    /// Cuts the levels so finely that a unit fits in `memory`, which is quicker than taking each unit in passes.
    /// A top level that was asked for stays as it is.
    pub(super) fn fitted_to(self, memory: u64) -> Result<Self> {
        let fitted = |level: &Level| {
            // Buckets differ in size, and one that overflows starts again.
            let excess = 1.3 * level.memory as f64 / memory.max(1) as f64;
            ((level.units as f64 * excess).ceil() as usize)
                .clamp(level.units, level.units.max(MOST_FITTED_UNITS))
        };
        let mut cut: Vec<_> = self.enumerator().levels().iter().map(fitted).collect();
        cut.iter_mut().last().zip(self.buckets).into_iter().for_each(|(top, asked)| *top = asked);
        self.recut(&cut)
    }

    /// What it counts.
    pub fn job(&self) -> &Job {
        &self.job
    }

    pub(super) fn enumerator(&self) -> &dyn Enumerator {
        match &self.engine {
            Engine::Flats(flats) => flats,
            Engine::Classes(classes) => &**classes,
        }
    }

    /// The units of each level.
    pub(super) fn cut(&self) -> Vec<usize> {
        self.enumerator().levels().iter().map(|level| level.units).collect()
    }

    /// A folder keeps the cut that it began with, so another that was asked for cannot be had there.
    pub(super) fn accept_cut(&self, folder: &Path, cut: &[usize]) -> Result<()> {
        match self.buckets.zip(cut.last()) {
            Some((wanted, &stored)) if wanted != stored => Err(Error::Input(format!(
                "{} is cut into {stored} buckets, not {wanted}",
                folder.display()
            ))),
            _ => Ok(()),
        }
    }

    /// The task as a stored run has cut it.
    pub(super) fn with_cut(self, cut: &[usize]) -> Result<Self> {
        let task = self.recut(cut)?;
        if task.cut() != cut {
            return Err(Error::Input(format!(
                "the run is cut into the units {cut:?}, which its job cannot be"
            )));
        }
        Ok(task)
    }

    /// Chooses between the buckets of format 1, which split the families of flats, and those of today.
    pub(super) fn with_split_families(mut self, split: bool) -> Self {
        if let Engine::Flats(flats) = self.engine {
            self.engine = Engine::Flats(flats.with_split_families(split));
        }
        self
    }

    /// The same task, with its costs measured on this machine where the method can do so.
    pub(super) fn measured(mut self, isa: crate::simd::Isa) -> Result<Self> {
        if let Engine::Flats(flats) = self.engine {
            self.engine = Engine::Flats(flats.measured(isa)?);
        }
        Ok(self)
    }
}
