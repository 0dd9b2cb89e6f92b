//! Which files of a folder are the run's own: their size, and their removal. A folder may hold anything else too.
//!
//! Every deletion in a run's folder goes through this file, and none follows a link: what a link leads to may be
//! another run's.

use super::checked_file::{self, TEMP_SUFFIX, temp_file_owner};
use super::workers::{HEARTBEAT_FOLDER, HISTORY_FOLDER, worker_of};
use super::{Folder, LOG, Manifest, PROBE, SLURM_FOLDER, entries, unless_damaged};
use crate::enumerate::Unit;
use crate::run::heartbeat::process_in_id;
use crate::{Error, Result};
use serde::de::IgnoredAny;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The owners of temporary files, other than workers.
const OTHER_WRITERS: [&str; 3] = ["export", "stop", PROBE];

/// What [`Viewer::remove`](crate::run::Viewer::remove) did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removed {
    /// The files that were deleted.
    pub files: usize,
    /// Their size.
    pub bytes: u64,
    /// Whether the folder is still there, because it holds other files.
    pub folder_kept: bool,
    /// The links, files and folders that are left in it, by their paths from there.
    pub left: Vec<PathBuf>,
}

/// Whether a file is named as the log of a Slurm job is: `top-12_3.log`, `level-6-12_3.log` or `merge-13.log`.
fn is_job_log(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbers = ["top-", "level-", "merge-"].iter().find_map(|stage| name.strip_prefix(stage));
    let numbers = numbers.and_then(|rest| rest.strip_suffix(".log"));
    numbers.is_some_and(|numbers| numbers.split(['-', '_']).all(|part| part.parse::<u64>().is_ok()))
}

fn size(file: &Path) -> u64 {
    file.symlink_metadata().map_or(0, |metadata| metadata.len())
}

impl Folder {
    /// The log of the detached workers and those of the Slurm jobs, where they exist.
    pub fn logs(&self) -> Vec<PathBuf> {
        let mut logs = entries(&self.0.join(SLURM_FOLDER), ".log");
        logs.retain(|file| is_job_log(file));
        logs.extend(Some(self.0.join(LOG)).filter(|file| file.is_file()));
        logs
    }

    /// The folders that the run has for its levels. Without a manifest none is known.
    fn own_level_folders(&self, run: Option<&Manifest>) -> Vec<PathBuf> {
        (0..run.map_or(0, |run| run.levels.len())).map(|level| self.level(level)).collect()
    }

    /// The units of a level that have a file.
    fn present_units(&self, run: &Manifest, level: usize) -> impl Iterator<Item = Unit> {
        let units = run.levels[level].units;
        let indices = self.listed_units(level).into_iter().filter(move |&index| index < units);
        indices.map(move |index| Unit { level, index })
    }

    /// The files of a level's units, without those that are another run's, or cannot be read to find that out.
    fn own_unit_files(&self, run: &Manifest, level: usize) -> impl Iterator<Item = PathBuf> {
        let is_own = |&unit: &Unit| unless_damaged(self.summary(run, unit)).is_ok();
        self.present_units(run, level).filter(is_own).map(|unit| self.unit(unit))
    }

    /// The files that are being written, or that were when their writers died.
    pub(super) fn temp_files(&self, run: Option<&Manifest>) -> Vec<PathBuf> {
        let mut folders = self.own_level_folders(run);
        folders.extend([
            self.0.clone(),
            self.0.join(HEARTBEAT_FOLDER),
            self.0.join(HISTORY_FOLDER),
        ]);
        let is_writer =
            |owner: &str| process_in_id(owner).is_some() || OTHER_WRITERS.contains(&owner);
        let files = folders.iter().flat_map(|folder| entries(folder, TEMP_SUFFIX));
        files.filter(|file| temp_file_owner(file).is_some_and(is_writer)).collect()
    }

    /// The run's files other than its units. The manifest comes last, so that an interrupted removal can be repeated.
    fn other_own_files(&self, run: Option<&Manifest>) -> Vec<PathBuf> {
        let heartbeats = entries(&self.0.join(HEARTBEAT_FOLDER), "").into_iter();

        let mut files = self.temp_files(run);
        files.extend(heartbeats.filter(|file| worker_of(file).is_some()));
        files.extend(self.history_files());
        files.extend(self.logs());
        files.extend([self.slurm_script(), self.slurm_jobs()]);
        files.extend(["stop", "result", "run"].map(|name| self.file(name)));
        files.retain(|file| file.is_file());
        files
    }

