//! `selftest`: every code path and every loaded backend, against known values.

use super::classes;
use crate::options::Context;
use crate::output::{self, Format, printable};
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::{ClassList, brute_force};
use pivotless::run::Task;
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use pivotless::{Error, Monitor, Result};
use std::io::{self, Write};
use std::sync::Arc;

/// Check this build on this CPU: every code path and loaded backend, against published values
#[derive(clap::Args)]
pub struct Args {
    /// How to print the outcome
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(serde::Serialize)]
struct Outcome {
    on: String,
    check: &'static str,
    passed: bool,
    error: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut outcomes = Vec::new();
        let mut record = |on: &str, check, result: Result<bool>| {
            let outcome = Outcome {
                on: on.into(),
                check,
                passed: matches!(result, Ok(true)),
                error: result.err().map(|error| error.to_string()),
            };
            if self.format == Format::Text {
                let reason =
                    outcome.error.as_ref().map(|error| format!(": {error}")).unwrap_or_default();
                let line = format!(
                    "{:<7}{on:<10}{check}{reason}",
                    if outcome.passed { "ok" } else { "FAILED" }
                );
                writeln!(io::stdout(), "{}", printable(&line))?;
            }
            outcomes.push(outcome);
            io::Result::Ok(())
        };
        for isa in Isa::available() {
            record(isa.name(), "flats: N_8 and the invertible 8x8 matrices", totals(8, isa))?;
            record(
                isa.name(),
                "flats: the paper's table for n = 8",
                Task::by_ones(8).and_then(|task| table(task, isa)),
            )?;
            let native = Arc::new(pivotless::canon::Native::new(isa));
            record(
                isa.name(),
                "classes: the paper's table for n = 7",
                Task::classes(7, native).and_then(|task| table(task, isa)),
            )?;
        }
        for backend in classes::registry(context).backends() {
            let canonicalizer = &backend.canonicalizer;
            record(
                canonicalizer.name(),
                "the 661 classes of size 5",
                class_count(&**canonicalizer, context.isa),
            )?;
            let task = Task::classes(6, canonicalizer.clone());
            record(
                canonicalizer.name(),
                "the paper's table for n = 6",
                task.and_then(|task| table(task, context.isa)),
            )?;
        }
        let brute = brute_force(4, &Monitor::new())
            .map(|table| Some(table) == Tables::published().by_ones(4));
        record("plain", "brute force: the paper's table for n = 4", brute)?;

        let failed = outcomes.iter().filter(|outcome| !outcome.passed).count();
        if self.format == Format::Json {
            output::json(
                context,
                &serde_json::json!({ "passed": failed == 0, "checks": outcomes }),
            )?;
        }
        if failed > 0 {
            return Err(Error::Check(format!(
                "{failed} of {} checks failed: do not trust this build here",
                outcomes.len()
            ))
            .into());
        }
        Ok(())
    }
}

fn totals(n: usize, isa: Isa) -> Result<bool> {
    let (count, known) = (Task::totals(n)?.count(isa)?, Tables::published());
    let invertible = count.invertible().map(|matrices| matrices.total);
    Ok((Some(count.strongly_nonsingular().total), invertible)
        == (known.total(n), known.invertible(n)))
}

fn table(task: Task, isa: Isa) -> Result<bool> {
    let count = task.count(isa)?;
    Ok(count.strongly_nonsingular().by_ones == Tables::published().by_ones(count.job().n))
}

/// Totals cannot see a class that is listed twice.
fn class_count(backend: &dyn Canonicalizer, isa: Isa) -> Result<bool> {
    Ok(ClassList::new(5, backend, isa, &Monitor::new())?.rows().len() == 661)
}
