//! The form for a new run: its fields, how the keys change them, and the request that it makes.

use super::wording;
use crate::explorer::keys::{cycled, stepped};
use crate::explorer::screen::Shared;
use crate::options::Context;
use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::plain::Entries;
use pivotless::run::{JobSpec, Request};
use std::path::PathBuf;

pub const MAX_THREADS: usize = 4096;

const UNITS: [Option<usize>; 4] = [None, Some(16), Some(64), Some(256)];

/// The entries that the arrows go through. The first are the usual ones.
const ENTRIES: [&str; 4] = ["0,1", "-1,0,1", "-1,1", "0,1,2"];

/// What is counted.
#[derive(Clone, Copy, PartialEq)]
struct Kind {
    name: &'static str,
    by_ones: bool,
    invertible: bool,
}

const KINDS: [Kind; 4] = [
    Kind { name: "the total", by_ones: false, invertible: false },
    Kind { name: "by ones", by_ones: true, invertible: false },
    Kind { name: "invertible", by_ones: false, invertible: true },
    Kind { name: "invertible by ones", by_ones: true, invertible: true },
];

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Size,
    Kind,
    Method,
    Backend,
    Threads,
    Units,
    Entries,
    Folder,
}

impl Field {
    pub const ALL: [Self; 8] = [
        Self::Size,
        Self::Kind,
        Self::Method,
        Self::Backend,
        Self::Threads,
        Self::Units,
        Self::Entries,
        Self::Folder,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size n",
            Self::Kind => "count",
            Self::Method => "method",
            Self::Backend => "backend",
            Self::Threads => "threads",
            Self::Units => "units",
            Self::Entries => "entries",
            Self::Folder => "folder",
        }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Size => {
                "How many n×n matrices can be eliminated with no pivoting? Enter counts them."
            }
            Self::Kind => {
                "One total, or a count for each number of ones. Or count invertible matrices."
            }
            Self::Method => {
                "Flats is the fast method. Classes is the paper's Algorithm 1, up to n = 9."
            }
            Self::Backend => {
                "The backend gives the canonical forms by which equal classes are merged."
            }
            Self::Threads => "The threads of the worker. A run that you resume keeps its own.",
            Self::Units => {
                "A unit, or bucket, is a saved piece of the work. More give a finer estimate."
            }
            Self::Entries => {
                "The values that an entry may take. t types any others, fractions too."
            }
            Self::Folder => "Where the run is kept. f types a path, and Tab completes it.",
        }
    }
}

/// The fields always make sense together: a change to one resets those that it rules out.
#[derive(Clone, PartialEq)]
pub struct Form {
    n: usize,
    kind: Kind,
    by_classes: bool,
    pub threads: usize,
    /// An index into [`UNITS`].
    units: usize,
    /// `None` stands for 0 and 1.
    entries: Option<Entries>,
    /// `None` lets the run have its usual place in the user's state folder.
    pub folder: Option<PathBuf>,
}

impl Form {
    pub fn new(threads: usize) -> Self {
        Self {
            n: 9,
            kind: KINDS[0],
            by_classes: false,
            threads,
            units: 0,
            entries: None,
            folder: None,
        }
    }

    /// What a field shows, or `None` if the method does not use it.
    pub fn value(&self, field: Field, shared: &Shared) -> Option<String> {
        Some(match field {
            Field::Size => self.n.to_string(),
            Field::Kind => self.kind.name.into(),
            Field::Method => if self.by_classes { "classes" } else { "flats" }.into(),
            Field::Backend if self.by_classes => shared.backend().name().into(),
            Field::Threads => self.threads.to_string(),
            Field::Units if !self.by_classes => {
                UNITS[self.units].map_or("automatic".into(), |units| units.to_string())
            }
            Field::Entries => self.entries_text(),
            Field::Folder => self.folder.as_deref().map_or("automatic".into(), wording::folder),
            Field::Backend | Field::Units => return None,
        })
    }

    pub fn entries_text(&self) -> String {
        self.entries.as_ref().map_or(ENTRIES[0].into(), Entries::to_string)
    }

    pub fn change(&mut self, field: Field, shared: &mut Shared, step: i64) {
        match field {
            Field::Size => self.n = stepped(self.n, step, 1..=Flats::LARGEST),
            Field::Kind => self.change_kind(step),
            Field::Threads => self.threads = stepped(self.threads, step, 1..=MAX_THREADS),
            Field::Backend if self.by_classes => {
                shared.active = cycled(shared.active, step, shared.registry.backends().len())
            }
            Field::Units if !self.by_classes => self.units = cycled(self.units, step, UNITS.len()),
            Field::Entries => {
                let text = self.entries_text();
                let current = ENTRIES.iter().position(|&entries| entries == text).unwrap_or(0);
                let next = ENTRIES[cycled(current, step, ENTRIES.len())];
                self.set_entries(next).unwrap_or_else(|error| shared.complain(error));
            }
            Field::Folder => self.folder = None,
            // To change a field of the other method is to ask for that method.
            Field::Method | Field::Backend | Field::Units => {
                self.by_classes ^= true;
                self.entries = None;
                self.reset_kind_if_ruled_out();
            }
        }
    }

    pub fn set_entries(&mut self, text: &str) -> pivotless::Result<()> {
        let entries: Entries = text.parse()?;
        self.entries = (entries.to_string() != ENTRIES[0]).then_some(entries);
        self.by_classes &= self.entries.is_none();
        self.reset_kind_if_ruled_out();
        Ok(())
    }

    /// Only 0/1 matrices are counted by ones, and only flats count the invertible ones.
    fn allows(&self, kind: Kind) -> bool {
        !(kind.by_ones && self.entries.is_some() || kind.invertible && self.by_classes)
    }

    fn reset_kind_if_ruled_out(&mut self) {
        if !self.allows(self.kind) {
            self.kind = KINDS[0];
        }
    }

    fn change_kind(&mut self, step: i64) {
        let allowed: Vec<_> = KINDS.into_iter().filter(|&kind| self.allows(kind)).collect();
        let current = allowed.iter().position(|&kind| kind == self.kind).unwrap_or(0);
        self.kind = allowed[cycled(current, step, allowed.len())];
    }

    /// The same form, without the fields that leave the amount of work as it is.
    pub fn work(&self) -> Self {
        Self { threads: 1, folder: None, ..self.clone() }
    }

    pub fn request(&self, shared: &Shared) -> Request {
        let spec = JobSpec {
            n: self.n,
            by_ones: self.kind.by_ones,
            invertible: self.kind.invertible,
            backend: self.by_classes.then(|| shared.backend().name().into()),
            buckets: UNITS[self.units].filter(|_| !self.by_classes),
            entries: self.entries.clone(),
        };
        Request { spec, dir: self.folder.clone(), ..Request::default() }
    }

    pub fn context(&self, context: &Context) -> Context {
        Context { threads: Some(self.threads), ..context.clone() }
    }
}
