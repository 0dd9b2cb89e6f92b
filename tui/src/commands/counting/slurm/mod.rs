//! `slurm`: a chain of Slurm jobs that builds each level once and merges the top one.

mod resources;
mod script;

use super::execute::check_disk_space;
use super::job_args::JobArgs;
use crate::launch::task_for_shards;
use crate::options::Context;
use crate::output::{note, quoted};
use anyhow::Context as _;
use pivotless::Error;
use pivotless::number::bytes;
use pivotless::run::slurm::{self, Queue};
use pivotless::run::{Options, Plan, Shard, Task, Viewer, state_folder};
use resources::Resources;
use script::Script;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The exit status by which a shell says that it found no such program.
const NOT_FOUND: i32 = 127;

/// Write the Slurm jobs for what is unfinished of a count, and submit them if asked
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    job: JobArgs,
    /// The run's folder, which every node must see
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// The number of array tasks that share the top level
    #[arg(long, value_name = "M")]
    shards: usize,
    /// Submit the jobs; without this, the script that submits them is printed
    #[arg(long)]
    submit: bool,
    /// Submit and start even if the levels are not expected to fit on the disk, or in your quota
    #[arg(long)]
    ignore_disk: bool,
    #[command(flatten)]
    resources: Resources,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let spec = self.job.spec()?;
        let dir = std::path::absolute(&self.dir).map_err(Error::io(&self.dir))?;
        let script = Script::new(context, &spec, &dir, &self.resources, self.ignore_disk)?;
        let first_shard = Shard::new(0, self.shards)?;
        let task = task_for_shards(context, &spec, self.shards)?;

        let mut options = Options::new(context.isa);
        options.folder = Some(dir.clone());
        options.shown = spec.requested_values();
        options.shard = Some(Shard::WHOLE);
        // A script that is only printed harms nothing, so it gets a warning.
        options.ignore_disk = self.ignore_disk || !self.submit;
        check_disk_space(&task, &options)?;
        options.shard = Some(first_shard);
        let plan = create_run(task, options)?;
        warn_of_low_memory_limit(&plan, &self.resources);

        let stages = slurm::stages(&plan, &Viewer::new(&dir).status()?, self.shards);
        if stages.is_empty() {
            let merge = format!("pivotless merge {}", quoted(&dir));
            note(format_args!("Every unit is finished. `{merge}` prints the result."));
            return Ok(());
        }
        if let Some(queued) = queued_jobs(&dir, self.submit) {
            anyhow::ensure!(!self.submit, "nothing is submitted: {queued}");
            note(format_args!("warning: {queued}"));
        }
        let asked = self.resources.max_array.map(|tasks| tasks as usize);
        let text = script.text(&stages, asked.unwrap_or_else(slurm::largest_array));
        let file = Queue::of(&dir).script_file();
        let logs = file.parent().unwrap_or(&dir);
        fs::create_dir_all(logs).map_err(Error::io(logs))?;
        anyhow::ensure!(
            !file.is_symlink(),
            "{} is a link, so no script is written there",
            file.display()
        );
        fs::write(&file, &text).map_err(Error::io(&file))?;
        if !self.submit {
            let file = quoted(&file);
            note(format_args!("Nothing is submitted yet: add --submit, or run `sh {file}`."));
            return Ok(io::stdout().write_all(text.as_bytes())?);
        }
        submit(&file)?;
        let watch = format!("pivotless watch {}", quoted(&dir));
        note(format_args!("Follow it with `{watch}`; the logs go to {}.", logs.display()));
        Ok(())
    }
}

/// Creates the run in its folder unless it is there, lists it, and returns the plan of all its levels.
fn create_run(task: Task, mut options: Options) -> pivotless::Result<Plan> {
    // This host's memory is not that of the nodes, so only level 0 has to fit in it.
    options.level = Some(0);
    let run = state_folder::start_listed(task, options, &|message| note(message))?;
    Ok(run.task().plan())
}

/// Warns of a memory limit that each worker would refuse, but only after its wait in the queue.
fn warn_of_low_memory_limit(plan: &Plan, resources: &Resources) {
    if let Some(limit) = resources.memory_limit().filter(|&limit| limit < plan.least_memory_bytes())
    {
        note(format_args!(
            "warning: a worker needs at least {} of memory, and would have {}",
            bytes(plan.least_memory_bytes()),
            bytes(limit)
        ));
    }
}

/// Says which of the run's jobs Slurm still holds, or may hold.
/// Before a submission, the ended ones are forgotten.
fn queued_jobs(dir: &Path, will_submit: bool) -> Option<String> {
    let queue = Queue::of(dir);
    let jobs = match queue.confirmed_jobs() {
        Ok(jobs) => jobs,
        Err(error) => {
            return Some(format!(
                "{error}, so this run's earlier jobs may still be queued. Try again when Slurm answers, \
                 or delete {} if you know that they have ended",
                quoted(queue.list_file())
            ));
        }
    };
    if jobs.is_empty() {
        if will_submit {
            queue.forget_submitted();
        }
        return None;
    }
    let ids: Vec<_> = jobs.iter().map(|job| job.id.to_string()).collect();
    Some(format!(
        "this run already has the jobs {} in Slurm's queue. Wait for them, or cancel them with `pivotless stop {}`",
        ids.join(", "),
        quoted(dir)
    ))
}

fn submit(script: &Path) -> anyhow::Result<()> {
    let mut shell = Command::new("sh");
    let status = shell.arg(script).stdin(Stdio::null()).status().context("could not run sh")?;
    anyhow::ensure!(
        status.code() != Some(NOT_FOUND),
        "sbatch was not found; submit from a login node of the cluster"
    );
    anyhow::ensure!(
        status.success(),
        "sbatch rejected a job, so the run will not finish; fix the cause and submit again"
    );
    Ok(())
}
