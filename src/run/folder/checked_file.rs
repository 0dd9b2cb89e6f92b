//! The layout that a run's `.pivotless` files share, and how such a file is written atomically.
//!
//! A file holds any data, then a line of JSON, then a checksum line of fixed length:
//! `pivotless <version> <length of the JSON> <CRC-32 of the JSON and of this line up to here>`.
//! A reader starts at the end, so it finds and verifies the JSON without reading the data, and notices a truncated file.
//! The data of a unit has checksums of its own (`unit_file.rs`).

use crate::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The version of the run folder: of these files, of the blocks in them, and of the meaning of a unit.
pub(super) const VERSION: u32 = 2;
const CHECKSUM_LINE_LENGTH: u64 = 35;
const MAX_JSON_BYTES: u64 = 1 << 24;

pub(super) const TEMP_SUFFIX: &str = ".pivotless-draft";

/// The letters and digits between the owner and the suffix in a temporary file's name.
const TEMP_RANDOM_LENGTH: usize = 6;

/// The owner in a file's name, if that has the form which [`TempFile::new`] gives it.
pub(super) fn temp_file_owner(path: &Path) -> Option<&str> {
    let (owner, random) = path.file_name()?.to_str()?.strip_suffix(TEMP_SUFFIX)?.split_once('.')?;
    let is_alphanumeric = random.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (random.len() == TEMP_RANDOM_LENGTH && is_alphanumeric).then_some(owner)
}

fn checksum_line(json: &[u8], version: u32) -> String {
    let start = format!("pivotless {version:04} {:010} ", json.len());
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(json);
    checksum.update(start.as_bytes());
    format!("{start}{:08x}\n", checksum.finalize())
}

pub(super) fn damaged(path: &Path, reason: impl ToString) -> Error {
    Error::Damaged { path: path.to_owned(), reason: reason.to_string() }
}

/// A file whose JSON has been verified.
pub(super) struct VerifiedFile<T> {
    pub value: T,
    pub file: File,
    /// The length of the data before the JSON.
    pub data: u64,
}

/// Opens a file, verifies its checksum line and parses its JSON. Returns `None` if there is no such file.
pub(super) fn open<T: DeserializeOwned>(path: &Path) -> Result<Option<VerifiedFile<T>>> {
    let file = match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        file => file.map_err(Error::io(path))?,
    };
    let length = file.metadata().map_err(Error::io(path))?.len();
    let line_start =
        length.checked_sub(CHECKSUM_LINE_LENGTH).ok_or_else(|| damaged(path, "it is cut short"))?;
    let found = read_at(&file, path, line_start, CHECKSUM_LINE_LENGTH)?;
    let field = |range| str::from_utf8(&found[range]).ok()?.parse::<u32>().ok();
    let malformed = || damaged(path, "its last line is not a checksum line");
    let version = field(10..14).ok_or_else(malformed)?;
    let json_length = field(15..25).ok_or_else(malformed)?;
    let data = line_start
        .checked_sub(json_length.into())
        .filter(|_| u64::from(json_length) <= MAX_JSON_BYTES);
    let data = data.ok_or_else(|| damaged(path, "its length is wrong"))?;
    let json = read_at(&file, path, data, json_length.into())?;
    if checksum_line(&json, version).as_bytes() != found {
        return Err(damaged(path, "its checksum is wrong"));
    }
    if version > VERSION {
        let path = path.display();
        return Err(Error::Input(format!(
            "{path} has format {version}, and this release reads up to {VERSION}: upgrade"
        )));
    }
    let value = serde_json::from_slice(&json).map_err(|error| damaged(path, error))?;
    Ok(Some(VerifiedFile { value, file, data }))
}

/// A file that is JSON alone. `None` if there is no such file.
pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    Ok(open(path)?.map(|verified| verified.value))
}

pub(super) fn read_at(file: &File, path: &Path, offset: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; length as usize];
    fill_from(file, path, offset, &mut bytes)?;
    Ok(bytes)
}

/// Fills all of `bytes` from `offset` on.
pub(super) fn fill_from(file: &File, path: &Path, offset: u64, bytes: &mut [u8]) -> Result<()> {
    file.read_exact_at(bytes, offset).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => damaged(path, "it is cut short"),
        _ => Error::io(path)(error),
    })
}

/// A file that is written under a temporary name and then renamed, so that it appears complete or not at all.
pub(super) struct TempFile {
    file: NamedTempFile,
    path: PathBuf,
    owner: String,
}

