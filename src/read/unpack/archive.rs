//! Zip archives, which also hold `.npz`, `.xlsx` and `.ods`.

use super::budget::Budget;
use crate::number::parse::quoted;
use crate::read::refusal::{Refusal, Result};
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};
use std::io::Read;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";

const MAX_MEMBERS: usize = 10_000;

pub(super) struct Archive<'a> {
    zip: ZipSliceArchive<&'a [u8]>,
    members: Vec<Member>,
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
            members.push(Member {
                name,
                place: entry.wayfinder(),
                method: entry.compression_method(),
                has_password: entry.flags().is_encrypted(),
            });
        }
        Ok(Self { zip, members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.iter().map(|member| member.name.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|known| known == name)
    }

    pub fn read(&self, name: &str, budget: &mut Budget) -> Result<Vec<u8>> {
        let member = self.members.iter().find(|member| member.name == name);
        let member = member.ok_or_else(|| damaged(format!("{} is missing", quoted(name))))?;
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

fn damaged(cause: impl std::fmt::Display) -> Refusal {
    Refusal::damaged("zip", cause)
}
