//! The choices for a new count.

use crate::explorer::keys::{cycled, stepped};
use crate::explorer::screen::Shared;
use crate::launch::{Request, Subject};
use crate::options::Context;
use pivotless::run::Plan;

const MAX_SIZE: usize = 11;
const MAX_THREADS: usize = 4096;

/// Each with whether it is by ones, and whether it is of the invertible matrices.
const KINDS: [(&str, bool, bool); 4] = [
    ("the total", false, false),
    ("by ones", true, false),
    ("invertible", false, true),
    ("invertible by ones", true, true),
];

const UNITS: [Option<usize>; 4] = [None, Some(16), Some(64), Some(256)];

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Size,
    Kind,
    Method,
    Backend,
    Threads,
    Units,
}

impl Field {
    pub const ALL: [Self; 6] =
        [Self::Size, Self::Kind, Self::Method, Self::Backend, Self::Threads, Self::Units];

    pub fn name(self) -> &'static str {
        ["size n", "count", "method", "backend", "threads", "units"][self as usize]
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Size => {
                "How many n×n 0/1 matrices can be eliminated with no pivoting? Enter counts."
            }
            Self::Kind => {
                "One total, or a count for each number of ones. Or count invertible matrices."
            }
            Self::Method => {
                "Flats is the fast method. Classes is the paper's Algorithm 1, up to n = 8."
            }
            Self::Backend => "The canonical form that the classes method merges by.",
            Self::Threads => "The threads of the worker, also when you resume a run.",
            Self::Units => {
                "More units give more checkpoints and a finer estimate, and take longer."
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Form {
    n: usize,
    kind: usize,
    classes: bool,
    threads: usize,
    units: usize,
}

pub struct Cost {
    pub plan: Plan,
    /// On the form's threads, or on the cores if they are fewer.
    pub seconds: f64,
}

impl Form {
    pub fn new(threads: usize) -> Self {
        Self { n: 9, kind: 0, classes: false, threads, units: 0 }
    }

    /// `None` for a field that the method does not use.
    pub fn value(&self, field: Field, shared: &Shared) -> Option<String> {
        Some(match field {
            Field::Size => self.n.to_string(),
            Field::Kind => KINDS[self.kind].0.into(),
            Field::Method => if self.classes { "classes" } else { "flats" }.into(),
            Field::Backend if self.classes => shared.backend().name().into(),
            Field::Threads => self.threads.to_string(),
            Field::Units if !self.classes => {
                UNITS[self.units].map_or("automatic".into(), |units| units.to_string())
            }
            Field::Backend | Field::Units => return None,
        })
    }

    pub fn change(&mut self, field: Field, shared: &mut Shared, step: i64) {
        match field {
            Field::Size => self.n = stepped(self.n, step, 1..=MAX_SIZE),
            Field::Kind => self.kind = cycled(self.kind, step, KINDS.len()),
            Field::Threads => self.threads = stepped(self.threads, step, 1..=MAX_THREADS),
            Field::Backend if self.classes => {
                shared.active = cycled(shared.active, step, shared.registry.backends().len())
            }
            Field::Units if !self.classes => self.units = cycled(self.units, step, UNITS.len()),
            // To change a field of the other method is to ask for that method.
            Field::Method | Field::Backend | Field::Units => self.classes ^= true,
        }
    }

    pub fn request(&self, shared: &Shared) -> Request {
        let (_, by_ones, invertible) = KINDS[self.kind];
        let backend = self.classes.then(|| shared.backend().name().into());
        let buckets = UNITS[self.units].filter(|_| !self.classes);
        let subject =
            Subject { n: self.n, by_ones, invertible, backend, buckets, ..Subject::default() };
        Request { subject, ..Request::default() }
    }

    pub fn context(&self, context: &Context) -> Context {
        Context { threads: Some(self.threads), ..context.clone() }
    }

    pub fn cost(&self, context: &Context, request: &Request) -> anyhow::Result<Cost> {
        let plan = request.task(context)?.plan();
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Cost { seconds: plan.core_seconds() / self.threads.min(cores) as f64, plan })
    }
}
