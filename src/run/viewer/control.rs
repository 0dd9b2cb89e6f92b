//! What a viewer can do to a run: test that its folder is writable, ask its workers to stop, and remove it.

use super::Viewer;
use crate::run::folder::Removed;
use crate::run::slurm::{Queue, QueueWatch};
use crate::{Error, Result};

impl Viewer {
    /// Fails with the system's reason if the folder takes no more, as on a full disk, where a log could not tell.
    #[doc(hidden)]
    pub fn check_writable(&self) -> Result<()> {
        self.folder.check_writable()
    }

    /// Asks every live worker to stop, on whichever host, and cancels the run's jobs in Slurm.
    /// Each worker stops at its next heartbeat, even if Slurm fails to answer. Returns the number of workers.
    pub fn request_stop(&mut self) -> Result<usize> {
        let status = self.status()?;
        let alive = status.workers.iter().filter(|worker| worker.is_alive());
        let ids: Vec<_> = alive.map(|worker| worker.id.as_str()).collect();
        if !ids.is_empty() {
            self.folder.request_stop(&ids)?;
        }
        let queue = Queue::of(self.folder());
        self.queue = QueueWatch::default();
        queue.cancel(&queue.jobs()?)?;
        Ok(ids.len())
    }

    /// Deletes the run's own files and no others, and the folder if that leaves it empty. It follows no link in the
    /// folder. Refuses a run that is live, or may be.
    pub fn remove(&mut self) -> Result<Removed> {
        if !self.holds_a_run() {
            self.folder.existing()?;
        }
        // The files of a later format may have other names, so such a run is refused here.
        self.folder.manifest()?;
        let folder = self.folder().display();
        if let Some(worker) = self.folder.heartbeats(&[])?.iter().find(|worker| worker.is_alive()) {
            let name = worker.name();
            let remark =
                worker.message.as_ref().map(|text| format!(" ({text})")).unwrap_or_default();
            return Err(Error::Unavailable(format!(
                "{folder} is live: {name} is running there{remark}"
            )));
        }
        let unknown = |error| Error::Unavailable(format!("{folder} may have jobs queued: {error}"));
        if let Some(job) = Queue::of(self.folder()).jobs().map_err(unknown)?.first() {
            let id = job.id;
            return Err(Error::Unavailable(format!("{folder} is live: Slurm holds its job {id}")));
        }
        self.folder.remove()
    }
}
