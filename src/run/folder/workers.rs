//! The files that workers keep about themselves: heartbeats, histories, and the request to stop.

use super::seal::{self, DRAFT_SUFFIX, Draft};
use super::{Folder, SUFFIX, entries};
use crate::Result;
use crate::run::heartbeat::{Heartbeat, SILENCE, now, seconds_since_1970};
use crate::run::history::Diary;
use std::fs;
use std::path::{Path, PathBuf};

pub(super) const HEARTBEATS: &str = "workers";
pub(super) const DIARIES: &str = "history";

/// The diaries that a folder keeps, beside one for each shard.
const MOST_DIARIES: usize = 200;

/// The name of a worker's file, or of its draft, starts with its id and a dot.
fn owner(path: &Path) -> Option<&str> {
    let (id, _) = path.file_name()?.to_str()?.split_once('.')?;
    Some(id)
}

/// Whether a file is named for a worker, whose id ends in its process number and eight hexadecimal digits.
pub(super) fn is_named_for_a_worker(path: &Path) -> bool {
    let parts: Vec<_> = owner(path).unwrap_or_default().split('-').collect();
    let [_, .., pid, random] = parts[..] else { return false };
    pid.parse::<u32>().is_ok() && random.len() == 8 && u32::from_str_radix(random, 16).is_ok()
}

fn modified(metadata: std::io::Result<fs::Metadata>) -> f64 {
    metadata.and_then(|file| file.modified()).map_or(0.0, seconds_since_1970)
}

impl Folder {
    fn heartbeat_file(&self, worker: &str) -> PathBuf {
        self.file(&format!("{HEARTBEATS}/{worker}"))
    }

    /// The readable heartbeats, with the stopped workers marked.
    pub fn heartbeats(&self) -> Vec<Heartbeat> {
        let read = |path: &PathBuf| {
            let sealed = seal::open::<Heartbeat>(path).ok()??;
            Some(sealed.value.judged(modified(sealed.file.metadata())))
        };
        entries(&self.0.join(HEARTBEATS), SUFFIX).iter().filter_map(read).collect()
    }

    pub fn write_heartbeat(&self, beat: &Heartbeat) -> Result<()> {
        Draft::new(self.heartbeat_file(&beat.id), &beat.id)?.replace(beat)
    }

    pub fn diary_files(&self) -> Vec<PathBuf> {
        let mut files = entries(&self.0.join(DIARIES), SUFFIX);
        files.retain(|file| is_named_for_a_worker(file));
        files
    }

    /// `None` if the file cannot be read. No result depends on it.
    pub fn read_diary(file: &Path) -> Option<Diary> {
        seal::read(file).ok()?
    }

    pub fn write_diary(&self, diary: &Diary) -> Result<()> {
        let worker = &diary.worker;
        Draft::new(self.file(&format!("{DIARIES}/{worker}")), worker)?.replace(diary)
    }

    /// Asks the workers with these ids to stop.
    pub fn request_stop(&self, workers: &[&str]) -> Result<()> {
        Draft::new(self.file("stop"), "stop")?.replace(&workers)
    }

    pub fn stop_requested(&self, worker: &str) -> bool {
        let request = seal::read::<Vec<String>>(&self.file("stop"));
        request.is_ok_and(|ids| ids.iter().flatten().any(|id| id == worker))
    }

    /// The files that are being written, or that were when their writers died.
    pub(super) fn drafts(&self) -> Vec<PathBuf> {
        let mut folders = self.level_folders();
        folders.extend([self.0.clone(), self.0.join(HEARTBEATS), self.0.join(DIARIES)]);
        folders.iter().flat_map(|folder| entries(folder, DRAFT_SUFFIX)).collect()
    }

    /// Removes the drafts of the workers that have ended, and of those in `abandoned`. A failure leaves only clutter.
    pub fn remove_dead_drafts(&self, abandoned: &[String]) {
        let drafts = self.drafts();
        let workers = if drafts.is_empty() { Vec::new() } else { self.heartbeats() };
        for draft in drafts {
            let is_dead = match workers.iter().find(|beat| owner(&draft) == Some(&beat.id)) {
                Some(beat) => !beat.is_alive() || abandoned.contains(&beat.id),
                None => now() - modified(draft.metadata()) > SILENCE.as_secs_f64(),
            };
            if is_dead {
                let _ = fs::remove_file(draft);
            }
        }
    }

    /// Removes the heartbeats of the ended workers whose place `successor` takes, and returns them.
    pub fn retire_predecessors(&self, successor: &Heartbeat) -> Vec<Heartbeat> {
        let mut ended = self.heartbeats();
        ended.retain(|beat| !beat.is_alive() && beat.shard == successor.shard);
        for file in entries(&self.0.join(HEARTBEATS), SUFFIX) {
            if ended.iter().any(|beat| owner(&file) == Some(&beat.id)) {
                let _ = fs::remove_file(file);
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
                let _ = fs::remove_file(file);
            }
        }
    }
}
