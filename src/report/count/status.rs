//! The status of a run as rows of text and as JSON, and the line that shows the progress of a run in this process.

use super::evidence::Evidence;
use super::result::CountReport;
use crate::Result;
use crate::number::{bytes, duration, grouped, rate};
use crate::run::{Heartbeat, LevelStatus, Run, State, Status, Viewer, now, unit_name};
use itertools::Itertools;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A run's folder, as it was at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StatusReport {
    /// The folder.
    pub folder: PathBuf,
    /// The status of the run in it.
    pub status: Status,
    /// The size of the run's own files.
    pub disk_bytes: u64,
    /// The checks that the run has passed so far, as its workers recorded them.
    pub checks: Vec<String>,
}

impl StatusReport {
    /// Reads the run in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let mut viewer = Viewer::new(folder);
        let status = viewer.status()?;
        let checks = match &status.result {
            Some(count) => count.checks().to_vec(),
            None => viewer.history().checks().map(|event| event.text.clone()).collect(),
        };
        Ok(Self { folder: folder.to_owned(), status, disk_bytes: viewer.disk_bytes(), checks })
    }

    fn result(&self) -> Option<CountReport> {
        self.status.result.clone().map(|count| CountReport::new(count, self.status.shown))
    }

    /// The object that docs/runs.md describes.
    pub fn to_json(&self) -> Value {
        let status = &self.status;
        json!({
            "state": status.state,
            "cause": status.cause,
            "done_units": status.done_units(),
            "total_units": status.total_units(),
            "dir": self.folder.to_string_lossy(),
            "job": status.job,
            "progress": status.fraction,
            "progress_per_second": status.rate,
            "started": status.started,
            "seconds_elapsed": status.seconds_elapsed,
            "seconds_left": status.seconds_left,
            "estimate": status.estimate.filter(|_| status.state != State::Done),
            "total": self.result().map(|report| report.matrices().total.to_string()),
            "classes": status.classes.map(|classes| classes.to_string()),
            "checks": self.checks,
            "checked_now": [],
            "last_checkpoint": status.last_checkpoint,
            "disk_bytes": self.disk_bytes,
            "queued_jobs": status.queued_jobs,
            "levels": status.levels.iter().map(level_object).collect::<Vec<_>>(),
            "workers": status.workers.iter().map(worker_object).collect::<Vec<_>>(),
        })
    }

    /// Labels and values. A value may hold text from the folder, such as a host's name.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let status = &self.status;
        let mut rows = vec![("job", status.job.to_string())];
        rows.push(match status.cause {
            Some(cause) => ("state", format!("{}: {}", status.state, cause.explanation())),
            None => ("state", status.state.to_string()),
        });
        if !status.queued_jobs.is_empty() {
            rows.push(("queued", format!("jobs {}", status.queued_jobs.iter().join(", "))));
        }
        let percent = (1000.0 * status.fraction).floor() / 10.0;
        let units = format!("{} of {} units", status.done_units(), status.total_units());
        rows.push(("progress", format!("{percent:.1}%, {units}")));
        if let Some(level) = status.current_level() {
            rows.push((
                "level",
                format!("{}: {} of {} units", level.name, level.done(), level.units),
            ));
        }
        if let Some(started) = status.started {
            let elapsed = duration(status.seconds_elapsed);
            rows.push(("elapsed", format!("{elapsed} of work, begun {}", ago(started))));
        }
        if let Some(left) = status.seconds_left.filter(|_| status.rate > 0.0) {
            rows.push(("rate", format!("{}, {} left", rate(status.rate), duration(left))));
        }
        if let Some(report) = self.result() {
            rows.push(("total", grouped(report.matrices().total)));
        } else if status.state == State::Done {
            rows.push(("total", "all units are there, but not yet checked and merged".into()));
        } else if let Some(estimate) = status.estimate {
            rows.push(("estimate", format!("about {estimate:.3e}")));
        }
        if let Some(classes) = status.classes {
            let size = status.job.n.saturating_sub(1);
            let extent = if status.state == State::Done { "in all" } else { "so far" };
            rows.push(("classes", format!("{} of size {size} {extent}", grouped(classes))));
        }
        let recorded = match &status.result {
            Some(count) => Evidence::of(count).recorded.pop(),
            None => self.checks.last().cloned(),
        };
        rows.extend(
            recorded.map(|check| ("last check", format!("{check} (recorded by a worker)"))),
        );
        rows.extend(status.last_checkpoint.map(|time| ("checkpoint", ago(time))));
        rows.push(("disk", bytes(self.disk_bytes)));
        for worker in &status.workers {
            rows.push(("worker", worker_line(worker)));
            rows.extend(current_activity(worker, &status.levels).map(|text| ("", text)));
        }
        rows
    }
}

