//! Exact counts, in memory or in a folder, and the stored tables.

use crate::call::Call;
use crate::error::exception;
use crate::number::Number;
use pivotless::enumerate::plain::Entries;
use pivotless::report::count::{
    CountReport, Evidence, PublishedComparison, StoredTable, progress_line,
};
use pivotless::run::{Options, RequestedValues, Run, Task, parse_memory};
use pivotless::simd::Isa;
use pivotless::tables::ByOnes;
use pivotless::{BigUint, Error, Monitor, Result};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock, mpsc};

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
    fn figures(&self) -> RequestedValues {
        RequestedValues { by_ones: self.by_ones, invertible: self.invertible }
    }

    fn options(&self) -> Result<Options> {
        if self.folder.as_ref().is_some_and(|folder| folder.as_os_str().is_empty()) {
            return Err(Error::Input("the name of the folder is empty".into()));
        }
        let mut options = Options::new(Isa::from_env()?);
        options.memory = self.memory.as_deref().map(parse_memory).transpose()?;
        // Another thread may change the working directory while the run goes on.
        let absolute = |folder: &PathBuf| std::path::absolute(folder).map_err(Error::io(folder));
        options.folder = self.folder.as_ref().map(absolute).transpose()?;
        options.shown = self.figures();
        Ok(options)
    }

    fn task(self) -> Result<Task> {
        match (self.entries, self.by_ones) {
            (None, false) => Task::totals(self.n),
            (None, true) => Task::by_ones(self.n),
            (Some(entries), false) => Task::entries(self.n, &entries.read()?),
            (Some(_), true) => Err(Error::Input(
                "a table by ones is for 0/1 matrices; leave out the entries".into(),
            )),
        }
    }
}

/// The checks that were made now, those of them that used a stored value, and those that are only on record.
type Checks = (Vec<String>, Vec<String>, Vec<String>);

/// The total, the table by ones, which is empty unless it was asked for, and the checks.
#[pyfunction]
pub fn count(call: Call<'_>, arguments: CountArguments) -> PyResult<(BigUint, ByOnes, Checks)> {
    let figures = arguments.figures();
    let options = arguments.options().map_err(exception)?;
    // Taking up a folder can be slow, so the run is made by the worker, and shows here once it exists.
    let run = Arc::new(OnceLock::new());
    let workers_run = Arc::clone(&run);
    let (sender, notes) = mpsc::channel();

    let work = move |monitor: &Monitor| {
        // The caller is gone if it was interrupted.
        let notify = |note: &str| drop(sender.send(note.to_owned()));
        let prepared = Run::new(arguments.task()?, options, &notify)?;
        workers_run.get_or_init(|| prepared).execute(monitor, &notify)
    };
    let pass_notes_on = || notes.try_iter().try_for_each(|note| call.warn(&note));
    let count = call.run_attended(work, |_| {
        pass_notes_on()?;
        run.get().map_or(Ok(()), |run| call.report(run.progress().fraction, &progress_line(run)))
    })?;
    pass_notes_on()?;

    let unfinished = || exception(Error::Unavailable("the run ended without a result".into()));
    let report = CountReport::new(count.ok_or_else(unfinished)?, figures);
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
