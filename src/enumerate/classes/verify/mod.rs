//! Verifies a list of classes without running Algorithm 1.
//!
//! The count of each class is computed again from its matrix, as 2·flags / |Aut|. Every non-singular class has a
//! positive count. So if the classes are distinct and their counts add up to N_n, then no class is missing.

mod claims;
mod list_checker;

pub use list_checker::{Fault, Verification};

use super::counter::estimated_classes;
use super::export::read::{self, Record, Stop};
use super::list::{ClassList, Equivalence};
use crate::canon::Canonicalizer;
use crate::matrix::Packed;
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use claims::Checker;
use list_checker::{Ending, ListChecker};
use std::io::{ErrorKind, Read};
use std::path::Path;

/// This many records are read, and then checked on all threads.
const CHUNK: usize = 1 << 15;

/// A thread checks this many at a time.
const BATCH: usize = 1024;

/// Audits class lists for n ≤ 7: in any [`Format`](super::export::Format), and as other programs save them again.
#[derive(Clone, Copy)]
pub struct Verifier<'a>(Checker<'a>);

impl<'a> Verifier<'a> {
    /// An auditor of lists of the classes under `equivalence`.
    pub fn new(backend: &'a dyn Canonicalizer, equivalence: Equivalence, isa: Isa) -> Self {
        Self(Checker { backend, equivalence, isa })
    }

    /// Audits the list in `input`. `name` is for messages, and gives the size of a `.bin` if it holds `NxN`.
    /// The monitor advances by one for each record. Reading stops early at a record that cannot be read, and after many
    /// bad ones.
    pub fn audit(
        &self,
        mut input: impl Read,
        name: &Path,
        monitor: &Monitor,
    ) -> Result<Verification> {
        self.audit_any(&mut input, name, monitor)
    }

    /// It is not generic, so that the readers are compiled once, and with the library's optimisation.
    fn audit_any(
        &self,
        input: &mut dyn Read,
        name: &Path,
        monitor: &Monitor,
    ) -> Result<Verification> {
        let mut progress = Progress {
            checker: self.0,
            monitor,
            size: None,
            waiting: Vec::new(),
            list_checker: ListChecker::default(),
        };
        let mut skipped_lines = Vec::new();
        let mut receive = |record| progress.take(record);
        let outcome = read::read(input, size_in_name(name), &mut skipped_lines, &mut receive);
        let ending = match outcome {
            Ok(()) => Ending::Complete,
            Err(Stop::Enough) => Ending::Abandoned,
            Err(Stop::Malformed(reason)) => Ending::Unreadable(reason),
            Err(Stop::Io(cause)) if cause.kind() == ErrorKind::InvalidData => {
                return Err(Error::Input(format!("{}: {cause}", name.display())));
            }
            Err(Stop::Io(cause)) => return Err(Error::io(name)(cause)),
            Err(Stop::Failed(error)) => return Err(error),
        };
        progress.check_waiting()?;
        Ok(progress.list_checker.finish(progress.size, ending, skipped_lines))
    }
}

/// A verification that is under way.
struct Progress<'a> {
    checker: Checker<'a>,
    monitor: &'a Monitor,
    /// The size of the first record, which all must have.
    size: Option<usize>,
    /// The records that have been read, and not yet checked.
    waiting: Vec<Record>,
    list_checker: ListChecker,
}

impl Progress<'_> {
    fn take(&mut self, record: Record) -> Result<(), Stop> {
        let size = record.matrix.size();
        if self.size.is_none() {
            if size > ClassList::MAX_SIZE {
                let refusal = format!("lists are verified for n from 1 to 7, not {size}");
                return Err(Stop::Failed(Error::Input(refusal)));
            }
            self.monitor.begin(estimated_classes(size) as u64);
        }
        let n = *self.size.get_or_insert(size);
        if size != n {
            return Err(Stop::Malformed(format!("it is {size}x{size}, but the first is {n}x{n}")));
        }
        self.waiting.push(record);
        if self.waiting.len() == CHUNK {
            self.check_waiting().map_err(Stop::Failed)?;
            if self.list_checker.has_many_bad_records() {
                return Err(Stop::Enough);
            }
        }
        Ok(())
    }

    fn check_waiting(&mut self) -> Result<()> {
        let batches =
            parallel::try_map(self.waiting.chunks(BATCH), |records| self.checker.check(records))?;
        for finding in batches.into_iter().flatten() {
            self.list_checker.add(finding);
        }
        self.monitor.advance(self.waiting.len() as u64)?;
        self.waiting.clear();
        Ok(())
    }
}

/// The 5 of `families_5x5.bin`.
fn size_in_name(path: &Path) -> Option<usize> {
    let name = path.file_name()?.to_string_lossy();
    (1..=Packed::MAX_SIZE).find(|n| name.contains(&format!("{n}x{n}")))
}
