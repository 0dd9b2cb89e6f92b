//! A run's folder: the names of its files, and how they are read and written. docs/formats.md describes their contents.
//!
//! No lock guards the folder. A unit's file has one name, and its sums are the same whoever computes it, so workers
//! that race waste time but never count a unit twice. `worker.rs` explains the protocol.

mod checked_file;
mod disk_level;
mod manifest;
mod own_files;
mod read_ahead;
mod unit_file;
mod workers;

pub(super) use disk_level::DiskLevel;
pub(super) use manifest::Manifest;
pub use own_files::Removed;
pub(super) use unit_file::{UnitSummary, UnitWriter, merged};

use super::count::Count;
use super::job::Job;
use crate::enumerate::Unit;
use crate::{Error, Result};
use checked_file::TempFile;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const SUFFIX: &str = ".pivotless";

/// The output of detached workers.
pub(super) const LOG: &str = "pivotless.log";

/// Holds the script that submits a run to Slurm, the ids of its jobs, and their logs.
pub(super) const SLURM_FOLDER: &str = "pivotless-slurm";

/// Starts the name of the temporary file that tests whether a folder can be written to.
const PROBE: &str = "probe";

/// Enough for a worker's first heartbeat, its history file and its log.
const PROBE_BYTES: usize = 16 << 10;

#[derive(Clone, Debug)]
pub(super) struct Folder(pub PathBuf);

/// Treats a damaged file as a missing one.
pub(super) fn unless_damaged<T>(read: Result<Option<T>>) -> Result<Option<T>> {
    if matches!(read, Err(Error::Damaged { .. })) { Ok(None) } else { read }
}

