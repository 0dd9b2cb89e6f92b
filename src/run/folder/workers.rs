//! The files that workers keep about themselves: heartbeats, histories, and the request to stop.

use super::checked_file::{self, TempFile, draft_owner};
use super::{Folder, SUFFIX, entries};
use crate::run::heartbeat::{Cause, Heartbeat, SILENCE, now, process_in_id, seconds_since_1970};
use crate::run::history::WorkerHistory;
use crate::{Error, Result};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(super) const HEARTBEATS: &str = "workers";
pub(super) const DIARIES: &str = "history";

/// The diaries that a folder keeps, beside one for each shard.
const MOST_DIARIES: usize = 200;

/// On NFS a file goes stale if it is replaced while it is read, and the next attempt finds the new one.
const READ_ATTEMPTS: usize = 3;

/// The id of the worker that a heartbeat or a diary is named for.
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
        Ok(sealed) => {
            return sealed.map(|sealed| sealed.value.judged(modified(sealed.file.metadata())));
        }
        Err(error) => error,
    };
    let modified = modified(path.metadata());
    // A worker that was thought dead or suspended may have gone on since.
    let still_holds = |beat: &&Heartbeat| matches!(beat.cause, None | Some(Cause::Asked));
    Some(match earlier.iter().find(|beat| beat.id == id).filter(still_holds) {
        Some(beat) => beat.clone().judged(modified),
        None => Heartbeat::unreadable(id, modified, &error),
    })
}

impl Folder {
    fn heartbeat_file(&self, worker: &str) -> PathBuf {
        self.file(&format!("{HEARTBEATS}/{worker}"))
    }

    /// A heartbeat for each worker, readable or not, with the stopped workers marked. `earlier` is the caller's last
    /// reading, if it has one. Fails if the workers cannot be listed, since that does not show that there are none.
    pub fn heartbeats(&self, earlier: &[Heartbeat]) -> Result<Vec<Heartbeat>> {
        let folder = self.0.join(HEARTBEATS);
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

    pub fn write_heartbeat(&self, beat: &Heartbeat) -> Result<()> {
        TempFile::new(self.heartbeat_file(&beat.id), &beat.id)?.replace(beat)
    }

    pub fn diary_files(&self) -> Vec<PathBuf> {
        let mut files = entries(&self.0.join(DIARIES), SUFFIX);
        files.retain(|file| worker_of(file).is_some());
        files
    }

    /// `None` if the file cannot be read. No result depends on it.
    pub fn read_diary(file: &Path) -> Option<WorkerHistory> {
        checked_file::read(file).ok()?
    }

    pub fn write_diary(&self, diary: &WorkerHistory) -> Result<()> {
        let worker = &diary.worker;
        TempFile::new(self.file(&format!("{DIARIES}/{worker}")), worker)?.replace(diary)
    }

    /// Asks the workers with these ids to stop.
    pub fn request_stop(&self, workers: &[&str]) -> Result<()> {
        TempFile::new(self.file("stop"), "stop")?.replace(&workers)
    }

    pub fn stop_requested(&self, worker: &str) -> bool {
        let request = checked_file::read::<Vec<String>>(&self.file("stop"));
        request.is_ok_and(|ids| ids.iter().flatten().any(|id| id == worker))
    }

    /// Removes the drafts of the workers that have ended, and of those in `abandoned`. A failure leaves only clutter.
    pub fn remove_dead_drafts(&self, abandoned: &[String]) {
        let drafts = self.drafts(self.manifest().ok().flatten().as_ref());
        if drafts.is_empty() {
            return;
        }
        let Ok(workers) = self.heartbeats(&[]) else { return };
        for draft in drafts {
            let is_dead = match workers.iter().find(|beat| draft_owner(&draft) == Some(&beat.id)) {
                Some(beat) => !beat.is_alive() || abandoned.contains(&beat.id),
                None => now() - modified(draft.metadata()) > SILENCE.as_secs_f64(),
            };
            if is_dead {
                let _ = self.delete(&draft);
            }
        }
    }

    /// Removes the heartbeats of the ended workers whose place `successor` takes, and returns them.
    pub fn retire_predecessors(&self, successor: &Heartbeat) -> Vec<Heartbeat> {
        let mut ended = self.heartbeats(&[]).unwrap_or_default();
        ended.retain(|beat| !beat.is_alive() && beat.shard == successor.shard);
        for file in entries(&self.0.join(HEARTBEATS), SUFFIX) {
            if ended.iter().any(|beat| worker_of(&file) == Some(&beat.id)) {
                let _ = self.delete(&file);
            }
        }
        ended
    }

    /// Keeps the history bounded, however often workers start: the diaries that cover the least time give way.
    /// That of a worker who is still alive comes back with its next sample.
    pub fn prune_diaries(&self, shards: usize) {
        let mut files = self.diary_files();
        let excess = files.len().saturating_sub(MOST_DIARIES + shards);
        if excess > 0 {
            let seconds =
                |file: &PathBuf| Self::read_diary(file).map_or(0.0, |read| read.seconds());
            files.sort_by_cached_key(|file| seconds(file) as u64);
            for file in &files[..excess] {
                let _ = self.delete(file);
            }
        }
    }
}
