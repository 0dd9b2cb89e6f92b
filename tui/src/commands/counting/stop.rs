//! `stop`: asks a run's workers to stop, cancels its Slurm jobs, and waits for both.

use super::locate::{self, DefaultRun};
use crate::output::{note, quoted};
use pivotless::Error;
use pivotless::run::slurm::Queue;
use pivotless::run::{Cause, Viewer};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A worker sees the request at its next heartbeat. This is long enough for the slowest heartbeat of a run in shards.
const STOP_TIMEOUT: Duration = Duration::from_secs(30);

/// How often Slurm is asked, once a second, whether the cancelled jobs have left its queue.
const QUEUE_POLLS: usize = 10;

/// Stop a run's workers on any host, and cancel its Slurm jobs; the finished units are kept
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "RUN", help = locate::HELP)]
    dir: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dir = locate::run(self.dir.as_deref(), DefaultRun::Live)?;
        let queue = Queue::of(&dir);
        let jobs = queue.jobs();
        let mut viewer = Viewer::new(&dir);
        let workers = match viewer.request_stop() {
            Err(no_slurm @ Error::Unavailable(_)) => anyhow::bail!(
                "{no_slurm}. The workers are asked to stop, but any jobs that wait in Slurm stay queued"
            ),
            workers => workers?,
        };
        let Ok(jobs) = jobs else {
            // Slurm failed to list the jobs for this message, but did answer the request to stop.
            wait_for_workers(&mut viewer)?;
            wait_for_jobs(&queue);
            note("Stopped, and cancelled any jobs that Slurm held. Submit again to continue.");
            return Ok(());
        };
        if jobs.is_empty() && !queue.submitted().is_empty() {
            note("None of the run's Slurm jobs is visible from this host.");
        }
        if workers == 0 && jobs.is_empty() {
            note("No worker is running there.");
            return Ok(());
        }
        wait_for_workers(&mut viewer)?;
        if jobs.is_empty() {
            note(format_args!("Stopped. `pivotless resume {}` continues the run.", quoted(&dir)));
        } else {
            wait_for_jobs(&queue);
            let ids: Vec<_> = jobs.iter().map(|job| job.id.to_string()).collect();
            let ids = ids.join(", ");
            note(format_args!(
                "Stopped, and cancelled the Slurm jobs {ids}. Submit again to continue."
            ));
        }
        Ok(())
    }
}

/// Waits for the cancelled jobs to leave the queue. Such a job is `COMPLETING` for a while, as is one that is being
/// requeued, and meanwhile `remove` and `--submit` refuse the run.
fn wait_for_jobs(queue: &Queue) {
    for _ in 0..QUEUE_POLLS {
        if !queue.jobs().is_ok_and(|jobs| !jobs.is_empty()) {
            return;
        }
        std::thread::sleep(Duration::from_secs(1));
    }
    note(
        "Slurm is still ending the jobs. `remove` and `slurm --submit` refuse the run until it has.",
    );
}

fn wait_for_workers(viewer: &mut Viewer) -> anyhow::Result<()> {
    let start = Instant::now();
    loop {
        let status = viewer.status()?;
        let Some(worker) = status.live_workers().next() else {
            for worker in
                status.workers.iter().filter(|worker| worker.cause == Some(Cause::Suspended))
            {
                note(format_args!(
                    "The suspended {} will stop when it is continued.",
                    worker.name()
                ));
            }
            return Ok(());
        };
        if start.elapsed() > STOP_TIMEOUT {
            anyhow::bail!("{} has not answered yet; it is still asked to stop", worker.name());
        }
        std::thread::sleep(Duration::from_millis(100));
    }
}
