//! Exact counts, in memory or in a folder, and the stored tables.

use crate::call::Call;
use crate::error::exception;
use crate::number::Number;
use pivotless::enumerate::plain::Entries;
use pivotless::report::count::{
    CountReport, Evidence, PublishedComparison, StoredTable, progress_line,
};
use pivotless::run::{JobSpec, Request, Run, parse_memory};
use pivotless::simd::Isa;
use pivotless::tables::ByOnes;
use pivotless::{BigUint, Error, Monitor, Result};
use pyo3::prelude::*;
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

/// The arguments of `count`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct CountArguments {
    n: usize,
    by_ones: bool,
    invertible: bool,
    entries: Option<GivenEntries>,
    folder: Option<PathBuf>,
    memory: Option<String>,
}

#[derive(FromPyObject)]
enum GivenEntries {
    Text(String),
    Values(Vec<Number>),
}

impl GivenEntries {
    fn read(self) -> Result<Entries> {
        match self {
            Self::Text(text) => text.parse(),
            Self::Values(values) => {
                Entries::new(values.into_iter().map(Number::exact).collect::<Result<Vec<_>>>()?)
            }
        }
    }
}

impl CountArguments {
    fn request(self) -> Result<Request> {
        if self.folder.as_ref().is_some_and(|folder| folder.as_os_str().is_empty()) {
            return Err(Error::Input("the name of the folder is empty".into()));
        }
        let Self { n, by_ones, invertible, entries, folder, memory } = self;
        let memory = memory.as_deref().map(parse_memory).transpose()?;
        // Another thread may change the working directory while the run goes on.
        let absolute = |folder: &PathBuf| std::path::absolute(folder).map_err(Error::io(folder));
        let dir = folder.as_ref().map(absolute).transpose()?;
        let entries = entries.map(GivenEntries::read).transpose()?;
        let spec = JobSpec { n, by_ones, invertible, ..JobSpec::default() }.with_entries(entries);
        Ok(Request { spec, dir, memory, ..Request::default() })
    }
}

/// The checks that were made now, those of them that used a stored value, and those that are only on record.
type Checks = (Vec<String>, Vec<String>, Vec<String>);

/// The total, the table by ones, which is empty unless it was asked for, and the checks.
#[pyfunction]
pub fn count(call: Call<'_>, arguments: CountArguments) -> PyResult<(BigUint, ByOnes, Checks)> {
    let request = arguments.request().map_err(exception)?;
    let values = request.spec.requested_values();
    let isa = Isa::from_env().map_err(exception)?;
    let (note_sender, notes) = mpsc::channel();
    // Opening a folder can be slow, so the working thread makes the run, and sends it here to be watched.
    let (run_sender, runs) = mpsc::channel::<Arc<Run>>();

    let work = move |monitor: &Monitor| {
        // A message cannot be sent if the caller was interrupted, and then nobody needs it.
        let notify = |note: &str| drop(note_sender.send(note.to_owned()));
        let on_start = |run: Arc<Run>| drop(run_sender.send(run));
        let no_backend = |name: &str| Err(Error::Input(format!("there is no backend {name} here")));
        let task = request.task(no_backend)?;
        request.execute_with_fallback(task, isa, monitor, &notify, on_start)
    };
    let warn_of_notes = || notes.try_iter().try_for_each(|note| call.warn(&note));
    let current_run: RefCell<Option<Arc<Run>>> = RefCell::new(None);
    let count = call.run_attended(work, |_| {
        warn_of_notes()?;
        let mut run = current_run.borrow_mut();
        if let Some(started) = runs.try_iter().last() {
            *run = Some(started);
        }
        let Some(run) = run.as_deref() else { return Ok(()) };
        call.report(run.progress().fraction, &progress_line(run))
    })?;
    warn_of_notes()?;

    let unfinished = || exception(Error::Unavailable("the run ended without a result".into()));
    let report = CountReport::new(count.ok_or_else(unfinished)?, values);
    if report.verdict() == PublishedComparison::Different {
        return Err(exception(Error::Check(report.verdict().sentence().into())));
    }
    let matrices = report.matrices();
    let Evidence { checked_now, compared_with_stored, recorded, .. } = Evidence::of(report.count());
    let checks = (checked_now, compared_with_stored, recorded);
    Ok((matrices.total, matrices.by_ones.unwrap_or_default(), checks))
}

/// The entries of a stored table.
#[pyfunction]
pub fn table(n: usize, by: &str, invertible: bool) -> PyResult<ByOnes> {
    let table = by.parse().and_then(|by| StoredTable::new(n, by, invertible));
    Ok(table.map_err(exception)?.entries())
}