/// The entries of a folder whose names end in `suffix`, in order. It is empty if the folder cannot be listed.
fn entries(folder: &Path, suffix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = all
        .filter(|entry| entry.file_name().to_string_lossy().ends_with(suffix))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

/// The number in a name such as `level-3`.
fn number_in(path: &Path, prefix: &str, suffix: &str) -> Option<usize> {
    let digits = path.file_name()?.to_str()?.strip_prefix(prefix)?.strip_suffix(suffix)?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

impl Folder {
    fn file(&self, name: &str) -> PathBuf {
        self.0.join(format!("{name}{SUFFIX}"))
    }

    fn level(&self, level: usize) -> PathBuf {
        self.0.join(format!("level-{level}"))
    }

    pub fn unit(&self, unit: Unit) -> PathBuf {
        self.level(unit.level).join(format!("unit-{:04}{SUFFIX}", unit.index))
    }

    /// The folders that are named like levels. Some may not belong to the run.
    fn level_folders(&self) -> Vec<PathBuf> {
        let mut folders = entries(&self.0, "");
        folders.retain(|folder| number_in(folder, "level-", "").is_some());
        folders
    }

    /// The units of a level that have a file, valid or not.
    ///
    /// An NFS client remembers for up to a minute that a name was missing. Listing the folder makes it ask the server
    /// again, so this must come before any unit is called missing.
    pub fn listed_units(&self, level: usize) -> BTreeSet<usize> {
        // The level's own folder may be just as new.
        drop(fs::read_dir(&self.0));
        let files = entries(&self.level(level), SUFFIX);
        files.iter().filter_map(|file| number_in(file, "unit-", SUFFIX)).collect()
    }

    /// The manifest; if that is damaged or gone, the copy in any valid unit.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        if let Some(manifest) = unless_damaged(checked_file::read(&self.file("run")))? {
            return Ok(Some(manifest));
        }
        for path in self.level_folders().iter().flat_map(|folder| entries(folder, SUFFIX)) {
            if let Some(footer) = unless_damaged(checked_file::read::<unit_file::Footer>(&path))? {
                return Ok(Some(footer.summary.run));
            }
        }
        Ok(None)
    }

    /// Whether there is a manifest, even one that is damaged or of a later format.
    pub fn holds_a_run(&self) -> bool {
        self.file("run").is_file() || (self.0.is_dir() && !matches!(self.manifest(), Ok(None)))
    }

    /// The manifest of a folder that must hold a run.
    pub fn existing(&self) -> Result<Manifest> {
        self.manifest()?.ok_or_else(|| match checked_file::read::<Manifest>(&self.file("run")) {
            Err(error) => error,
            Ok(_) => Error::Input(format!("{} holds no run", self.0.display())),
        })
    }

    /// Returns the folder's manifest, after writing `wanted` if it has none. Fails if the folder holds another job.
    /// The manifest is read back at the end, since another worker may have created it first.
    pub fn open_or_create(
        &self,
        wanted: Manifest,
        owner: &str,
        notify: &dyn Fn(&str),
    ) -> Result<Manifest> {
        let path = self.file("run");
        self.refuse_foreign_files()?;
        let manifest = self.manifest()?.unwrap_or_else(|| wanted.clone());
        self.require_job(&manifest, &wanted.job)?;
        match checked_file::read::<Manifest>(&path) {
            Ok(Some(_)) => {}
            Ok(None) => TempFile::new(path, owner)?.create(&manifest)?,
            Err(error @ Error::Damaged { .. }) => {
                notify(&format!("{error}; writing it again"));
                TempFile::new(path, owner)?.replace(&manifest)?;
            }
            Err(error) => return Err(error),
        }
        let manifest = self.existing()?;
        self.require_job(&manifest, &wanted.job).map(|()| manifest)
    }

    /// Fails unless the manifest is of `job`.
    pub fn require_job(&self, manifest: &Manifest, job: &Job) -> Result<()> {
        if manifest.job == *job {
            return Ok(());
        }
        let folder = self.0.display();
        let differences = manifest.job.differences(job);
        Err(Error::Input(format!(
            "{folder} holds another job: it has {differences}. Choose another folder"
        )))
    }

    /// The summary of a finished unit, or `None` if it has no file.
    pub fn summary(&self, run: &Manifest, unit: Unit) -> Result<Option<UnitSummary>> {
        Ok(unit_file::open(&self.unit(unit), run, unit)?.map(|verified| verified.value.summary))
    }

    /// The error for a unit that has other sums in another folder.
    pub fn disagreement(&self, other: &Self, unit: Unit) -> Error {
        let [one, two] = [self, other].map(|folder| folder.unit(unit));
        Error::Check(format!("{} and {} have different sums", one.display(), two.display()))
    }

    /// The summaries of all units of a level, or `None` if any is missing or damaged.
    pub fn complete_level(&self, run: &Manifest, level: usize) -> Result<Option<Vec<UnitSummary>>> {
        let units = run.levels[level].units;
        if self.listed_units(level).len() < units {
            return Ok(None);
        }
        (0..units).map(|index| unless_damaged(self.summary(run, Unit { level, index }))).collect()
    }

    /// Opens the blocks of a level that has all its units.
    pub fn blocks(&self, run: &Manifest, level: usize) -> Result<DiskLevel> {
        let mut blocks = DiskLevel::default();
        for unit in (0..run.levels[level].units).map(|index| Unit { level, index }) {
            let path = self.unit(unit);
            let verified = unit_file::open(&path, run, unit)?
                .ok_or_else(|| checked_file::damaged(&path, "it has vanished"))?;
            blocks.push(path, verified)?;
        }
        Ok(blocks)
    }

    pub fn unit_writer(&self, unit: Unit, owner: &str) -> Result<UnitWriter> {
        TempFile::new(self.unit(unit), owner).map(UnitWriter::new)
    }

    /// The result of a finished run. A run that has lost a top unit since is not finished, so that the unit is computed again.
    pub fn result(&self, run: &Manifest) -> Result<Option<Count>> {
        let Some(count) = self.stored_result(run)? else { return Ok(None) };
        Ok(self.complete_level(run, run.top())?.map(|_| count))
    }

    /// What the result's file holds, whatever has become of the units.
    pub fn stored_result(&self, run: &Manifest) -> Result<Option<Count>> {
        let stored = checked_file::read::<Count>(&self.file("result"))?;
        let Some(mut count) = stored.filter(|count| *count.job() == run.job) else {
            return Ok(None);
        };
        // Earlier releases left the number of classes out of the result, but their top units have it.
        if count.classes.is_none() && run.job.method.backend().is_some() {
            count.classes = self.complete_level(run, run.top())?.map(|units| merged(&units).items);
        }
        Ok(Some(count))
    }

    /// Stores the result. Fails if the run had finished before with other counts, which somebody may have cited.
    pub fn write_result(&self, count: &Count, owner: &str) -> Result<()> {
        let path = self.file("result");
        let counts = |count: &Count| (count.strongly_nonsingular(), count.invertible());
        if let Some(earlier) = unless_damaged(checked_file::read::<Count>(&path))?
            && earlier.job() == count.job()
            && counts(&earlier) != counts(count)
        {
            return Err(Error::Check(format!(
                "the units no longer add up to the result in {}, so one of the two is wrong; both are kept",
                path.display()
            )));
        }
        TempFile::new(path, owner)?.replace(count)
    }

    /// Fails with the system's reason unless the folder takes a small file. Nothing is left behind.
    pub fn check_writable(&self) -> Result<()> {
        let mut temp_file = TempFile::new(self.0.join(LOG), PROBE)?;
        temp_file.append(&[0; PROBE_BYTES])?;
        temp_file.sync()
    }
}
