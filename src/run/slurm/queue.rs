//! The jobs that were submitted for a run, and which of them Slurm still holds.

use crate::run::external_command::{CommandOutput, is_installed, run_with_timeout};
use crate::run::folder::Folder;
use crate::{Error, Result};
use itertools::Itertools;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// How often a viewer asks Slurm. It reads the folder twice a second, which would overload a cluster's controller.
const QUERY_INTERVAL: Duration = Duration::from_secs(20);

/// The states of a job that will do no more, in case `squeue` lists one.
/// `COMPLETING` is not among them: a job that is being requeued has that state, and then starts again.
const ENDED: [&str; 8] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "TIMEOUT",
];

/// A job, or a whole array, that was submitted for a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueuedJob {
    /// Slurm's number for it.
    pub id: u64,
    /// What it does: `level-6`, `top` or `merge`.
    pub stage: String,
    /// The cluster that took it, if `sbatch` named one.
    pub cluster: Option<String>,
}

impl QueuedJob {
    /// A line of the list: the format, the stage, and the answer of `sbatch --parsable`, which is `ID` or `ID;CLUSTER`.
    fn from_line(line: &str) -> Option<Self> {
        let (stage, answer) = line.strip_prefix(Queue::LINE_START)?.trim().split_once(' ')?;
        let mut fields = answer.split(';');
        let id = fields.next()?.parse().ok()?;
        Some(Self { id, stage: stage.into(), cluster: fields.next().map(String::from) })
    }

    /// Whether a line of `squeue` says that this job is pending, running, or may run again.
    fn is_held_by(&self, line: &str) -> bool {
        let words: Vec<_> = line.split_whitespace().collect();
        // The tasks of an array are listed as `12_3` or `12_[4-9]`.
        let id = words.first().and_then(|word| word.split('_').next()?.parse().ok());
        let has_ended = words.get(1).is_some_and(|state| ENDED.contains(state));
        // Slurm uses a number again after a reset, and another job must never be cancelled for ours.
        let is_foreign = words.get(2).is_some_and(|name| !name.starts_with("pivotless"));
        id == Some(self.id) && !has_ended && !is_foreign
    }
}

/// The Slurm jobs of the run in one folder.
pub struct Queue(Folder);

impl Queue {
    /// Starts each line of [`Self::list_file`], and names its format.
    pub const LINE_START: &str = "pivotless-job 1 ";

    /// The queue of the run in `folder`. Nothing is read yet.
    pub fn of(folder: &Path) -> Self {
        Self(Folder(folder.to_owned()))
    }

    /// The place for the script that submits the jobs. Their logs go beside it.
    pub fn script_file(&self) -> PathBuf {
        self.0.slurm_script()
    }

    /// The file to which that script adds a line for each job: [`Self::LINE_START`], the stage, a space, and the
    /// answer of `sbatch --parsable`.
    pub fn list_file(&self) -> PathBuf {
        self.0.slurm_jobs()
    }

    /// Every job that was submitted, whatever has become of it.
    pub fn submitted(&self) -> Vec<QueuedJob> {
        self.read_list().unwrap_or_default()
    }

    fn read_list(&self) -> Result<Vec<QueuedJob>> {
        let file = self.list_file();
        let list = match fs::read(&file) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Vec::new()
            }
            list => list.map_err(Error::io(&file))?,
        };
        Ok(String::from_utf8_lossy(&list).lines().filter_map(QueuedJob::from_line).collect())
    }

    /// Empties the list, once Slurm holds none of its jobs. Their numbers may be given to others in time.
    pub fn forget_submitted(&self) {
        let _ = self.0.delete(&self.list_file());
    }

    /// The jobs that are pending or running. Slurm is asked only if some were submitted. A host without `squeue`, to
    /// which the folder may have been copied, holds none.
    pub fn jobs(&self) -> Result<Vec<QueuedJob>> {
        if is_installed("squeue") { self.confirmed_jobs() } else { Ok(Vec::new()) }
    }

    /// As [`Self::jobs`], but it also fails if some were submitted and this host has no `squeue` to ask.
    #[doc(hidden)]
    pub fn confirmed_jobs(&self) -> Result<Vec<QueuedJob>> {
        let mut held = Vec::new();
        for jobs in by_cluster(&self.read_list()?) {
            let ids = jobs.iter().map(|job| job.id).join(",");
            let mut squeue = slurm_command("squeue", jobs[0]);
            let answer = run_with_timeout(squeue.args([
                "--noheader",
                "--format",
                "%i %T %j",
                "--jobs",
                &ids,
            ]))?;
            check_output("squeue", &answer)?;
            let is_held = |job: &&QueuedJob| answer.output.lines().any(|line| job.is_held_by(line));
            held.extend(jobs.into_iter().filter(is_held).cloned());
        }
        Ok(held)
    }

    /// Cancels jobs. A worker among them gets SIGTERM, and stops in good order.
    pub fn cancel(&self, jobs: &[QueuedJob]) -> Result<()> {
        for jobs in by_cluster(jobs) {
            // The last goes first, or the end of one job would start the merge that waits for it.
            let ids = jobs.iter().rev().map(|job| job.id.to_string());
            check_output(
                "scancel",
                &run_with_timeout(slurm_command("scancel", jobs[0]).args(ids))?,
            )?;
        }
        Ok(())
    }
}

