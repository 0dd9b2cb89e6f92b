//! `count --plan`.

use super::report::Format;
use crate::launch::Request;
use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::number::bytes;
use pivotless::report::count::PlanReport;
use pivotless::run::{Run, default_memory};
use std::io::{self, Write};

pub fn print(context: &Context, request: &Request, format: Format) -> anyhow::Result<()> {
    if !matches!(format, Format::Text | Format::Json) {
        return Err(Error::Input("a plan is printed as text or json".into()).into());
    }
    let task = request.task(context)?;
    let plan = task.measured_plan(context.isa, request.part.memory)?;
    let threads = context.threads.unwrap_or_else(rayon::current_num_threads);
    let report = PlanReport::new(task.job(), &plan).on_threads(threads);
    if format == Format::Json {
        output::json(context, &report.to_json())?;
    } else {
        for line in report.to_text().lines() {
            writeln!(io::stdout(), "{}", output::printable(line))?;
        }
    }
    if let Ok((task, options)) = request.prepare(context, false)
        && let Err(obstacle) = Run::dry_run(task, options)
    {
        output::note(format_args!("warning: as things are, {obstacle}"));
    } else {
        mind_the_free_memory(request, plan.memory_bytes());
    }
    Ok(())
}

/// Says so if the default cap will keep a run below the peak memory of its plan.
pub fn mind_the_free_memory(request: &Request, peak: u64) {
    let free = default_memory();
    // A limit on address space is in the plan already, and what is left of it varies by a little.
    if request.part.memory.is_none() && free < peak / 100 * 99 {
        output::note(format_args!(
            "Here the default cap is {}, so the run keeps within that and takes longer.",
            bytes(free)
        ));
    }
}
