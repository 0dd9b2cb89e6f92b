//! A run folder with one changed file is watched, merged and resumed without a panic.
//!
//! An input is a patch to a sound file. The file is then sealed again, and the checksums of its blocks are mended,
//! or they would hide the parsers and the decoders.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::Monitor;
use pivotless::run::{Merge, Options, Run, Shard, Task, Viewer};
use pivotless::simd::Isa;
use serde_json::Value;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// A seal is `pivotless <version> <length of the JSON> <CRC-32>` and a line end.
const SEAL_LENGTH: usize = 35;
const SEAL_UP_TO_LENGTH: usize = 15;
const SEAL_JSON_LENGTH: Range<usize> = 15..25;
const TASKS: usize = 3;

/// The files of a half-finished run, by their paths within its folder.
type Files = Vec<(PathBuf, Vec<u8>)>;

/// A run of each task.
static SOUND: LazyLock<[Files; TASKS]> = LazyLock::new(|| std::array::from_fn(half_finished));

fn half_finished(kind: usize) -> Files {
    let folder = tempfile::tempdir().unwrap();
    execute(kind, folder.path(), Some(Shard::new(0, 2).unwrap())).unwrap();
    let mut paths = files(folder.path());
    paths.sort();
    let entry =
        |path: &PathBuf| (path.strip_prefix(&folder).unwrap().into(), fs::read(path).unwrap());
    paths.iter().map(entry).collect()
}

fn task(kind: usize) -> Task {
    let task = match kind {
        0 => Task::by_ones(5),
        1 => Task::totals(5),
        _ => Task::entries(4, &"-1,0,1".parse().unwrap()),
    };
    task.unwrap().with_buckets(2).unwrap()
}

fn execute(kind: usize, folder: &Path, shard: Option<Shard>) -> pivotless::Result<()> {
    let mut options = Options::new(Isa::PORTABLE);
    options.folder = Some(folder.into());
    options.shard = shard;
    Run::new(task(kind), options, &|_| ())?.execute(&Monitor::new(), &|_| ()).map(drop)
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
    let patch = |part: &mut Vec<u8>, start: usize| {
        part.splice(start..part.len().min(start + removed), inserted.iter().copied());
    };
    match place.checked_sub(data.len()) {
        Some(start) => patch(&mut json, start),
        None => patch_data(&mut data, &mut json, place, patch),
    }

    let length = format!("{:010} ", json.len());
    let checked = [&json, &seal[..SEAL_UP_TO_LENGTH], length.as_bytes()].concat();
    let checksum = format!("{:08x}\n", crc32fast::hash(&checked));
    [data, checked, checksum.into_bytes()].concat()
}

/// Patches the blocks of a unit or their table, and mends all that describes the patched bytes.
fn patch_data(
    data: &mut Vec<u8>,
    json: &mut Vec<u8>,
    place: usize,
    patch: impl Fn(&mut Vec<u8>, usize),
) {
    let mut footer: Value = serde_json::from_slice(json).unwrap();
    let mut table = data.split_off(footer["block_bytes"].as_u64().unwrap() as usize);
    if let Some(start) = place.checked_sub(data.len()) {
        patch(&mut table, start);
    } else {
        let mut start = 0;
        for [length, checksum] in table.as_chunks_mut::<4>().0.as_chunks_mut().0 {
            let end = start + u32::from_le_bytes(*length) as usize;
            if place < end {
                let mut block = data[start..end].to_vec();
                patch(&mut block, place - start);
                *length = (block.len() as u32).to_le_bytes();
                *checksum = crc32fast::hash(&block).to_le_bytes();
                data.splice(start..end, block);
                break;
            }
            start = end;
        }
    }
    footer["block_bytes"] = data.len().into();
    footer["table_crc32"] = crc32fast::hash(&table).into();
    data.extend(table);
    *json = format!("{footer}\n").into_bytes();
}

fuzz_target!(|patch: &[u8]| {
    let [chosen, low, high, removed, ref inserted @ ..] = *patch else { return };
    let (kind, chosen) = (usize::from(chosen) % TASKS, usize::from(chosen) / TASKS);
    let run = &SOUND[kind];
    let place = usize::from(u16::from_le_bytes([low, high]));
    let folder = tempfile::tempdir().unwrap();
    for (index, (name, sound)) in run.iter().enumerate() {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        if index == chosen % run.len() {
            fs::write(path, patched(sound, place, usize::from(removed % 8), inserted)).unwrap();
        } else {
            fs::write(path, sound).unwrap();
        }
    }

    let mut viewer = Viewer::new(folder.path());
    let _ = viewer.status();
    viewer.history().timeline(1.0);
    let _ = Merge::new(task(kind), &[folder.path().into()])
        .and_then(|merge| merge.count(Isa::PORTABLE));
    // Resuming is slow, and only a changed unit or manifest bears on it.
    let (name, _) = &run[chosen % run.len()];
    if !name.starts_with("workers") && !name.starts_with("history") {
        let _ = execute(kind, folder.path(), None);
    }
});
