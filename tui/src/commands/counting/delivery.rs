//! From a request to a printed result, or to a detached worker. `count` and `resume` share it.

use super::plan::mind_the_free_memory;
use super::report::{self, Format};
use super::status;
use crate::launch::{LONG_SECONDS, Part, Request, detach, state_folder};
use crate::options::Context;
use crate::output::{self, note, quoted};
use crate::progress;
use pivotless::number::{bytes, duration};
use pivotless::report::count::progress_line;
use pivotless::run::{Count, Options, Plan, Run, Task};
use pivotless::{Error, Monitor};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// How a result is delivered.
#[derive(clap::Args)]
pub struct Delivery {
    /// Leave a worker that outlives this terminal, and return at once
    #[arg(long)]
    detach: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl Delivery {
    pub fn run(&self, context: &Context, request: &Request) -> anyhow::Result<()> {
        if self.detach {
            return self.detached(context, request);
        }
        let monitor = cancelled_by_signals()?;
        let count = execute(context, request, &monitor)?;
        if let Some(dir) = &request.dir
            && (count.is_none() || request.part.shard.is_some())
        {
            let is_json = self.format == Format::Json;
            let format = if is_json { output::Format::Json } else { output::Format::Text };
            return status::print(context, dir, format);
        }
        let unfinished = || anyhow::anyhow!("the count is not finished");
        let count = count.ok_or_else(unfinished)?;
        report::print(context, &request.subject, count, self.format, |subject| {
            let part = Part { shard: None, level: None, ..request.part };
            let smaller = Request { subject, dir: None, part };
            execute(context, &smaller, &monitor)?.ok_or_else(unfinished)
        })
    }

    fn detached(&self, context: &Context, request: &Request) -> anyhow::Result<()> {
        let (task, options) = request.prepare(context, true)?;
        mind_the_disk(&task, &options)?;
        let dir = detach(context, request)?;
        note(format_args!("Follow it with `pivotless watch {}`, or `status`.", quoted(&dir)));
        let dir = dir.to_string_lossy();
        match self.format {
            Format::Json => output::json(context, &serde_json::json!({ "dir": dir })),
            _ => Ok(writeln!(io::stdout(), "{}", output::printable(&dir))?),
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

/// Refuses a job that will not fit and names the override, or warns if the override is given.
pub fn mind_the_disk(task: &Task, options: &Options) -> anyhow::Result<()> {
    let Some(shortfall) = Run::disk_shortfall(task.clone(), options.clone())? else {
        return Ok(());
    };
    if options.ignore_disk {
        note(format_args!("warning: {shortfall}"));
        return Ok(());
    }
    // A cap that the user gave, and that cannot work, is theirs to mend first.
    let mut roomy = options.clone();
    roomy.ignore_disk = true;
    if let Err(bad_cap @ Error::Input(_)) = Run::dry_run(task.clone(), roomy) {
        return Err(bad_cap.into());
    }
    anyhow::bail!(
        "{shortfall}. Make room, choose another folder, or give --ignore-disk to start anyway"
    )
}

/// `None` if this worker's part is done, but not the whole.
fn execute(
    context: &Context,
    request: &Request,
    monitor: &Monitor,
) -> anyhow::Result<Option<Count>> {
    let (task, options) = request.prepare(context, false)?;
    mind_the_disk(&task, &options)?;
    let dir = options.folder.clone();
    let new_plan = task.modelled_plan(request.part.memory)?;
    let run = Run::new(task, options, &|message| note(message))?;
    if let Some(dir) = &dir {
        state_folder::remember(dir);
        announce(&run, dir, request, &new_plan);
    }
    let describe = || (run.progress().fraction, progress_line(&run));
    let outcome = progress::shown(describe, || run.execute(monitor, &|message| note(message)));
    match (outcome, dir) {
        (Err(Error::Cancelled), None) => anyhow::bail!("stopped before the end"),
        (Err(Error::Cancelled), Some(dir)) => {
            anyhow::bail!("stopped; the same command resumes from the units in {}", dir.display())
        }
        (Err(error @ Error::Io { .. }), Some(_)) => {
            anyhow::bail!("{error}. The finished units are kept; mend this and resume")
        }
        (Ok(count), Some(dir)) if count.is_none() || request.part.shard.is_some() => {
            conclude_part(&run, &request.part, &dir);
            Ok(count)
        }
        (outcome, _) => Ok(outcome?),
    }
}

fn conclude_part(run: &Run, part: &Part, dir: &Path) {
    let merge = format!("`pivotless merge {}` adds up all parts.", quoted(dir));
    match part.shard.zip(run.plan().levels.pop()) {
        Some((shard, level)) if run.own_units() == 0 => note(format_args!(
            "Shard {shard} had nothing to do: the {} are cut into {} units, which go to the shards below {}. {merge}",
            level.name, level.units, level.units
        )),
        _ => note(format_args!("This part is done. {merge}")),
    }
}

/// `new_plan` is that of the whole job in a new folder, whose memory `--plan` prints too.
fn announce(run: &Run, dir: &Path, request: &Request, new_plan: &Plan) {
    if run.finished().is_some() {
        return note(format_args!("This run is finished; its result comes from {}", dir.display()));
    }
    let plan = run.remaining_plan();
    let is_new = plan == run.plan();
    let work = if is_new { "The whole job" } else { "The rest of the job" };
    let peak = if is_new && request.part.level.is_none() {
        new_plan.memory_bytes()
    } else {
        plan.memory_bytes().min(new_plan.memory_bytes())
    };
    let threads = rayon::current_num_threads();
    if plan.seconds_on(threads) > LONG_SECONDS {
        let disk = match plan.disk_bytes() {
            0 => "no more disk".into(),
            needed => format!("{} of disk", bytes(needed)),
        };
        note(format_args!(
            "{work} takes about {} on {threads} threads, with {disk} and {} of memory at the peak.",
            duration(plan.seconds_on(threads)),
            bytes(peak),
        ));
        mind_the_free_memory(request, peak);
    }
    if request.dir.is_none() {
        note(format_args!("Checkpoints go to {}; the same command resumes.", dir.display()));
    }
}
