//! `count --plan`.

use super::report::Format;
use crate::launch::Request;
use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::report::count::PlanReport;
use pivotless::run::Run;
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
        && let Err(obstacle) = Run::try_out(task, options)
    {
        output::note(format_args!("warning: as things are, {obstacle}"));
    }
    Ok(())
}
