//! The file of one finished unit: its blocks, a table of their lengths and checksums, and its exact sums.

use super::checked_file::{self, TempFile, VerifiedFile, damaged};
use super::manifest::Manifest;
use crate::enumerate::{Sink, Tally, Unit};
use crate::{Error, Result};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// The sums of a finished unit, and how it was computed. It repeats the manifest, so a lost manifest can be recovered.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::run) struct UnitSummary {
    pub run: Manifest,
    pub level: usize,
    pub unit: usize,
    pub items: u64,
    #[serde(with = "crate::number::as_strings")]
    pub sums: Vec<BigUint>,
    #[serde(with = "crate::number::as_strings")]
    pub invertible: Vec<BigUint>,
    #[serde(with = "crate::number::as_strings")]
    pub weights: Vec<BigUint>,
    /// The fraction of the result that a top unit is expected to hold.
    pub share: Option<f64>,
    /// Empty in an exported unit.
    pub host: String,
    pub isa: String,
    /// When it was finished, in seconds since 1970.
    pub finished: f64,
    pub seconds: f64,
}

impl UnitSummary {
    pub fn tally(&self) -> Tally {
        let Self { items, sums, invertible, weights, .. } = self.clone();
        Tally { items, sums, invertible, weights }
    }
}

/// The tally of some units.
pub(in crate::run) fn merged<'a>(summaries: impl IntoIterator<Item = &'a UnitSummary>) -> Tally {
    let mut tally = Tally::default();
    summaries.into_iter().for_each(|summary| tally.merge(&summary.tally()));
    tally
}

#[derive(Serialize, Deserialize)]
pub(super) struct Footer {
    #[serde(flatten)]
    pub summary: UnitSummary,
    pub block_bytes: u64,
    pub blocks: u64,
    pub table_crc32: u32,
}

/// Opens a unit's file, and makes sure that it is that unit of that run, at its full length.
pub(super) fn open(
    path: &Path,
    run: &Manifest,
    unit: Unit,
) -> Result<Option<VerifiedFile<Footer>>> {
    let Some(verified) = checked_file::open::<Footer>(path)? else { return Ok(None) };
    let Footer { summary, block_bytes, blocks, .. } = &verified.value;
    if !summary.run.same_work(run) {
        // The file is valid work of another run. It is not reported as damaged, since it would then be deleted.
        return Err(Error::Input(format!(
            "{} belongs to another run: {}",
            path.display(),
            summary.run.differences(run)
        )));
    }
    if (summary.level, summary.unit) != (unit.level, unit.index) {
        return Err(damaged(
            path,
            format!("it holds unit {} of level {}", summary.unit, summary.level),
        ));
    }
    let table_bytes = blocks.checked_mul(8);
    let data_bytes = table_bytes.and_then(|table| table.checked_add(*block_bytes));
    if data_bytes != Some(verified.data) {
        return Err(damaged(path, "its length is wrong"));
    }
    Ok(Some(verified))
}

/// Writes a unit's blocks to its temporary file as they are computed.
pub(in crate::run) struct UnitWriter(Mutex<Written>);

struct Written {
    temp_file: TempFile,
    /// The length and the checksum of each block so far.
    table: Vec<u8>,
    block_bytes: u64,
}

impl UnitWriter {
    pub(super) fn new(temp_file: TempFile) -> Self {
        Self(Mutex::new(Written { temp_file, table: Vec::new(), block_bytes: 0 }))
    }

    /// Appends the table of blocks and the summary, and gives the file its final name.
    pub fn finish(self, summary: UnitSummary) -> Result<()> {
        let Written { mut temp_file, table, block_bytes } =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        temp_file.append(&table)?;
        temp_file.replace(&Footer {
            summary,
            block_bytes,
            blocks: table.len() as u64 / 8,
            table_crc32: crc32fast::hash(&table),
        })
    }
}

impl Sink for UnitWriter {
    fn put(&self, block: Vec<u8>) -> Result<()> {
        let length =
            u32::try_from(block.len()).map_err(|_| Error::Check("a block is over 4 GB".into()))?;
        let entry = [length, crc32fast::hash(&block)].map(u32::to_le_bytes);
        let mut written = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        written.temp_file.append(&block)?;
        written.table.extend(entry.as_flattened());
        written.block_bytes += u64::from(length);
        Ok(())
    }
}
