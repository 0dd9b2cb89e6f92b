//! The files that workers keep about themselves: heartbeats, histories, and the request to stop.

use super::checked_file::{self, TempFile, temp_file_owner};
use super::{Folder, SUFFIX, entries};
use crate::run::heartbeat::{Cause, Heartbeat, SILENCE, now, process_in_id, seconds_since_1970};
use crate::run::history::WorkerHistory;
use crate::{Error, Result};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(super) const HEARTBEAT_FOLDER: &str = "workers";
pub(super) const HISTORY_FOLDER: &str = "history";

/// The number of history files that a folder keeps, in addition to one for each shard.
const MAX_HISTORY_FILES: usize = 200;

/// On NFS a file goes stale if it is replaced while it is read, and the next attempt finds the new one.
const READ_ATTEMPTS: usize = 3;

/// The id of the worker that a heartbeat or a history file is named for.
pub(super) fn worker_of(path: &Path) -> Option<&str> {
    let id = path.file_name()?.to_str()?.strip_suffix(SUFFIX)?;
    process_in_id(id).map(|_| id)
}

/// A file of unknown age counts as new, so that nobody is taken for dead on no evidence.
fn modified(metadata: io::Result<fs::Metadata>) -> f64 {
    metadata.and_then(|file| file.modified()).map_or_else(|_| now(), seconds_since_1970)
}

/// `None` if the file is gone, or is no worker's. Where it cannot be read, the worker's `earlier` heartbeat stands in.
fn read_heartbeat(path: &Path, earlier: &[Heartbeat]) -> Option<Heartbeat> {
    let id = worker_of(path)?;
    let mut read = checked_file::open::<Heartbeat>(path);
    for _ in 1..READ_ATTEMPTS {
        if matches!(read, Err(Error::Io { .. })) {
            read = checked_file::open(path);
        }
    }
    let error = match read {
        Ok(verified) => {
            return verified
                .map(|verified| verified.value.judged(modified(verified.file.metadata())));
        }
        Err(error) => error,
    };
    let modified = modified(path.metadata());
    // A worker that was thought dead or suspended may have gone on since.
    let still_holds = |heartbeat: &&Heartbeat| matches!(heartbeat.cause, None | Some(Cause::Asked));
    Some(match earlier.iter().find(|heartbeat| heartbeat.id == id).filter(still_holds) {
        Some(heartbeat) => heartbeat.clone().judged(modified),
        None => Heartbeat::unreadable(id, modified, &error),
    })
}

impl Folder {
    fn heartbeat_file(&self, worker: &str) -> PathBuf {
        self.file(&format!("{HEARTBEAT_FOLDER}/{worker}"))
    }

    /// A heartbeat for each worker, readable or not, with the stopped workers marked. `earlier` is what the caller's
    /// last call returned, if anything. Fails if the workers cannot be listed, since that does not show that there are
    /// none.
    pub fn heartbeats(&self, earlier: &[Heartbeat]) -> Result<Vec<Heartbeat>> {
        let folder = self.0.join(HEARTBEAT_FOLDER);
        let listing = fs::read_dir(&folder).and_then(|listing| {
            listing.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
        });
        let mut files = match listing {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                Vec::new()
            }
            listing => listing.map_err(Error::io(&folder))?,
        };
        files.sort();
        Ok(files.iter().filter_map(|file| read_heartbeat(file, earlier)).collect())
    }

    pub fn write_heartbeat(&self, heartbeat: &Heartbeat) -> Result<()> {
        TempFile::new(self.heartbeat_file(&heartbeat.id), &heartbeat.id)?.replace(heartbeat)
    }

    pub fn history_files(&self) -> Vec<PathBuf> {
        let mut files = entries(&self.0.join(HISTORY_FOLDER), SUFFIX);
        files.retain(|file| worker_of(file).is_some());
        files
    }

    /// `None` if the file cannot be read. No result depends on it.
    pub fn read_history(file: &Path) -> Option<WorkerHistory> {
        checked_file::read(file).ok()?
    }

    pub fn write_history(&self, history: &WorkerHistory) -> Result<()> {
        let worker = &history.worker;
        TempFile::new(self.file(&format!("{HISTORY_FOLDER}/{worker}")), worker)?.replace(history)
    }

    /// Asks the workers with these ids to stop.
    pub fn request_stop(&self, workers: &[&str]) -> Result<()> {
        TempFile::new(self.file("stop"), "stop")?.replace(&workers)
    }

    pub fn stop_requested(&self, worker: &str) -> bool {
        let request = checked_file::read::<Vec<String>>(&self.file("stop"));
        request.is_ok_and(|ids| ids.iter().flatten().any(|id| id == worker))
    }

    /// Removes the temporary files of the workers that have ended, and of those in `abandoned`. A failure leaves only clutter.
    pub fn remove_abandoned_files(&self, abandoned: &[String]) {
        let temp_files = self.temp_files(self.manifest().ok().flatten().as_ref());
        if temp_files.is_empty() {
            return;
        }
        let Ok(workers) = self.heartbeats(&[]) else { return };
        for temp_file in temp_files {
            let is_dead = match workers
                .iter()
                .find(|heartbeat| temp_file_owner(&temp_file) == Some(&heartbeat.id))
            {
                Some(heartbeat) => !heartbeat.is_alive() || abandoned.contains(&heartbeat.id),
                None => now() - modified(temp_file.metadata()) > SILENCE.as_secs_f64(),
            };
            if is_dead {
                let _ = self.delete(&temp_file);
            }
        }
    }

    /// Removes the heartbeats of the ended workers whose place `successor` takes, and returns them.
    pub fn retire_predecessors(&self, successor: &Heartbeat) -> Vec<Heartbeat> {
        let mut ended = self.heartbeats(&[]).unwrap_or_default();
        ended.retain(|heartbeat| !heartbeat.is_alive() && heartbeat.shard == successor.shard);
        for file in entries(&self.0.join(HEARTBEAT_FOLDER), SUFFIX) {
            if ended.iter().any(|heartbeat| worker_of(&file) == Some(&heartbeat.id)) {
                let _ = self.delete(&file);
            }
        }
        ended
    }

    /// Keeps the history bounded, however often workers start: the files that cover the least time are deleted.
    /// A worker that is still alive writes its file again with its next sample.
    pub fn prune_histories(&self, shards: usize) {
        let mut files = self.history_files();
        let excess = files.len().saturating_sub(MAX_HISTORY_FILES + shards);
        if excess > 0 {
            let seconds =
                |file: &PathBuf| Self::read_history(file).map_or(0.0, |read| read.seconds());
            files.sort_by_cached_key(|file| seconds(file) as u64);
            for file in &files[..excess] {
                let _ = self.delete(file);
            }
        }
    }
}
