//! Exact counts, in memory or in a folder, and the stored tables.

use crate::backends::Backend;
use crate::call::Call;
use crate::error::exception;
use crate::number::{Exact, Number};
use crate::statistics::exact_growth;
use pivotless::enumerate::plain::Entries;
use pivotless::report::classes::GrowthDistribution;
use pivotless::report::count::{
    CountReport, Evidence, PlanReport, PublishedComparison, StoredTable, progress_line,
};
use pivotless::run::{JobSpec, Request, Run, Task, parse_memory};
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
    /// A backend chooses the classes method.
    backend: Option<Backend>,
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
    fn request(self) -> Result<(Request, Task)> {
        if self.folder.as_ref().is_some_and(|folder| folder.as_os_str().is_empty()) {
            return Err(Error::Input("the name of the folder is empty".into()));
        }
        let Self { n, by_ones, invertible, entries, folder, memory, backend } = self;
        let memory = memory.as_deref().map(parse_memory).transpose()?;
        // Another thread may change the working directory while the run goes on.
        let absolute = |folder: &PathBuf| std::path::absolute(folder).map_err(Error::io(folder));
        let dir = folder.as_ref().map(absolute).transpose()?;
        let entries = entries.map(GivenEntries::read).transpose()?;
        let name = backend.as_ref().map(|backend| backend.0.name().to_owned());
        let spec = JobSpec { n, by_ones, invertible, backend: name, ..JobSpec::default() };
        let request =
            Request { spec: spec.with_entries(entries), dir, memory, ..Request::default() };
        let absent = |name: &str| Error::Input(format!("there is no backend {name}"));
        let task = request.task(|name| backend.map(|found| found.0).ok_or_else(|| absent(name)))?;
        Ok((request, task))
    }
}

/// The checks that were made now, those of them that used a stored value, and those that are only on record.
type Checks = (Vec<String>, Vec<String>, Vec<String>);

/// The total, the table by ones, which is empty unless it was asked for, and the checks.
#[pyfunction]
pub fn count(call: Call<'_>, arguments: CountArguments) -> PyResult<(BigUint, ByOnes, Checks)> {
    let isa = Isa::from_env().map_err(exception)?;
    let (note_sender, notes) = mpsc::channel();
    // Opening a folder can be slow, so the working thread makes the run, and sends it here to be watched.
    let (run_sender, runs) = mpsc::channel::<Arc<Run>>();

    let work = move |monitor: &Monitor| {
        // A message cannot be sent if the caller was interrupted, and then nobody needs it.
        let notify = |note: &str| drop(note_sender.send(note.to_owned()));
        let on_start = |run: Arc<Run>| drop(run_sender.send(run));
        let (request, task) = arguments.request()?;
        let count = request.execute_with_fallback(task, isa, monitor, &notify, on_start)?;
        Ok((count, request.spec.requested_values()))
    };
    let warn_of_notes = || notes.try_iter().try_for_each(|note| call.warn(&note));
    let current_run: RefCell<Option<Arc<Run>>> = RefCell::new(None);
    let (count, values) = call.run_attended(work, |_| {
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

/// The entries of a stored table by growth.
#[pyfunction]
pub fn growth_table(n: usize) -> PyResult<Vec<(Exact, u64)>> {
    let shares = GrowthDistribution::stored(n).map_err(exception)?.shares;
    Ok(shares.into_iter().map(|(growth, share)| (exact_growth(growth), share.matrices)).collect())
}

/// The fields of a Python `Plan`.
#[derive(IntoPyObject)]
pub struct PlanFields {
    core_hours: f64,
    threads: usize,
    memory_bytes: u64,
    least_memory_bytes: u64,
    disk_bytes: u64,
    read_bytes: u64,
    text: String,
}

/// The estimated cost of a count on `threads` threads, which may be those of another machine.
#[pyfunction]
pub fn plan(
    call: Call<'_>,
    arguments: CountArguments,
    threads: Option<usize>,
) -> PyResult<PlanFields> {
    call.run(move |_| {
        let (request, task) = arguments.request()?;
        let plan = task.measured_plan(Isa::from_env()?, request.memory)?;
        let threads = threads.unwrap_or_else(rayon::current_num_threads);
        Ok(PlanFields {
            core_hours: plan.core_seconds() / 3600.0,
            threads,
            memory_bytes: plan.memory_bytes(),
            least_memory_bytes: plan.least_memory_bytes(),
            disk_bytes: plan.disk_bytes(),
            read_bytes: plan.read_bytes(),
            text: PlanReport::new(task.job(), &plan).on_threads(threads).to_text(),
        })
    })
}
