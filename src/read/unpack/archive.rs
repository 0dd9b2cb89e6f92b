//! Zip archives, which also hold `.npz`, `.xlsx` and `.ods`.

use super::budget::Budget;
use crate::number::parse::quoted;
use crate::read::{Refusal, Result};
use flate2::bufread::DeflateDecoder;
use itertools::Itertools;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::collections::HashMap;
use std::io::Read;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

const MAX_MEMBERS: usize = 10_000;

pub(super) struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    members: Vec<Member>,
    /// The indices of the members under each [`normal`] name.
    parts: HashMap<String, Vec<usize>>,
}

struct Member {
    name: String,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    has_password: bool,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::from_slice(bytes).map_err(damaged)?;
        let mut members = vec![];
        let mut entries = zip.entries();
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            // macOS adds files of its own to each archive.
            if entry.is_dir() || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store") {
                continue;
            }
            if members.len() == MAX_MEMBERS {
                return Err(Refusal::new("the zip archive is past the limit of 10,000 files"));
            }
            let (place, method) = (entry.wayfinder(), entry.compression_method());
            let has_password = entry.flags().is_encrypted();
            members.push(Member { name, place, method, has_password });
        }
        let parts = members.iter().map(|member| normal(&member.name)).zip(0..).into_group_map();
        Ok(Self { zip, members, parts })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.name.as_str())
    }

    pub fn has_part(&self, path: &str) -> bool {
        self.parts.contains_key(&normal(path))
    }

    /// The part of a workbook at `path`.
    pub fn read_part(&self, path: &str, budget: &mut Budget) -> Result<Vec<u8>> {
        match self.parts.get(&normal(path)).map(Vec::as_slice) {
            Some(&[index]) => self.read(index, budget),
            Some(_) => Err(damaged(format!("it holds {} twice", quoted(path)))),
            None => Err(damaged(format!("{} is missing", quoted(path)))),
        }
    }

    /// The member at this index of [`Self::names`]. Two members may have the same name.
    pub fn read(&self, index: usize, budget: &mut Budget) -> Result<Vec<u8>> {
        let member = &self.members[index];
        let entry = self.zip.get_entry(member.place).map_err(damaged)?;
        let refuse = |cause| Refusal::new(format!("the zip archive {cause}; unpack it first"));
        let content: Box<dyn Read> = match member.method {
            _ if member.has_password => return Err(refuse("has a password")),
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
            _ => return Err(refuse("is not compressed with Deflate")),
        };
        budget.read(entry.verifying_reader(content), "zip")
    }
}

/// A spreadsheet finds the parts of a workbook whatever their letter case, and whichever slash their paths have.
fn normal(path: &str) -> String {
    let mut steps = path.split(['/', '\\']).filter(|step| !matches!(*step, "" | "."));
    steps.join("/").to_lowercase().replace("xl/../", "")
}

fn damaged(cause: impl std::fmt::Display) -> Refusal {
    Refusal::damaged("zip", cause)
}
