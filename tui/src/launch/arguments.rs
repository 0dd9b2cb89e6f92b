//! A request written as a command line: for a detached worker, for a Slurm script, or for the user to copy.

use crate::options::Context;
use pivotless::run::{JobSpec, Request};
use std::ffi::OsString;
use std::path::Path;

/// The arguments of `count` that say what to count.
pub fn of_job(spec: &JobSpec) -> Vec<String> {
    let mut arguments = vec![spec.n.to_string()];
    arguments.extend(spec.by_ones.then(|| "--by-ones".into()));
    arguments.extend(spec.invertible.then(|| "--invertible".into()));
    arguments.extend(spec.entries.as_ref().map(|entries| format!("--entries={entries}")));
    arguments.extend(spec.backend.as_ref().map(|name| format!("--backend={name}")));
    arguments.extend(spec.buckets.map(|buckets| format!("--buckets={buckets}")));
    arguments
}

/// All that follows `pivotless` in the command for `request`, with the threads and plugins of `context`.
pub fn of_request(context: &Context, request: &Request) -> Vec<OsString> {
    let Request { spec, dir, memory, shard, level, ignore_disk } = request;
    let mut words = vec!["count".to_owned()];
    words.extend(of_job(spec));
    words.extend(context.threads.map(|threads| format!("--threads={threads}")));
    words.extend(memory.map(|bytes| format!("--memory={bytes}")));
    words.extend(shard.map(|shard| format!("--shard={shard}")));
    words.extend(level.map(|level| format!("--level={level}")));
    words.extend(ignore_disk.then(|| "--ignore-disk".into()));
    // A path need not be UTF-8, so the options that hold one are no `String`s.
    let mut words: Vec<_> = words.into_iter().map(OsString::from).collect();
    words.extend(dir.iter().map(|dir| with_path("--dir=", dir)));
    words.extend(context.plugins.iter().map(|file| with_path("--plugin=", file)));
    words
}

fn with_path(option: &str, path: &Path) -> OsString {
    let mut word = OsString::from(option);
    word.push(path);
    word
}