impl TempFile {
    /// The temporary name starts with `owner`, so that a dead worker's files can be told from a live one's.
    pub fn new(path: PathBuf, owner: &str) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let prefix = format!("{owner}.");
        let mut builder = tempfile::Builder::new();
        builder.prefix(&prefix).rand_bytes(TEMP_RANDOM_LENGTH).suffix(TEMP_SUFFIX);
        // The umask decides, as for any file: colleagues may want to watch.
        builder.permissions(fs::Permissions::from_mode(0o666));
        let file =
            builder.tempfile_in(folder).map_err(|error| Error::io(folder)(error.kind().into()))?;
        Ok(Self { file, path, owner: owner.into() })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.as_file_mut().write_all(bytes).map_err(Error::io(&self.path))
    }

    /// Appends `value` as JSON and then the checksum line, and syncs the file.
    fn with_footer(mut self, value: &impl Serialize) -> Result<Self> {
        let mut json =
            serde_json::to_vec(value).map_err(|error| Error::io(&self.path)(error.into()))?;
        json.push(b'\n');
        json.extend(checksum_line(&json, VERSION).into_bytes());
        self.append(&json)?;
        self.sync()?;
        Ok(self)
    }

    /// A network file system may report a full disk only here.
    pub fn sync(&self) -> Result<()> {
        self.file.as_file().sync_all().map_err(Error::io(&self.path))
    }

    /// Ends the file with `value`, and renames it over any earlier file.
    pub fn replace(self, value: &impl Serialize) -> Result<()> {
        let Self { file, path, owner } = self.with_footer(value)?;
        match file.persist(&path) {
            Ok(_) => {}
            // Another worker took this one for dead, and deleted its temporary file. We still have that file open, so
            // we store a copy of it.
            Err(failure) if failure.error.kind() == io::ErrorKind::NotFound => {
                let copy = Self::new(path.clone(), &owner)?;
                copy.store_copy_of(failure.file.as_file()).map_err(Error::io(&path))?;
            }
            Err(failure) => return Err(Error::io(&path)(failure.error)),
        }
        sync_folder(&path);
        Ok(())
    }

    fn store_copy_of(mut self, mut source: &File) -> io::Result<()> {
        source.rewind()?;
        io::copy(&mut source, self.file.as_file_mut())?;
        self.file.as_file().sync_all()?;
        self.file.persist(&self.path)?;
        Ok(())
    }

    /// Ends the file with `value`, and gives it its final name unless another worker was first.
    pub fn create(self, value: &impl Serialize) -> Result<()> {
        let Self { file, path, .. } = self.with_footer(value)?;
        match file.persist_noclobber(&path) {
            Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => {
                return Err(Error::io(&path)(failure.error));
            }
            _ => sync_folder(&path),
        }
        Ok(())
    }
}

/// Some network file systems cannot sync a folder. A name lost in a crash costs only its unit.
fn sync_folder(path: &Path) {
    let _ = path.parent().map(|folder| File::open(folder)?.sync_all());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flipped_bit_and_every_truncation_is_damage() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        TempFile::new(path.clone(), "test").unwrap().replace(&[1, 2]).unwrap();
        assert_eq!(read(&path).unwrap(), Some([1, 2]));
        let whole = fs::read(&path).unwrap();
        let flipped = (0..8 * whole.len()).map(|bit| {
            let mut bytes = whole.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            bytes
        });
        for bytes in flipped.chain((0..whole.len()).map(|length| whole[..length].to_vec())) {
            fs::write(&path, bytes).unwrap();
            assert!(matches!(read::<[u8; 2]>(&path), Err(Error::Damaged { .. })));
        }
    }

    #[test]
    fn a_temporary_file_that_was_deleted_under_its_writer_is_stored_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("level/file");
        let mut temp_file = TempFile::new(path.clone(), "test").unwrap();
        temp_file.append(b"before ").unwrap();
        fs::remove_dir_all(folder.path().join("level")).unwrap();
        temp_file.append(b"after ").unwrap();
        temp_file.replace(&7).unwrap();
        assert_eq!(read(&path).unwrap(), Some(7));
        assert!(fs::read(&path).unwrap().starts_with(b"before after 7\n"));
    }

    #[test]
    fn a_later_format_is_refused_and_not_taken_for_damage() {
        let file = NamedTempFile::new().unwrap();
        fs::write(file.path(), format!("1\n{}", checksum_line(b"1\n", VERSION + 1))).unwrap();
        assert!(matches!(read::<u8>(file.path()), Err(Error::Input(_))));
    }
}
