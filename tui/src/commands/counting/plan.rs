//! `count --plan`: prints the estimated time, memory and disk of a count.

use super::report::Format;
use crate::launch;
use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::number::bytes;
use pivotless::report::count::PlanReport;
use pivotless::run::{Request, Run, default_memory};
use std::io::{self, Write};

pub fn print(context: &Context, request: &Request, format: Format) -> anyhow::Result<()> {
    if !matches!(format, Format::Text | Format::Json) {
        return Err(Error::Input("a plan is printed as text or json".into()).into());
    }
    let task = launch::task(context, request)?;
    let plan = task.measured_plan(context.isa, request.memory)?;
    let threads = context.threads.unwrap_or_else(rayon::current_num_threads);
    let report = PlanReport::new(task.job(), &plan).on_threads(threads);
    if format == Format::Json {
        output::json(context, &report.to_json())?;
    } else {
        for line in report.to_text().lines() {
            writeln!(io::stdout(), "{}", output::printable(line))?;
        }
    }
    if let Ok((task, options)) = launch::prepare(context, request, false)
        && let Err(error) = Run::dry_run(task, options)
    {
        output::note(format_args!("warning: the count could not start now: {error}"));
    } else {
        warn_of_low_free_memory(request, plan.memory_bytes());
    }
    Ok(())
}

/// Tells the user if the default memory limit will keep a run below the peak memory of its plan.
pub fn warn_of_low_free_memory(request: &Request, peak: u64) {
    let free = default_memory();
    // The plan already allows for a limit on address space. What is left of that varies a little, hence the margin of 1%.
    if request.memory.is_none() && free < peak / 100 * 99 {
        output::note(format_args!(
            "The default memory limit here is {}, so the run stays within that and takes longer.",
            bytes(free)
        ));
    }
}
