//! Shards, which divide the units of a level, or a list of classes, between processes.

use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// Shard I of M, which is written `I/M`, with I from 0. In a run it takes the units whose number is I modulo M.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The most shards of a run.
    pub const MOST: usize = 10_000;

    /// The one shard that takes everything.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Shard `index` of `count`.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        if !(1..=Self::MOST).contains(&count) {
            return Err(Error::Input(format!(
                "{count} shards are out of range: use 1 to {}",
                Self::MOST
            )));
        }
        if index >= count {
            return Err(Error::Input(format!(
                "there is no shard {index} of {count}: they go from 0 to {}",
                count - 1
            )));
        }
        Ok(Self { index, count })
    }

    /// The number I of this shard, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number M of shards.
    pub fn count(self) -> usize {
        self.count
    }

    /// The indices of this shard's units, in a level that has `units` units.
    pub(crate) fn units(self, units: usize) -> impl Iterator<Item = usize> {
        (self.index..units).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text
            .split_once('/')
            .and_then(|(i, m)| Some((i.trim().parse().ok()?, m.trim().parse().ok()?)));
        let (index, count) = numbers
            .ok_or_else(|| Error::Input(format!("{text:?} is no shard: write I/M, such as 0/4")))?;
        Self::new(index, count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