    /// Fails if the folder holds no run, but has a file that a new run would replace or delete as its own.
    pub(super) fn refuse_foreign_files(&self) -> Result<()> {
        let fails_checksum = |file: &PathBuf| {
            matches!(checked_file::read::<IgnoredAny>(file), Err(Error::Damaged { .. }))
        };
        let checked = ["result", "stop"].map(|name| self.file(name)).into_iter();
        let plain = self.logs().into_iter().chain([self.slurm_script(), self.slurm_jobs()]);
        let foreign = checked.filter(fails_checksum).chain(plain).find(|file| size(file) > 0);
        // The manifest is looked for last, since a worker that starts at the same time writes it first.
        match foreign {
            Some(file) if !self.holds_a_run() => Err(Error::Input(format!(
                "{} belongs to no run, and a run needs that name. Move it, or choose another folder",
                file.display()
            ))),
            _ => Ok(()),
        }
    }

    /// The script that submits the run to Slurm.
    pub fn slurm_script(&self) -> PathBuf {
        self.0.join(SLURM_FOLDER).join("submit.sh")
    }

    /// The list of the jobs that the script has submitted.
    pub fn slurm_jobs(&self) -> PathBuf {
        self.0.join(SLURM_FOLDER).join("submitted-jobs")
    }

    /// The size of the run's own files. Workers ask often, so no unit is opened.
    pub fn bytes(&self) -> u64 {
        let run = self.manifest().ok().flatten();
        let mut files = self.other_own_files(run.as_ref());
        if let Some(run) = &run {
            let units = (0..run.levels.len()).flat_map(|level| self.present_units(run, level));
            files.extend(units.map(|unit| self.unit(unit)));
        }
        files.iter().map(|file| size(file)).sum()
    }

    /// Whether a link lies between the run's folder and a file in it.
    pub fn is_behind_a_link(&self, file: &Path) -> bool {
        let folders = file.ancestors().skip(1);
        folders.take_while(|&folder| folder != self.0).any(Path::is_symlink)
    }

    /// Deletes one of the run's files, unless it is a link or lies behind one. Returns whether it was deleted.
    pub fn delete(&self, file: &Path) -> Result<bool> {
        if file.is_symlink() || self.is_behind_a_link(file) {
            return Ok(false);
        }
        match fs::remove_file(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
            removal => removal.map(|()| true).map_err(Error::io(file)),
        }
    }

    /// Removes the levels below the top, which a finished run no longer needs. A failure leaves only clutter.
    pub fn discard_levels(&self, run: &Manifest) {
        for level in 0..run.top() {
            for file in self.own_unit_files(run, level) {
                let _ = self.delete(&file);
            }
            let _ = fs::remove_dir(self.level(level));
        }
    }

    /// Deletes the run's own files, and then each of its folders that is left empty.
    pub fn remove(&self) -> Result<Removed> {
        let run = self.manifest()?;
        let mut files = Vec::new();
        if let Some(run) = &run {
            files.extend((0..run.levels.len()).flat_map(|level| self.own_unit_files(run, level)));
        }
        files.extend(self.other_own_files(run.as_ref()));

        let mut folders = BTreeSet::from_iter(self.own_level_folders(run.as_ref()));
        let mut deleted = 0;
        let mut bytes = 0;
        for file in &files {
            let size = size(file);
            if self.delete(file)? {
                deleted += 1;
                bytes += size;
                folders.extend(file.parent().map(Path::to_owned));
            }
        }
        // The system removes only an empty folder, and takes no link for one.
        for folder in folders.iter().chain([&self.0]) {
            let _ = fs::remove_dir(folder);
        }
        let left = self.leftovers(&folders);
        Ok(Removed { files: deleted, bytes, folder_kept: self.0.exists(), left })
    }

    /// What the folder still holds. Only the run's `own_folders` are looked into.
    fn leftovers(&self, own_folders: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
        let mut left = Vec::new();
        for entry in entries(&self.0, "") {
            let is_own = own_folders.contains(&entry) && !entry.is_symlink();
            let inside = if is_own { entries(&entry, "") } else { Vec::new() };
            left.extend(if inside.is_empty() { vec![entry] } else { inside });
        }
        left.iter().filter_map(|path| Some(path.strip_prefix(&self.0).ok()?.to_owned())).collect()
    }
}
