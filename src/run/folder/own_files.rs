//! Which files of a folder are the run's own: their size, and their removal. A folder may hold anything else too.

use super::workers::{HEARTBEATS, is_named_for_a_worker};
use super::{Folder, LOG, SLURM_FOLDER, SUFFIX, entries, number_in};
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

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

    /// The manifest comes last, so that a removal that is cut short can be repeated.
    fn own_files(&self) -> Vec<PathBuf> {
        let levels = self.level_folders();
        let units = levels.iter().flat_map(|level| entries(level, SUFFIX));
        let heartbeats = entries(&self.0.join(HEARTBEATS), SUFFIX).into_iter();

        let mut files = self.drafts();
        files.extend(units.filter(|file| number_in(file, "unit-", SUFFIX).is_some()));
        files.extend(heartbeats.filter(|file| is_named_for_a_worker(file)));
        files.extend(self.diary_files());
        files.extend(self.logs());
        files.extend([self.slurm_script(), self.slurm_jobs()]);
        files.extend(["stop", "result", "run"].map(|name| self.file(name)));
        files.retain(|file| file.is_file());
        files
    }

    /// The script that submits the run to Slurm.
    pub fn slurm_script(&self) -> PathBuf {
        self.0.join(SLURM_FOLDER).join("submit.sh")
    }

    /// The list of the jobs that the script has submitted.
    pub fn slurm_jobs(&self) -> PathBuf {
        self.0.join(SLURM_FOLDER).join("submitted-jobs")
    }

    /// The size of the run's own files.
    pub fn bytes(&self) -> u64 {
        self.own_files().iter().map(|file| size(file)).sum()
    }

    /// Deletes the run's own files, and then each of its folders that is left empty.
    pub fn remove(&self) -> Result<Removed> {
        let files = self.own_files();
        let mut bytes = 0;
        for file in &files {
            bytes += size(file);
            match fs::remove_file(file) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                removal => removal.map_err(Error::io(file))?,
            }
        }
        let emptied: BTreeSet<_> = files.iter().filter_map(|file| file.parent()).collect();
        for folder in self.level_folders().iter().map(PathBuf::as_path).chain(emptied) {
            let _ = fs::remove_dir(folder);
        }
        let _ = fs::remove_dir(&self.0);
        Ok(Removed { files: files.len(), bytes, folder_kept: self.0.exists() })
    }
}
