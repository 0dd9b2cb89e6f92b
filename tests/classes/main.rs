//! Whole-program tests of the classes, their files and the backends.

mod damage;
mod filters;
mod growth;
mod lists;
mod names;
mod nauty;
mod plugins;
mod saved;
mod statistics;
#[path = "../support/mod.rs"]
mod support;
mod verify;

use serde_json::Value;
use std::io::{Seek, Write};
use std::process::Command;
use support::{Expect, line};

/// The objects that a command prints with `--format jsonl`.
fn objects(command: &mut Command) -> Vec<Value> {
    let text = command.args(["--format", "jsonl"]).text();
    text.lines().map(|object| serde_json::from_str(object).unwrap()).collect()
}

/// The executable, with `input` to read.
fn fed(arguments: &str, input: impl AsRef<[u8]>) -> Command {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).and_then(|()| file.rewind()).unwrap();
    let mut command = line(arguments);
    command.stdin(file);
    command
}

/// `text` as PowerShell and Excel's "Unicode text" save it.
fn utf16(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
