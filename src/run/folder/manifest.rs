//! The manifest of a run, which fixes the meaning of every unit in its folder.

use super::checked_file;
use crate::Result;
use crate::enumerate::Shard;
use crate::run::job::Job;
use crate::run::options::RequestedValues;
use crate::run::task::{Task, refuse_impossible_levels};
use serde::{Deserialize, Deserializer, Serialize, de};

/// What a run counts, and how it is split into units.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::run) struct Manifest {
    /// The format that the run began in. It fixes what each unit holds, whichever release computes the unit.
    #[serde(default = "first_format")]
    pub format: u32,
    pub job: Job,
    /// There is at least one, and each has a unit.
    #[serde(deserialize_with = "possible_levels")]
    pub levels: Vec<StoredLevel>,
    /// What the user who began the run asked to see.
    pub shown: RequestedValues,
    /// How many shards the run was begun with.
    #[serde(default, deserialize_with = "possible_shards")]
    pub shards: Option<usize>,
}

fn possible_shards<'de, D: Deserializer<'de>>(reader: D) -> Result<Option<usize>, D::Error> {
    let shards = Option::deserialize(reader)?;
    Shard::new(0, shards.unwrap_or(1)).map_err(de::Error::custom)?;
    Ok(shards)
}

/// Manifests of format 1 do not name their format.
fn first_format() -> u32 {
    1
}

fn possible_levels<'de, D: Deserializer<'de>>(reader: D) -> Result<Vec<StoredLevel>, D::Error> {
    let levels = Vec::<StoredLevel>::deserialize(reader)?;
    let sizes = levels.iter().map(|level| (level.units, level.planned_core_seconds));
    refuse_impossible_levels(sizes).map_err(de::Error::custom)?;
    Ok(levels)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::run) struct StoredLevel {
    pub name: String,
    pub units: usize,
    pub planned_core_seconds: f64,
}

impl Manifest {
    pub fn new(task: &Task, shown: RequestedValues, shards: Option<usize>) -> Self {
        let levels = task.plan().levels.into_iter();
        let levels = levels.map(|level| StoredLevel {
            name: level.name,
            units: level.units,
            planned_core_seconds: level.core_seconds,
        });
        Self {
            format: checked_file::VERSION,
            job: task.job().clone(),
            levels: levels.collect(),
            shown,
            shards,
        }
    }

    /// The number of units in each level.
    pub fn unit_counts(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.units).collect()
    }

    /// The planned time of the whole run. It is never zero, so it is safe to divide by.
    pub fn planned_core_seconds(&self) -> f64 {
        let levels = self.levels.iter().map(|level| level.planned_core_seconds);
        levels.sum::<f64>().max(f64::MIN_POSITIVE)
    }

    /// The index of the top level.
    pub fn top(&self) -> usize {
        self.levels.len() - 1
    }

    /// Whether the units split families of flats, as format 1 does by ones. Other jobs have the same units in every format.
    fn splits_families(&self) -> bool {
        self.format == 1 && self.job.has_families()
    }

    /// The task, split into exactly the units of this run.
    pub fn resplit(&self, task: Task) -> Result<Task> {
        Ok(task.with_unit_counts(&self.unit_counts())?.with_split_families(self.splits_families()))
    }

    /// Whether the units of the two runs may be added to each other.
    pub fn same_work(&self, other: &Self) -> bool {
        self.job == other.job
            && self.unit_counts() == other.unit_counts()
            && self.splits_families() == other.splits_families()
    }

    /// Why the two are not [the same work](Self::same_work), in words.
    pub fn differences(&self, wanted: &Self) -> String {
        if self.job != wanted.job {
            return format!("it has {}", self.job.differences(&wanted.job));
        }
        if self.splits_families() != wanted.splits_families() {
            return format!(
                "it began in format {}, not {}, and the two share out the flats differently, \
                 so the shards that are missing must be run in a folder that the run began in, or in a copy of it",
                self.format, wanted.format
            );
        }
        format!(
            "its levels are split into {:?} units, not {:?}",
            self.unit_counts(),
            wanted.unit_counts()
        )
    }
}
