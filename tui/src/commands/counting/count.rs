//! `count`: from a request to a checked result.

use super::plan;
use super::report::{self, Format};
use crate::launch::{LONG_SECONDS, Part, Request, detach, state_folder};
use crate::options::Context;
use crate::{output, progress};
use pivotless::run::{Count, Run};
use pivotless::{Error, Monitor};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// Count the strongly non-singular N×N 0/1 matrices, exactly
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    request: Request,
    /// Estimate the time, memory and disk from a measured sample, and run nothing
    #[arg(long, conflicts_with = "detach")]
    plan: bool,
    #[command(flatten)]
    manner: Manner,
}

/// How a result is delivered.
#[derive(clap::Args)]
pub struct Manner {
    /// Leave a worker that outlives this terminal, and return at once
    #[arg(long)]
    detach: bool,
    #[arg(long, value_enum, default_value_t, help = report::FORMAT_HELP)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        if self.plan {
            return plan::print(context, &self.request, self.manner.format);
        }
        self.manner.run(context, self.request)
    }
}

impl Manner {
    pub fn run(&self, context: &Context, request: Request) -> anyhow::Result<()> {
        if self.detach {
            let dir = detach(context, &request)?;
            output::note(format_args!(
                "Follow it with `pivotless watch {}`, or `status`.",
                output::quoted(&dir)
            ));
            return match self.format {
                Format::Json => {
                    output::json(context, &serde_json::json!({ "dir": dir.to_string_lossy() }))
                }
                _ => Ok(writeln!(io::stdout(), "{}", output::printable(&dir.to_string_lossy()))?),
            };
        }
        let monitor = cancelled_by_signals()?;
        match (execute(context, &request, &monitor)?, &request.dir) {
            (Some(count), _) if request.part.shard.is_none() => {
                report::print(context, &request.subject, &count, self.format, |smaller| {
                    let part = Part { memory: request.part.memory, ..Part::default() };
                    let request = Request { subject: smaller, dir: None, part };
                    execute(context, &request, &monitor)?
                        .ok_or_else(|| anyhow::anyhow!("the count is not finished"))
                })
            }
            (_, Some(dir)) => {
                output::note(format_args!(
                    "This part is done. `pivotless merge {}` adds up all parts.",
                    output::quoted(dir)
                ));
                let format = if self.format == Format::Json {
                    output::Format::Json
                } else {
                    output::Format::Text
                };
                super::status::print(context, dir, format)
            }
            (_, None) => anyhow::bail!("the count is not finished"),
        }
    }
}

/// The first signal lets the threads stop in good order; a second ends the program there and then.
pub fn cancelled_by_signals() -> io::Result<Monitor> {
    let flag = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, Arc::clone(&flag))?;
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    // A limit on file size is then an error that can be reported, like a full disk.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    Ok(Monitor::cancelled_by(flag))
}

fn execute(
    context: &Context,
    request: &Request,
    monitor: &Monitor,
) -> anyhow::Result<Option<Count>> {
    let (task, options) = request.prepare(context, false)?;
    let dir = options.folder.clone();
    let run = Run::new(task, options, &|message| output::note(message))?;
    if let Some(dir) = &dir {
        state_folder::remember(dir);
        announce(&run, dir, request.dir.is_none());
    }
    let levels = run.plan().levels;
    let describe = || {
        let progress = run.progress();
        let mut parts = Vec::new();
        if let Some((unit, _)) = progress.unit {
            parts.push(format!(
                "{}, unit {} of {}",
                levels[unit.level].name,
                unit.index + 1,
                levels[unit.level].units
            ));
        }
        if let Some(left) = progress.seconds_left.filter(|&left| left > 0.0) {
            parts.push(format!(
                "{}, {} left",
                output::rate((1.0 - progress.fraction) / left),
                output::duration(left)
            ));
        }
        if parts.is_empty() {
            parts.push("checking".into());
        }
        (progress.fraction, parts.join(", "))
    };
    match (
        progress::shown(describe, || run.execute(monitor, &|message| output::note(message))),
        dir,
    ) {
        (Err(Error::Cancelled), None) => anyhow::bail!("stopped before the end"),
        (Err(Error::Cancelled), Some(dir)) => {
            anyhow::bail!("stopped; the same command resumes from the units in {}", dir.display())
        }
        (Err(error @ Error::Io { .. }), Some(_)) => {
            anyhow::bail!("{error}. The finished units are kept; mend this and resume")
        }
        (result, _) => Ok(result?),
    }
}

fn announce(run: &Run, dir: &Path, chosen_by_us: bool) {
    let plan = run.plan();
    if run.finished().is_some() {
        return output::note(format_args!(
            "This run is finished; its result comes from {}",
            dir.display()
        ));
    }
    if plan.seconds() > LONG_SECONDS {
        output::note(format_args!(
            "The whole job takes about {} on {} threads, with {} of disk and, if there is no cap, {} of memory.",
            output::duration(plan.seconds()),
            rayon::current_num_threads(),
            output::bytes(plan.disk_bytes()),
            output::bytes(plan.memory_bytes()),
        ));
    }
    if chosen_by_us {
        output::note(format_args!(
            "Checkpoints go to {}; the same command resumes.",
            dir.display()
        ));
    }
}
