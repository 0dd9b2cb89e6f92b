//! What a user asks to count, and the task that does it.

use crate::options::Context;
use crate::plugins;
use pivotless::Error;
use pivotless::enumerate::plain::Entries;
use pivotless::run::{RequestedValues, Status, Task};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// By the spans of the first rows; the fast one
    Flats,
    /// The paper's Algorithm 1, up to N = 9
    Classes,
}

/// What to count.
#[derive(Clone, Default)]
pub struct Subject {
    pub n: usize,
    pub by_ones: bool,
    pub invertible: bool,
    /// The values of the entries, in place of 0 and 1.
    pub entries: Option<Entries>,
    pub method: Option<Method>,
    pub backend: Option<String>,
    /// The number of top units.
    pub buckets: Option<usize>,
}

impl Subject {
    /// The subject of a stored run.
    pub fn of(status: &Status) -> Self {
        let backend = status.job.method.backend().map(str::to_owned);
        // The classes method always counts by ones, whatever was asked for.
        let by_ones = if backend.is_some() { status.shown.by_ones } else { status.job.by_ones };
        Self {
            n: status.job.n,
            by_ones,
            invertible: status.shown.invertible,
            entries: status.job.entries.clone(),
            backend,
            ..Self::default()
        }
    }

    /// The backend, if the method is Algorithm 1.
    fn classes_on(&self) -> Option<&str> {
        self.backend.as_deref().or((self.method == Some(Method::Classes)).then_some("native"))
    }

    pub fn figures(&self) -> RequestedValues {
        RequestedValues { by_ones: self.by_ones, invertible: self.invertible }
    }

    /// Why the choices do not go together, if they do not.
    fn conflict(&self) -> Option<&'static str> {
        if self.classes_on().is_none() {
            let splits_other_entries = self.by_ones && self.entries.is_some();
            splits_other_entries
                .then_some("a table by ones is for 0/1 matrices; leave out the entries")
        } else if self.method == Some(Method::Flats) {
            Some("the flats method uses no backend; name one or the other")
        } else if self.invertible {
            Some("only the flats method counts the invertible matrices")
        } else if self.buckets.is_some() {
            Some("only the flats method has buckets")
        } else if self.entries.is_some() {
            Some("only the flats method takes other entries")
        } else {
            None
        }
    }

    /// The task, cut evenly for `shards` unless the buckets are given.
    pub fn task(&self, context: &Context, shards: usize) -> anyhow::Result<Task> {
        if let Some(conflict) = self.conflict() {
            return Err(Error::Input(conflict.into()).into());
        }
        let task = if let Some(name) = self.classes_on() {
            Task::classes(self.n, plugins::backend(context, name)?)?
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

    /// The arguments of `count` that name it.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = vec![self.n.to_string()];
        arguments.extend(self.by_ones.then(|| "--by-ones".into()));
        arguments.extend(self.invertible.then(|| "--invertible".into()));
        arguments.extend(self.entries.as_ref().map(|entries| format!("--entries={entries}")));
        arguments.extend(self.classes_on().map(|name| format!("--backend={name}")));
        arguments.extend(self.buckets.map(|buckets| format!("--buckets={buckets}")));
        arguments
    }
}