fn by_cluster(jobs: &[QueuedJob]) -> Vec<Vec<&QueuedJob>> {
    let distinct = jobs.iter().unique_by(|job| (job.id, &job.cluster));
    distinct.into_group_map_by(|job| &job.cluster).into_values().collect()
}

/// A command for the cluster of `job`, without the variables by which a user's settings would filter the jobs.
fn slurm_command(program: &str, job: &QueuedJob) -> Command {
    let mut command = Command::new(program);
    let filters = [
        "ACCOUNT",
        "LICENSES",
        "NAME",
        "NAMES",
        "PARTITION",
        "QOS",
        "STATE",
        "STATES",
        "USER",
        "USERS",
        "WCKEY",
    ];
    for setting in filters.into_iter().chain(["FORMAT", "FORMAT2", "INTERACTIVE"]) {
        command.env_remove(format!("{}_{setting}", program.to_uppercase()));
    }
    command.envs(job.cluster.iter().map(|cluster| ("SLURM_CLUSTERS", cluster)));
    command
}

/// Fails unless the program succeeded, or complained only of jobs that have ended. Slurm forgets a job some minutes
/// after its end, and then calls its number invalid.
fn check_output(program: &str, answer: &CommandOutput) -> Result<()> {
    let is_about_an_ended_job = |line: &&str| {
        line.contains("Invalid job id") || line.contains("already completing or completed")
    };
    let (ended, others): (Vec<_>, Vec<_>) = answer.stderr.lines().partition(is_about_an_ended_job);
    let has_other_error = others.iter().any(|line| line.contains("error"));
    if answer.succeeded || (!ended.is_empty() && !has_other_error) {
        return Ok(());
    }
    let reason = others.last().unwrap_or(&"it gave no reason");
    Err(Error::Unavailable(format!("{program} failed: {reason}")))
}

/// Slurm's last answer to a viewer.
#[derive(Default)]
pub(in crate::run) struct QueueWatch {
    submitted: Vec<QueuedJob>,
    held: Vec<u64>,
    /// `None` once Slurm holds none of the jobs, since that answer stands.
    ask_again: Option<Instant>,
}

impl QueueWatch {
    /// The numbers of the jobs that Slurm holds. If it cannot be asked, its last answer stands.
    pub fn jobs(&mut self, folder: &Folder) -> Vec<u64> {
        let queue = Queue(folder.clone());
        let submitted = queue.submitted();
        if submitted != self.submitted || self.ask_again.is_some_and(|due| Instant::now() >= due) {
            self.submitted = submitted;
            let answer = queue.jobs();
            self.ask_again = Some(Instant::now() + QUERY_INTERVAL);
            if let Ok(jobs) = answer {
                self.held = jobs.iter().map(|job| job.id).collect();
                self.ask_again = self.ask_again.filter(|_| !jobs.is_empty());
            }
        }
        self.held.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_is_known_by_its_number_its_state_and_its_name() {
        let job = QueuedJob::from_line("pivotless-job 1 top 12;west").unwrap();
        assert_eq!(job, QueuedJob { id: 12, stage: "top".into(), cluster: Some("west".into()) });
        assert!(job.is_held_by("12_[3-9] PENDING pivotless-top"));
        assert!(job.is_held_by("12_1 COMPLETING pivotless-top"));
        assert!(!job.is_held_by("120 PENDING pivotless-top"));
        assert!(!job.is_held_by("12_1 CANCELLED pivotless-top"));
        assert!(!job.is_held_by("12 RUNNING thesis"));
        assert_eq!(QueuedJob::from_line("pivotless-job 2 top 12"), None);
    }
}