fn level_object(level: &LevelStatus) -> Value {
    json!({
        "name": level.name,
        "done_units": level.done(),
        "total_units": level.units,
        "items": level.items.to_string(),
    })
}

fn worker_object(worker: &Heartbeat) -> Value {
    let unit = worker.unit.map(
        |(level, unit)| json!({ "level": level, "unit": unit, "partner": worker.partner, "progress": worker.unit_fraction }),
    );
    json!({
        "host": worker.host,
        "pid": worker.pid,
        "shard": worker.shard,
        "state": worker.state,
        "cause": worker.cause,
        "message": worker.message,
        "threads": worker.threads,
        "isa": worker.isa,
        "memory_bytes": worker.memory_bytes,
        "in_hand": unit,
        "updated": worker.updated,
    })
}

fn ago(time: f64) -> String {
    format!("{} ago", duration((now() - time).max(0.0)))
}

fn worker_line(worker: &Heartbeat) -> String {
    let shard = worker.shard.map(|shard| format!("shard {shard}, ")).unwrap_or_default();
    let state = match worker.cause {
        None | Some(crate::run::Cause::Asked) => worker.state.to_string(),
        Some(cause) => cause.to_string(),
    };
    let detail = match &worker.message {
        Some(message) => format!(": {message}"),
        None if worker.state == State::Running => {
            let Heartbeat { threads, cores, isa, .. } = worker;
            format!(
                ", {threads} threads ({cores:.1} cores busy), {isa}, {}",
                bytes(worker.memory_bytes)
            )
        }
        None => String::new(),
    };
    format!("{shard}{}, {state}{detail} (seen {})", worker.name(), ago(worker.updated))
}

/// What a running worker is doing.
fn current_activity(worker: &Heartbeat, levels: &[LevelStatus]) -> Option<String> {
    if worker.state != State::Running {
        return None;
    }
    if worker.doing.is_some() && worker.unit_seconds == 0.0 {
        return worker.doing.clone();
    }
    let (level, unit) = worker.unit?;
    let LevelStatus { name, units, .. } = levels.get(level)?;
    let percent = (100.0 * worker.unit_fraction).floor();
    let time = duration(worker.unit_seconds);
    let name = unit_name(name, *units, unit, worker.partner);
    Some(format!("{name}: {percent}% after {time}"))
}

/// What a run in this process is doing, on one line: `flats of rank 6, unit 3 of 8, 9.0%/min, 2 min 10 s left`.
pub fn progress_line(run: &Run) -> String {
    let progress = run.progress();
    let mut parts = Vec::new();
    match progress.unit.zip(progress.level) {
        Some(((unit, _), level)) => {
            parts.push(unit_name(&level.name, level.units, unit.index, progress.partner));
        }
        None => parts.push(progress.doing.unwrap_or_else(|| "starting".into())),
    }
    if let Some(left) = progress.seconds_left.filter(|&left| left > 0.0) {
        parts.push(format!("{}, {} left", rate((1.0 - progress.fraction) / left), duration(left)));
    }
    parts.join(", ")
}
