//! `slurm`: a chain of jobs that builds each level once and merges the top one.

mod script;

use super::subject::SubjectArgs;
use crate::launch::{Subject, state_folder};
use crate::options::Context;
use crate::output;
use anyhow::Context as _;
use pivotless::Error;
use pivotless::run::{Options, Plan, Run, Shard, Status, Viewer};
use script::{Script, Stage};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The levels that together take less than this are built by one job.
const ONE_JOB_CORE_SECONDS: f64 = 600.0;

/// Write the Slurm jobs for what is unfinished of a count, and submit them if asked
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    subject: SubjectArgs,
    /// The run's folder, which every node must see
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// The array tasks that share the top level
    #[arg(long, value_name = "M")]
    shards: usize,
    /// Submit the jobs, where otherwise the script that submits them is printed
    #[arg(long)]
    submit: bool,
    #[command(flatten)]
    resources: Resources,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Passed to Slurm")]
struct Resources {
    /// The partition
    #[arg(long, value_name = "NAME", value_parser = word)]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME", value_parser = word)]
    account: Option<String>,
    /// The time limit of each task, such as 12:00:00 or 2-0
    #[arg(long, value_parser = word)]
    time: Option<String>,
    /// The memory of each task, such as 240G; the worker keeps within it
    #[arg(long, visible_alias = "mem", value_name = "SIZE", value_parser = pivotless::run::parse_memory)]
    memory: Option<u64>,
    /// The CPUs of each task
    #[arg(long, visible_alias = "cpus-per-task", value_name = "C", value_parser = clap::value_parser!(u16).range(1..=4096))]
    cpus: Option<u16>,
    /// The most tasks in one array [default: the cluster's MaxArraySize]
    #[arg(long, value_name = "TASKS", value_parser = clap::value_parser!(u32).range(1..))]
    max_array: Option<u32>,
}

/// `#SBATCH` lines have no dependable quoting, so their values are kept to what needs none.
fn word(text: &str) -> Result<String, String> {
    let plain = !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-.,:@+".contains(c));
    if plain { Ok(text.into()) } else { Err("use letters, digits and _-.,:@+ only".into()) }
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let subject = Subject::from(self.subject);
        let dir = std::path::absolute(&self.dir).map_err(Error::io(&self.dir))?;
        let script = Script::new(context, &subject, &dir, &self.resources)?;
        // Held to level 0, the run is only recorded: this host's memory and disk are not those of the nodes.
        let mut options = Options::new(context.isa);
        (options.folder, options.shown) = (Some(dir.clone()), subject.figures());
        (options.shard, options.level) = (Some(Shard::new(0, self.shards)?), Some(0));
        let task = subject.task(context, self.shards)?;
        let plan = task.plan();
        Run::new(task, options, &|message| output::note(message))?;
        state_folder::remember(&dir);

        let stages = stages(&plan, &Viewer::new(&dir).status()?, self.shards);
        if stages.is_empty() {
            output::note(format_args!(
                "Every unit is finished. `pivotless merge {}` prints the result.",
                output::quoted(&dir)
            ));
            return Ok(());
        }
        let text = script.text(
            &stages,
            self.resources.max_array.map_or_else(max_array_size, |tasks| tasks as usize),
        );
        let (logs, path) = (dir.join(script::FOLDER), dir.join(script::FOLDER).join("submit.sh"));
        std::fs::create_dir_all(&logs).map_err(Error::io(&logs))?;
        std::fs::write(&path, &text).map_err(Error::io(&path))?;
        if !self.submit {
            output::note(format_args!(
                "Nothing is submitted yet: add --submit, or run `sh {}`.",
                output::quoted(&path)
            ));
            return Ok(io::stdout().write_all(text.as_bytes())?);
        }
        let submitted = Command::new("sh")
            .arg(&path)
            .stdin(Stdio::null())
            .status()
            .context("could not run sh")?;
        anyhow::ensure!(
            submitted.code() != Some(127),
            "sbatch was not found; submit from a login node of the cluster"
        );
        anyhow::ensure!(
            submitted.success(),
            "sbatch rejected a job, so the run will not finish; mend the cause and submit again"
        );
        output::note(format_args!(
            "Follow it with `pivotless watch {}`; the logs go to {}.",
            output::quoted(&dir),
            logs.display()
        ));
        Ok(())
    }
}

/// The unfinished work, in order.
fn stages(plan: &Plan, status: &Status, shards: usize) -> Vec<Stage> {
    let (top, mut core_seconds) = (status.levels.len() - 1, 0.0);
    let small = plan.levels[..top].iter().take_while(|level| {
        core_seconds += level.core_seconds;
        core_seconds < ONE_JOB_CORE_SECONDS
    });
    let small = small.count();
    let stage = |level: usize| {
        let of = if level < small {
            1
        } else if level < top {
            shards.min(status.levels[level].units)
        } else {
            shards
        };
        Stage {
            level: (level < top).then_some(level),
            shards: status.levels[level].missing_shards(of),
            of,
        }
    };
    (small.saturating_sub(1)..=top).map(stage).filter(|stage| !stage.shards.is_empty()).collect()
}

/// An array's indices must be below this. Slurm's default stands in where there is no cluster to ask.
fn max_array_size() -> usize {
    let config = Command::new("scontrol")
        .args(["show", "config"])
        .stdin(Stdio::null())
        .stderr(Stdio::null())
        .output();
    let config = config
        .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
        .unwrap_or_default();
    let value =
        |line: &str| line.strip_prefix("MaxArraySize")?.rsplit('=').next()?.trim().parse().ok();
    config.lines().find_map(value).filter(|&size| size > 0).unwrap_or(1001)
}
