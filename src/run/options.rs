//! The options of one worker: where the run is kept, which shard it computes, and with what resources.

use crate::enumerate::Shard;
use crate::memory::{address_space_left, default_memory};
use crate::simd::Isa;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// Which of a count's values its user asked for. A folder remembers it for those who resume or merge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RequestedValues {
    /// The table by ones, and not only the total.
    pub by_ones: bool,
    /// The invertible matrices, and not the strongly non-singular ones.
    pub invertible: bool,
}

/// The choices of one worker. None of them changes the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The code path.
    pub isa: Isa,
    /// The memory limit, in bytes; by default [`default_memory`].
    pub memory: Option<u64>,
    /// The folder that keeps the run. With none, all stays in memory.
    pub folder: Option<PathBuf>,
    /// Compute only this shard of the last level. Needs a folder.
    pub shard: Option<Shard>,
    /// Stop after this level, counted from 0. Needs a folder.
    pub level: Option<usize>,
    /// Remove the stored levels when the run is finished.
    pub discard_levels: bool,
    /// Start even if the levels are not expected to fit on the disk.
    pub ignore_disk: bool,
    /// What a new folder remembers of the request.
    pub shown: RequestedValues,
}

impl Options {
    /// The whole task, in memory.
    pub fn new(isa: Isa) -> Self {
        Self {
            isa,
            memory: None,
            folder: None,
            shard: None,
            level: None,
            discard_levels: false,
            ignore_disk: false,
            shown: RequestedValues::default(),
        }
    }

    /// The memory limit that would hold if a run began now: [`Self::memory`] or its default, within any limit on address space.
    pub fn memory_cap(&self) -> u64 {
        match self.memory {
            Some(cap) => cap.min(address_space_left()),
            None => default_memory(),
        }
    }
}
