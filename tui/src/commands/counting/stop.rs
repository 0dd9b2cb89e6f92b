//! `stop`.

use crate::output;
use pivotless::run::Viewer;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Long enough for the slowest heartbeat of a sharded run.
const PATIENCE: Duration = Duration::from_secs(30);

/// Stop a run's workers, on any host; the finished units are kept
#[derive(clap::Args)]
pub struct Args {
    /// The run's folder
    dir: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (mut viewer, start) = (Viewer::new(&self.dir), Instant::now());
        if viewer.request_stop()? == 0 {
            output::note("No worker is running there.");
            return Ok(());
        }
        while let Some(worker) = viewer.status()?.live_workers().next() {
            if start.elapsed() > PATIENCE {
                anyhow::bail!(
                    "process {} on {} has not answered yet; the request stands",
                    worker.pid,
                    worker.host
                );
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        output::note(format_args!(
            "Stopped. `pivotless resume {}` goes on.",
            output::quoted(&self.dir)
        ));
        Ok(())
    }
}
