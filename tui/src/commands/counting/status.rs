//! `status`.

use super::report;
use crate::options::Context;
use crate::output::{self, Format, bytes, duration, grouped, printable};
use pivotless::run::{Heartbeat, State, Status, Viewer};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Show a run's state, progress and time left, from any host that sees its folder
#[derive(clap::Args)]
pub struct Args {
    /// The run's folder
    dir: PathBuf,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        print(context, &self.dir, self.format)
    }
}

pub fn print(context: &Context, dir: &Path, format: Format) -> anyhow::Result<()> {
    let status = Viewer::new(dir).status()?;
    match format {
        Format::Json => output::json(context, &object(dir, &status)),
        Format::Text => Ok(text(&mut io::stdout(), &status)?),
    }
}

pub fn object(dir: &Path, status: &Status) -> Value {
    let level = |level: &pivotless::run::LevelStatus| json!({ "name": level.name, "done_units": level.done(), "total_units": level.units, "items": level.items.to_string() });
    let worker = |beat: &Heartbeat| {
        json!({
            "host": beat.host, "pid": beat.pid, "shard": beat.shard, "state": beat.state, "message": beat.message,
            "threads": beat.threads, "isa": beat.isa, "memory_bytes": beat.memory_bytes, "updated": beat.updated,
        })
    };
    let done = status.state == State::Done;
    json!({
        "state": status.state,
        "done_units": status.done_units(),
        "total_units": status.total_units(),
        "dir": dir.to_string_lossy(),
        "job": status.job,
        "progress": status.fraction,
        "progress_per_second": status.rate,
        "seconds_left": status.seconds_left,
        "estimate": status.estimate.filter(|_| !done),
        "total": status.result.as_ref().map(|count| report::matrices(count, status.shown.invertible).total.to_string()),
        "last_checkpoint": status.last_checkpoint,
        "levels": status.levels.iter().map(level).collect::<Vec<_>>(),
        "workers": status.workers.iter().map(worker).collect::<Vec<_>>(),
    })
}

fn ago(time: f64) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
    format!("{} ago", duration((now - time).max(0.0)))
}

fn text(out: &mut impl Write, status: &Status) -> io::Result<()> {
    let mut row = |label: &str, value: String| writeln!(out, "{label:<11}{}", printable(&value));
    row("job", status.job.to_string())?;
    row("state", status.state.to_string())?;
    row(
        "progress",
        format!(
            "{:.1}%, {} of {} units",
            100.0 * status.fraction,
            status.done_units(),
            status.total_units()
        ),
    )?;
    if let Some(level) = status.current_level() {
        row("level", format!("{}: {} of {} units", level.name, level.done(), level.units))?;
    }
    if let Some(left) = status.seconds_left {
        row("rate", format!("{}, {} left", output::rate(status.rate), duration(left)))?;
    }
    match (&status.result, status.estimate) {
        (Some(count), _) => {
            row("total", grouped(report::matrices(count, status.shown.invertible).total))?
        }
        (None, _) if status.state == State::Done => {
            row("total", "all units are there; `merge` checks and adds them".into())?
        }
        (None, Some(estimate)) => row("estimate", format!("about {estimate:.3e}"))?,
        (None, None) => {}
    }
    if let Some(time) = status.last_checkpoint {
        row("checkpoint", ago(time))?;
    }
    for beat in &status.workers {
        let shard = beat.shard.map(|shard| format!("shard {shard}, ")).unwrap_or_default();
        let detail = match &beat.message {
            Some(message) => format!(": {message}"),
            None if beat.state == State::Running => {
                format!(", {} threads, {}, {}", beat.threads, beat.isa, bytes(beat.memory_bytes))
            }
            None => String::new(),
        };
        row(
            "worker",
            format!(
                "{shard}process {} on {}, {}{detail} (seen {})",
                beat.pid,
                beat.host,
                beat.state,
                ago(beat.updated)
            ),
        )?;
    }
    Ok(())
}
