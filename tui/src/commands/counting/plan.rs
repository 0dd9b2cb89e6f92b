//! `count --plan`.

use super::report::Format;
use crate::launch::Request;
use crate::options::Context;
use crate::output::{self, bytes, duration};
use pivotless::Error;
use serde_json::json;
use std::io::{self, Write};

pub fn print(context: &Context, request: &Request, format: Format) -> anyhow::Result<()> {
    if !matches!(format, Format::Text | Format::Json) {
        return Err(Error::Input("a plan is printed as text or json".into()).into());
    }
    let task = request.task(context)?;
    let plan = task.measured_plan(context.isa, request.part.memory)?;
    let core_hours = plan.core_seconds() / 3600.0;
    if format == Format::Json {
        let level = |level: &pivotless::enumerate::Level| json!({ "name": level.name, "units": level.units, "core_hours": level.core_seconds / 3600.0, "disk_bytes": level.stored_bytes });
        return output::json(
            context,
            &json!({
                "n": request.subject.n,
                "core_hours": core_hours,
                "memory_bytes": plan.memory_bytes(),
                "least_memory_bytes": plan.least_memory_bytes(),
                "disk_bytes": plan.disk_bytes(),
                "read_bytes": plan.read_bytes(),
                "threads": rayon::current_num_threads(),
                "levels": plan.levels.iter().map(level).collect::<Vec<_>>(),
            }),
        );
    }
    let out = &mut io::stdout();
    writeln!(out, "Estimates for {}:\n", output::printable(&task.job().to_string()))?;
    writeln!(out, "level  {:<24} {:>6} {:>14} {:>10}", "holds", "units", "core time", "disk")?;
    for (index, level) in plan.levels.iter().enumerate() {
        let (time, disk) = (duration(level.core_seconds), bytes(level.stored_bytes));
        writeln!(out, "{index:>5}  {:<24} {:>6} {time:>14} {disk:>10}", level.name, level.units)?;
    }
    writeln!(
        out,
        "\ntime    {} on {} threads ({core_hours:.3} core-hours)",
        duration(plan.seconds()),
        rayon::current_num_threads()
    )?;
    writeln!(
        out,
        "memory  {}; at least {}, with more passes",
        bytes(plan.memory_bytes()),
        bytes(plan.least_memory_bytes())
    )?;
    Ok(writeln!(
        out,
        "disk    {}, from which {} are read",
        bytes(plan.disk_bytes()),
        bytes(plan.read_bytes())
    )?)
}
