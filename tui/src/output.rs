//! Results on standard output, messages on standard error, and numbers as people read them.

use crate::options::Context;
use std::ffi::OsStr;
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

/// `--format` for a command that prints a list.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Lines {
    #[default]
    Text,
    /// One JSON object a line
    #[value(alias = "json")]
    Jsonl,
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

/// A word as the shell must be given it.
pub fn quoted(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    shlex::try_quote(&word).map_or_else(|_| printable(&word), Into::into)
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

/// A share of the work in each second, over the shortest time in which it shows: `12.5%/min`.
pub fn rate(share: f64) -> String {
    let periods = [(1.0, "s"), (60.0, "min"), (3600.0, "h")];
    let (seconds, unit) =
        periods.into_iter().find(|(seconds, _)| share * seconds >= 0.01).unwrap_or((86400.0, "d"));
    format!("{:.1}%/{unit}", 100.0 * share * seconds)
}

/// A size in powers of 1,000: `1.2 GB`.
pub fn bytes(size: u64) -> String {
    bytesize::ByteSize(size).display().si().to_string()
}
