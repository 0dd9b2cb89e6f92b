//! A run folder with one changed file is watched, merged and resumed without a panic.
//!
//! An input is a patch to a sound file. The file is then sealed again, or its checksum would hide the parsers.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::Monitor;
use pivotless::run::{Merge, Options, Run, Shard, Task, Viewer};
use pivotless::simd::Isa;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// A seal is `pivotless <version> <length of the JSON> <CRC-32>` and a line end.
const SEAL_LENGTH: usize = 35;
const SEAL_UP_TO_LENGTH: usize = 15;
const SEAL_JSON_LENGTH: Range<usize> = 15..25;

/// The files of a half-finished run, by their paths within its folder.
static SOUND: LazyLock<Vec<(PathBuf, Vec<u8>)>> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    execute(folder.path(), Some(Shard::new(0, 2).unwrap())).unwrap();
    let mut paths = files(folder.path());
    paths.sort();
    let entry =
        |path: &PathBuf| (path.strip_prefix(&folder).unwrap().into(), fs::read(path).unwrap());
    paths.iter().map(entry).collect()
});

fn task() -> Task {
    Task::by_ones(5).unwrap().with_buckets(2).unwrap()
}

fn execute(folder: &Path, shard: Option<Shard>) -> pivotless::Result<()> {
    let mut options = Options::new(Isa::PORTABLE);
    options.folder = Some(folder.into());
    options.shard = shard;
    Run::new(task(), options, &|_| ())?.execute(&Monitor::new(), &|_| ()).map(drop)
}

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "pivotless") => vec![path.into()],
        Err(_) => vec![],
    }
}

/// `file` with up to `removed` bytes at `place` replaced by `inserted`, under a valid seal.
fn patched(file: &[u8], place: usize, removed: usize, inserted: &[u8]) -> Vec<u8> {
    let (body, seal) = file.split_at(file.len() - SEAL_LENGTH);
    let json_length: usize = str::from_utf8(&seal[SEAL_JSON_LENGTH]).unwrap().parse().unwrap();
    let (data, json) = body.split_at(body.len() - json_length);
    let mut data = data.to_vec();
    let mut json = json.to_vec();
    let place = place % body.len();
    let (part, start) = match place.checked_sub(data.len()) {
        Some(start) => (&mut json, start),
        None => (&mut data, place),
    };
    part.splice(start..part.len().min(start + removed), inserted.iter().copied());

    let length = format!("{:010} ", json.len());
    let checked = [&json, &seal[..SEAL_UP_TO_LENGTH], length.as_bytes()].concat();
    let checksum = format!("{:08x}\n", crc32fast::hash(&checked));
    [data, checked, checksum.into_bytes()].concat()
}

fuzz_target!(|patch: &[u8]| {
    let [chosen, low, high, removed, ref inserted @ ..] = *patch else { return };
    let place = usize::from(u16::from_le_bytes([low, high]));
    let folder = tempfile::tempdir().unwrap();
    for (index, (name, sound)) in SOUND.iter().enumerate() {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        if index == usize::from(chosen) % SOUND.len() {
            fs::write(path, patched(sound, place, usize::from(removed % 8), inserted)).unwrap();
        } else {
            fs::write(path, sound).unwrap();
        }
    }

    let mut viewer = Viewer::new(folder.path());
    let _ = viewer.status();
    viewer.history().timeline(1.0);
    let _ =
        Merge::new(task(), &[folder.path().into()]).and_then(|merge| merge.count(Isa::PORTABLE));
    // Resuming is slow, and only a changed unit or manifest bears on it.
    let (name, _) = &SOUND[usize::from(chosen) % SOUND.len()];
    if !name.starts_with("workers") && !name.starts_with("history") {
        let _ = execute(folder.path(), None);
    }
});
