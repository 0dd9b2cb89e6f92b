//! A test of this build on this CPU: every code path and backend, against published values.

use crate::canon::{Canonicalizer, Native, Registry};
use crate::enumerate::classes::{ClassList, brute_force};
use crate::run::{Options, Task};
use crate::simd::Isa;
use crate::tables::Tables;
use crate::{Monitor, Result};
use serde::Serialize;
use std::sync::Arc;

/// The result of one check of [`selftest`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SelftestOutcome {
    /// The code path or the backend that was tested.
    pub on: String,
    /// What it had to get right.
    pub check: &'static str,
    /// Whether it did.
    pub passed: bool,
    /// The error, if it gave one in place of an answer.
    pub error: Option<String>,
}

impl SelftestOutcome {
    fn new(on: &str, check: &'static str, agrees: Result<bool>) -> Self {
        let passed = matches!(agrees, Ok(true));
        Self { on: on.into(), check, passed, error: agrees.err().map(|error| error.to_string()) }
    }
}

/// Tests each code path of this CPU, and each backend of `registry` on the code path of `options`, all within its
/// memory. The work is done as the outcomes are taken.
pub fn selftest(registry: &Registry, options: &Options) -> impl Iterator<Item = SelftestOutcome> {
    let on_path = |isa| {
        let mut on_path = options.clone();
        on_path.isa = isa;
        of_code_path(&on_path)
    };
    let paths = Isa::available().into_iter().flat_map(on_path);
    let backends =
        registry.backends().iter().flat_map(|backend| of_backend(&backend.canonicalizer, options));
    let brute = std::iter::once_with(|| {
        let table = brute_force(4, &Monitor::new());
        let agrees = table.map(|table| Some(table) == Tables::published().by_ones(4));
        SelftestOutcome::new("plain", "brute force: the paper's table for n = 4", agrees)
    });
    paths.chain(backends).chain(brute)
}

fn of_code_path(options: &Options) -> [SelftestOutcome; 3] {
    let isa = options.isa;
    let classes = Task::classes(7, Arc::new(Native::new(isa)));
    [
        SelftestOutcome::new(
            isa.name(),
            "flats: N_8 and the invertible 8x8 matrices",
            totals_agree(8, options),
        ),
        SelftestOutcome::new(
            isa.name(),
            "flats: the paper's table for n = 8",
            table_agrees(Task::by_ones(8), options),
        ),
        SelftestOutcome::new(
            isa.name(),
            "classes: the paper's table for n = 7",
            table_agrees(classes, options),
        ),
    ]
}

fn of_backend(backend: &Arc<dyn Canonicalizer>, options: &Options) -> [SelftestOutcome; 2] {
    // Totals cannot see a class that is listed twice.
    let list = ClassList::new(5, &**backend, options.isa, &Monitor::new());
    let classes = Task::classes(6, backend.clone());
    [
        SelftestOutcome::new(
            backend.name(),
            "the 661 classes of size 5",
            list.map(|list| list.rows().len() == 661),
        ),
        SelftestOutcome::new(
            backend.name(),
            "the paper's table for n = 6",
            table_agrees(classes, options),
        ),
    ]
}

fn totals_agree(n: usize, options: &Options) -> Result<bool> {
    let count = Task::totals(n)?.count_within(options, &Monitor::new())?;
    let known = Tables::published();
    let invertible = count.invertible().map(|matrices| matrices.total);
    Ok(Some(count.strongly_nonsingular().total) == known.total(n)
        && invertible == known.invertible(n))
}

fn table_agrees(task: Result<Task>, options: &Options) -> Result<bool> {
    let count = task?.count_within(options, &Monitor::new())?;
    Ok(count.strongly_nonsingular().by_ones == Tables::published().by_ones(count.job().n))
}
