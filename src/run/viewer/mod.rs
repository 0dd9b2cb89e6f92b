//! [`Viewer`]: a run's folder as seen from outside. A viewer computes no unit, so any number may come and go.
//!
//! This file keeps a cache of the folder's files, so that polling stays cheap. `status.rs` derives the run's status
//! and history from that cache, `control.rs` stops and removes a run, and `logs.rs` reads its logs.

mod control;
mod logs;
mod status;

use super::folder::{Folder, Manifest, UnitSummary, unless_damaged};
use super::heartbeat::Heartbeat;
use super::history::WorkerHistory;
use super::slurm::QueueWatch;
use crate::enumerate::Unit;
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Reads a run's folder, again and again if wanted: it remembers the files that it has seen.
pub struct Viewer {
    folder: Folder,
    summaries: BTreeMap<Unit, Cached<UnitSummary>>,
    histories: BTreeMap<PathBuf, Cached<WorkerHistory>>,
    queue: QueueWatch,
    /// The manifest and the heartbeats behind the last status.
    last: Option<(Manifest, Vec<Heartbeat>)>,
}

/// The contents of a file, which is read again only when it has been modified.
struct Cached<T> {
    modified: Option<SystemTime>,
    value: T,
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.modified()).ok()
}

impl Viewer {
    /// A viewer of the run in `folder`. Nothing is read yet.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: Folder(folder.into()),
            summaries: BTreeMap::new(),
            histories: BTreeMap::new(),
            queue: QueueWatch::default(),
            last: None,
        }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder.0
    }

    /// Whether the folder holds a run, or at least a file that claims to be one.
    pub fn holds_a_run(&self) -> bool {
        self.folder.holds_a_run()
    }

    /// The size of the run's own files.
    pub fn disk_bytes(&self) -> u64 {
        self.folder.bytes()
    }

    /// Reads the units whose files have changed. A unit that gives an I/O error keeps its cached summary.
    fn refresh_summaries(&mut self, manifest: &Manifest) -> Result<()> {
        self.summaries.retain(|_, cached| cached.value.run.same_work(manifest));
        for (level, stored) in manifest.levels.iter().enumerate() {
            let mut indices = self.folder.listed_units(level);
            indices.extend(self.summaries_of(level).map(|summary| summary.unit));
            for unit in indices.range(..stored.units).map(|&index| Unit { level, index }) {
                let modified = modified(&self.folder.unit(unit));
                if self.summaries.get(&unit).is_some_and(|cached| cached.modified == modified) {
                    continue;
                }
                match unless_damaged(self.folder.summary(manifest, unit)) {
                    Ok(Some(value)) => {
                        drop(self.summaries.insert(unit, Cached { modified, value }))
                    }
                    Ok(None) => drop(self.summaries.remove(&unit)),
                    Err(Error::Io { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    fn refresh_histories(&mut self) {
        let files = self.folder.history_files();
        self.histories.retain(|file, _| files.binary_search(file).is_ok());
        for file in files {
            let modified = modified(&file);
            if self.histories.get(&file).is_none_or(|cached| cached.modified != modified)
                && let Some(value) = Folder::read_history(&file)
            {
                self.histories.insert(file, Cached { modified, value });
            }
        }
    }

    fn summaries_of(&self, level: usize) -> impl Iterator<Item = &UnitSummary> {
        let units = Unit { level, index: 0 }..Unit { level: level + 1, index: 0 };
        self.summaries.range(units).map(|(_, cached)| &cached.value)
    }
}
