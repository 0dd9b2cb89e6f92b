//! Results on standard output, messages on standard error, and numbers as people read them.

use crate::options::Context;
use std::fmt::Display;
use std::io::{self, Write};

/// The commit that this executable was built from.
pub const COMMIT: &str = env!("PIVOTLESS_COMMIT");

/// `--format` for a command with one result.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// Prints a result as one line of JSON. An object also gets the version, the commit and the code path.
pub fn json(context: &Context, result: &impl serde::Serialize) -> anyhow::Result<()> {
    let mut value = serde_json::to_value(result)?;
    if let Some(fields) = value.as_object_mut() {
        fields.insert("version".into(), env!("CARGO_PKG_VERSION").into());
        fields.insert("commit".into(), COMMIT.into());
        fields.insert("isa".into(), context.isa.name().into());
    }
    Ok(writeln!(io::stdout(), "{value}")?)
}

/// Writes a message to standard error. Unlike `eprintln!`, it survives a terminal that is gone.
pub fn note(message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

/// Escapes control characters, so that a user's text cannot drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// A non-negative integer in groups of three digits: `1,603,232`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A time in its two largest units: `4.2 s`, `3 min 20 s`, `2 d 5 h`.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        0..10 => format!("{seconds:.1} s"),
        s @ 10..60 => format!("{s} s"),
        s @ 60..3600 => format!("{} min {} s", s / 60, s % 60),
        s @ 3600..86400 => format!("{} h {} min", s / 3600, s % 3600 / 60),
        s => format!("{} d {} h", s / 86400, s % 86400 / 3600),
    }
}

/// A size in powers of 1,000: `1.2 GB`.
pub fn bytes(size: u64) -> String {
    bytesize::ByteSize(size).display().si().to_string()
}
