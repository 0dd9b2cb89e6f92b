//! The file of one finished unit: its blocks, a table of their lengths and checksums, and its exact sums.

use super::checked_file::{self, TempFile, VerifiedFile, damaged};
use super::manifest::Manifest;
use crate::enumerate::{Sink, Tally, Unit};
use crate::{Error, Result};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// What a finished unit says of itself. It repeats the manifest, which can be recovered from it.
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
    /// The share of the result that a top unit is expected to hold.
    pub share: Option<f64>,
    /// Empty in an exported unit.
    pub host: String,
    pub isa: String,
    /// The end of its `seconds`, counted from 1970.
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
pub(in crate::run) fn merged<'a>(receipts: impl IntoIterator<Item = &'a UnitSummary>) -> Tally {
    let mut tally = Tally::default();
    receipts.into_iter().for_each(|receipt| tally.merge(&receipt.tally()));
    tally
}

#[derive(Serialize, Deserialize)]
pub(super) struct Footer {
    #[serde(flatten)]
    pub receipt: UnitSummary,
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
    let Some(sealed) = checked_file::open::<Footer>(path)? else { return Ok(None) };
    let Footer { receipt, block_bytes, blocks, .. } = &sealed.value;
    if !receipt.run.same_work(run) {
        // It is sound, and somebody's work, so it is not to be overwritten.
        return Err(Error::Input(format!(
            "{} belongs to another run: {}",
            path.display(),
            receipt.run.differences(run)
        )));
    }
    if (receipt.level, receipt.unit) != (unit.level, unit.index) {
        return Err(damaged(
            path,
            format!("it holds unit {} of level {}", receipt.unit, receipt.level),
        ));
    }
    if blocks.checked_mul(8).and_then(|table| table.checked_add(*block_bytes)) != Some(sealed.data)
    {
        return Err(damaged(path, "its length is wrong"));
    }
    Ok(Some(sealed))
}

/// Takes a unit's blocks as they are made.
pub(in crate::run) struct UnitWriter(Mutex<Written>);

struct Written {
    draft: TempFile,
    /// The length and the checksum of each block so far.
    table: Vec<u8>,
    block_bytes: u64,
}

impl UnitWriter {
    pub(super) fn new(draft: TempFile) -> Self {
        Self(Mutex::new(Written { draft, table: Vec::new(), block_bytes: 0 }))
    }

    pub fn finish(self, receipt: UnitSummary) -> Result<()> {
        let Written { mut draft, table, block_bytes } =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        draft.append(&table)?;
        draft.replace(&Footer {
            receipt,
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
        written.draft.append(&block)?;
        written.table.extend(entry.as_flattened());
        written.block_bytes += u64::from(length);
        Ok(())
    }
}
