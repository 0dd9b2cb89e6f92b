//! Carrying out a request, for `count` and `resume`: either here, up to the printed result, or in a detached worker.

use super::plan::warn_of_low_free_memory;
use super::report::{self, Format};
use super::status;
use crate::launch::{self, detach};
use crate::options::Context;
use crate::output::{self, note, quoted};
use crate::progress;
use pivotless::number::{bytes, duration};
use pivotless::report::count::progress_line;
use pivotless::run::{Count, JobSpec, Options, Plan, Request, Run, Task, state_folder};
use pivotless::{Error, Monitor};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

/// Where a count runs, and how its result is printed.
#[derive(clap::Args)]
pub struct RunArgs {
    /// Start a worker that outlives this terminal, and return at once
    #[arg(long)]
    pub detach: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

impl RunArgs {
    pub fn run(&self, context: &Context, request: &Request) -> anyhow::Result<()> {
        if self.detach {
            return self.detached(context, request);
        }
        let monitor = cancelled_by_signals()?;
        let count = execute(context, request, &monitor)?;
        if let Some(dir) = &request.dir
            && (count.is_none() || request.shard.is_some())
        {
            let is_json = self.format == Format::Json;
            let format = if is_json { output::Format::Json } else { output::Format::Text };
            return status::print(context, dir, format);
        }
        let count = count.ok_or_else(unfinished)?;
        report::print(context, &request.spec, count, self.format, |spec| {
            execute_whole(context, spec, request, &monitor)
        })
    }

    /// Carries out requests that differ only in their size, one after another, and prints them as one table.
    pub fn run_each(&self, context: &Context, requests: &[Request]) -> anyhow::Result<()> {
        let monitor = cancelled_by_signals()?;
        let specs: Vec<_> = requests.iter().map(|request| request.spec.clone()).collect();
        report::print_table(context, &specs, self.format, |spec| {
            execute_whole(context, spec, &requests[0], &monitor)
        })
    }

    fn detached(&self, context: &Context, request: &Request) -> anyhow::Result<()> {
        let (task, options) = launch::prepare(context, request, true)?;
        check_disk_space(&task, &options)?;
        let dir = detach(context, request)?;
        note(format_args!("Follow it with `pivotless watch {}`, or `status`.", quoted(&dir)));
        let dir = dir.to_string_lossy();
        match self.format {
            Format::Json => output::json(context, &serde_json::json!({ "dir": dir })),
            _ => Ok(writeln!(io::stdout(), "{}", output::printable(&dir))?),
        }
    }
}

/// A monitor that the first SIGINT or SIGTERM cancels, so that the threads stop cleanly. A second signal ends the program at once.
pub fn cancelled_by_signals() -> io::Result<Monitor> {
    let flag = Arc::default();
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_shutdown(signal, 1, Arc::clone(&flag))?;
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    // With a handler for SIGXFSZ, exceeding a limit on file size is an error that can be reported, like a full disk.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    Ok(Monitor::cancelled_by(flag))
}

/// Refuses a job that is not expected to fit on the disk. With `--ignore-disk` it only warns.
pub fn check_disk_space(task: &Task, options: &Options) -> anyhow::Result<()> {
    let Some(shortfall) = Run::disk_shortfall(task.clone(), options.clone())? else {
        return Ok(());
    };
    if options.ignore_disk {
        note(format_args!("warning: {shortfall}"));
        return Ok(());
    }
    // If the user also gave a value that cannot work, such as too low a memory limit, that error comes first.
    let mut ignoring_disk = options.clone();
    ignoring_disk.ignore_disk = true;
    if let Err(bad_input @ Error::Input(_)) = Run::dry_run(task.clone(), ignoring_disk) {
        return Err(bad_input.into());
    }
    anyhow::bail!(
        "{shortfall}. Free some space, choose another folder, or give --ignore-disk to start anyway"
    )
}

/// Refuses a count that could not start, for its size, its memory or its disk. Nothing is written.
pub fn check_start(context: &Context, request: &Request) -> anyhow::Result<()> {
    let (task, options) = launch::prepare(context, request, false)?;
    // With `--ignore-disk` the warning comes when the count starts.
    if !options.ignore_disk {
        check_disk_space(&task, &options)?;
    }
    Run::dry_run(task, options)?;
    Ok(())
}

fn unfinished() -> anyhow::Error {
    anyhow::anyhow!("the count is not finished")
}

/// Runs all of another count, within the limits of `request` but not in its folder.
fn execute_whole(
    context: &Context,
    spec: JobSpec,
    request: &Request,
    monitor: &Monitor,
) -> anyhow::Result<Count> {
    let whole = Request { spec, dir: None, shard: None, level: None, ..*request };
    execute(context, &whole, monitor)?.ok_or_else(unfinished)
}

/// Runs the count in this process. Returns `None` if this worker's shard or level is done, but the run is not.
fn execute(
    context: &Context,
    request: &Request,
    monitor: &Monitor,
) -> anyhow::Result<Option<Count>> {
    let (task, options) = launch::prepare(context, request, false)?;
    check_disk_space(&task, &options)?;
    let dir = options.folder.clone();
    let new_plan = task.modelled_plan(request.memory)?;
    let run = state_folder::start_listed(task, options, &|message| note(message))?;
    if let Some(dir) = &dir {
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
            anyhow::bail!("{error}. The finished units are kept; fix this and resume")
        }
        (Ok(count), Some(dir)) if count.is_none() || request.shard.is_some() => {
            note_partial_work(&run, request, &dir);
            Ok(count)
        }
        (outcome, _) => Ok(outcome?),
    }
}

/// Tells the user what remains after a worker has done only a shard, or only the lower levels.
fn note_partial_work(run: &Run, request: &Request, dir: &Path) {
    let merge = format!("`pivotless merge {}` adds up all shards.", quoted(dir));
    match request.shard.zip(run.plan().levels.pop()) {
        Some((shard, level)) if run.own_units() == 0 => note(format_args!(
            "Shard {shard} had nothing to do: the {} are split into {} units, which go to the shards below {}. {merge}",
            level.name, level.units, level.units
        )),
        Some(_) => note(format_args!("This shard is done. {merge}")),
        None => note(format_args!("This level is done. {merge}")),
    }
}

/// Says what a long run will cost, and where its checkpoints go if the user chose no folder.
/// `new_plan` is the plan of the whole job in a new folder. It gives the peak memory, as it does for `--plan`.
fn announce(run: &Run, dir: &Path, request: &Request, new_plan: &Plan) {
    if run.finished().is_some() {
        return note(format_args!("This run is finished; its result comes from {}", dir.display()));
    }
    let plan = run.remaining_plan();
    let is_new = plan == run.plan();
    let work = if is_new { "The whole job" } else { "The rest of the job" };
    let peak = if is_new && request.level.is_none() {
        new_plan.memory_bytes()
    } else {
        plan.memory_bytes().min(new_plan.memory_bytes())
    };
    let threads = rayon::current_num_threads();
    if plan.seconds_on(threads) > Request::LONG_SECONDS {
        let disk = match plan.disk_bytes() {
            0 => "no more disk".into(),
            needed => format!("{} of disk", bytes(needed)),
        };
        note(format_args!(
            "{work} takes about {} on {threads} threads, with {disk} and {} of memory at the peak.",
            duration(plan.seconds_on(threads)),
            bytes(peak),
        ));
        warn_of_low_free_memory(request, peak);
    }
    if request.dir.is_none() {
        note(format_args!("Checkpoints go to {}; the same command resumes.", dir.display()));
    }
}
