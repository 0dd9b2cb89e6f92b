//! A run's folder; docs/formats.md describes its files.
//!
//! No lock guards it. A unit's file has one name, and its sums are the same whoever makes it, so workers that race
//! waste time and can never count twice. Only names that end in `.pivotless` or `.pivotless-draft` are touched.

mod heartbeat;
mod seal;
mod unit_file;

pub(super) use heartbeat::now;
pub use heartbeat::{Heartbeat, State};
pub(super) use unit_file::{DiskLevel, Receipt, UnitWriter, merged};

use super::{Count, Job, Method, Shown, Task};
use crate::enumerate::Unit;
use crate::{Error, Result};
use seal::{DRAFT_SUFFIX, Draft};
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::{Path, PathBuf};

const SUFFIX: &str = ".pivotless";

/// What a run is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// The format that the run began in. It fixes what each unit holds, whichever release makes the unit.
    #[serde(default = "first_format")]
    pub format: u32,
    pub job: Job,
    pub levels: Vec<StoredLevel>,
    /// How the command that began the run wanted its result, and how many shards it meant to have.
    pub shown: Shown,
    pub shards: Option<usize>,
}

/// Manifests of format 1 do not name their format.
fn first_format() -> u32 {
    1
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct StoredLevel {
    pub name: String,
    pub units: usize,
    pub planned_core_seconds: f64,
}

impl Manifest {
    pub fn new(task: &Task, shown: Shown, shards: Option<usize>) -> Self {
        let levels = task.plan().levels.into_iter();
        let levels = levels.map(|level| StoredLevel {
            name: level.name,
            units: level.units,
            planned_core_seconds: level.core_seconds,
        });
        Self {
            format: seal::VERSION,
            job: task.job().clone(),
            levels: levels.collect(),
            shown,
            shards,
        }
    }

    pub fn cut(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.units).collect()
    }

    /// Whether the units split families of flats, as format 1 does by ones. Other jobs have the same units in every format.
    fn splits_families(&self) -> bool {
        self.format == 1 && self.job.by_ones && self.job.method == Method::Flats
    }

    /// The task with the very units of this run.
    pub fn recut(&self, task: Task) -> Result<Task> {
        Ok(task.with_cut(&self.cut())?.with_split_families(self.splits_families()))
    }

    /// Whether the units of the two runs may be added to each other.
    pub fn same_work(&self, other: &Self) -> bool {
        self.job == other.job
            && self.cut() == other.cut()
            && self.splits_families() == other.splits_families()
    }

    pub fn differences(&self, wanted: &Self) -> String {
        if self.job != wanted.job {
            return format!("it has {}", self.job.differences(&wanted.job));
        }
        if self.splits_families() != wanted.splits_families() {
            return format!(
                "it began in format {}, not {}, and the two share out the flats differently",
                self.format, wanted.format
            );
        }
        format!("its levels are cut into {:?} units, not {:?}", self.cut(), wanted.cut())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Folder(pub PathBuf);

/// A damaged file is as good as none.
pub(super) fn unless_damaged<T>(read: Result<Option<T>>) -> Result<Option<T>> {
    if matches!(read, Err(Error::Damaged { .. })) { Ok(None) } else { read }
}

/// The entries of a folder whose names end in `suffix`, in order. None if it cannot be listed.
fn entries(folder: &Path, suffix: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = all
        .filter(|entry| entry.file_name().to_string_lossy().ends_with(suffix))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

impl Folder {
    /// More than any job has.
    const LEVELS: usize = 12;

    fn file(&self, name: &str) -> PathBuf {
        self.0.join(format!("{name}{SUFFIX}"))
    }

    fn level(&self, level: usize) -> PathBuf {
        self.0.join(format!("level-{level}"))
    }

    pub fn unit(&self, unit: Unit) -> PathBuf {
        self.level(unit.level).join(format!("unit-{:04}{SUFFIX}", unit.index))
    }

    /// The manifest; if that is damaged or gone, the copy in any sound unit.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        if let Some(manifest) = unless_damaged(seal::read(&self.file("run")))? {
            return Ok(Some(manifest));
        }
        for path in (0..Self::LEVELS).flat_map(|level| entries(&self.level(level), SUFFIX)) {
            if let Some(footer) = unless_damaged(seal::read::<unit_file::Footer>(&path))? {
                return Ok(Some(footer.receipt.run));
            }
        }
        Ok(None)
    }

    /// The manifest of a folder that must hold a run.
    pub fn existing(&self) -> Result<Manifest> {
        let manifest = self.manifest()?.filter(|manifest| !manifest.levels.is_empty());
        manifest.ok_or_else(|| match seal::read::<Manifest>(&self.file("run")) {
            Err(error) => error,
            Ok(_) => Error::Input(format!(
                "{} holds no run; `pivotless count N --dir` starts one",
                self.0.display()
            )),
        })
    }

    /// Makes the folder hold `wanted`'s job, and returns its manifest: an earlier run's, if there is one.
    pub fn adopt(&self, wanted: Manifest, owner: &str, notify: &dyn Fn(&str)) -> Result<Manifest> {
        let path = self.file("run");
        let manifest = self.manifest()?.unwrap_or_else(|| wanted.clone());
        self.demand(&manifest, &wanted.job)?;
        match seal::read::<Manifest>(&path) {
            Ok(Some(_)) => {}
            Ok(None) => Draft::new(path, owner)?.create(&manifest)?,
            Err(error @ Error::Damaged { .. }) => {
                notify(&format!("{error}; writing it again"));
                Draft::new(path, owner)?.replace(&manifest)?;
            }
            Err(error) => return Err(error),
        }
        let manifest = self.existing()?;
        self.demand(&manifest, &wanted.job).map(|()| manifest)
    }

    pub fn demand(&self, manifest: &Manifest, job: &Job) -> Result<()> {
        if manifest.job == *job {
            return Ok(());
        }
        let (folder, differences) = (self.0.display(), manifest.job.differences(job));
        Err(Error::Input(format!(
            "{folder} holds another job: it has {differences}. Choose another folder"
        )))
    }

    pub fn receipt(&self, run: &Manifest, unit: Unit) -> Result<Option<Receipt>> {
        Ok(unit_file::open(&self.unit(unit), run, unit)?.map(|sealed| sealed.value.receipt))
    }

    /// The receipts of a level that has all its units.
    pub fn whole_level(&self, run: &Manifest, level: usize) -> Result<Option<Vec<Receipt>>> {
        (0..run.levels[level].units)
            .map(|index| unless_damaged(self.receipt(run, Unit { level, index })))
            .collect()
    }

    /// Opens the blocks of a level that has all its units.
    pub fn blocks(&self, run: &Manifest, level: usize) -> Result<DiskLevel> {
        let mut blocks = DiskLevel::default();
        for unit in (0..run.levels[level].units).map(|index| Unit { level, index }) {
            let path = self.unit(unit);
            let sealed = unit_file::open(&path, run, unit)?
                .ok_or_else(|| seal::damaged(&path, "it has vanished"))?;
            blocks.push(path, sealed)?;
        }
        Ok(blocks)
    }

    pub fn unit_writer(&self, unit: Unit, owner: &str) -> Result<UnitWriter> {
        Draft::new(self.unit(unit), owner).map(UnitWriter::new)
    }

    pub fn result(&self, run: &Manifest) -> Result<Option<Count>> {
        Ok(seal::read::<Count>(&self.file("result"))?.filter(|count| *count.job() == run.job))
    }

    pub fn write_result(&self, count: &Count, owner: &str) -> Result<()> {
        Draft::new(self.file("result"), owner)?.replace(count)
    }

    /// The readable heartbeats, with the dead workers marked.
    pub fn heartbeats(&self) -> Vec<Heartbeat> {
        let read = |path: &PathBuf| {
            let sealed = seal::open::<Heartbeat>(path).ok()??;
            Some(
                sealed.value.judged(
                    sealed
                        .file
                        .metadata()
                        .and_then(|file| file.modified())
                        .map_or(0.0, heartbeat::seconds_since_1970),
                ),
            )
        };
        entries(&self.0.join("workers"), SUFFIX).iter().filter_map(read).collect()
    }

    pub fn write_heartbeat(&self, beat: &Heartbeat) -> Result<()> {
        Draft::new(self.file(&format!("workers/{}", beat.id)), &beat.id)?.replace(beat)
    }

    /// Asks the workers with these names to stop.
    pub fn request_stop(&self, workers: &[&str]) -> Result<()> {
        Draft::new(self.file("stop"), "stop")?.replace(&workers)
    }

    pub fn stop_requested(&self, worker: &str) -> bool {
        seal::read::<Vec<String>>(&self.file("stop"))
            .is_ok_and(|names| names.iter().flatten().any(|name| name == worker))
    }

    /// Removes what ended workers left: their drafts, and the heartbeats that `successor` takes the place of.
    /// A failure leaves only clutter.
    pub fn tidy(&self, successor: &Heartbeat) {
        let ended: Vec<_> =
            self.heartbeats().into_iter().filter(|beat| beat.state != State::Running).collect();
        let folders = (0..Self::LEVELS)
            .map(|level| self.level(level))
            .chain([self.0.clone(), self.0.join("workers")]);
        let owned_by = |path: &Path, id: &str| {
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(&format!("{id}.")))
        };
        for draft in folders.flat_map(|folder| entries(&folder, DRAFT_SUFFIX)) {
            if ended.iter().any(|beat| owned_by(&draft, &beat.id)) {
                let _ = fs::remove_file(draft);
            }
        }
        for path in entries(&self.0.join("workers"), SUFFIX) {
            if ended.iter().any(|beat| beat.shard == successor.shard && owned_by(&path, &beat.id)) {
                let _ = fs::remove_file(path);
            }
        }
    }

    /// Removes the levels below the top, which a finished run no longer needs.
    pub fn discard_levels(&self, run: &Manifest) {
        for level in 0..run.levels.len() - 1 {
            for index in 0..run.levels[level].units {
                let _ = fs::remove_file(self.unit(Unit { level, index }));
            }
            let _ = fs::remove_dir(self.level(level));
        }
    }
}
