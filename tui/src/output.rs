//! Results on standard output, and messages on standard error.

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

/// Prints a result as one line of JSON, [`stamped`].
pub fn json(context: &Context, result: &impl serde::Serialize) -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{}", stamped(context, result)?)?)
}

/// A result as JSON. An object also gets the version, the commit and the code path.
pub fn stamped(
    context: &Context,
    result: &impl serde::Serialize,
) -> anyhow::Result<serde_json::Value> {
    let mut value = serde_json::to_value(result)?;
    if let Some(fields) = value.as_object_mut() {
        fields.insert("version".into(), env!("CARGO_PKG_VERSION").into());
        fields.insert("commit".into(), COMMIT.into());
        fields.insert("isa".into(), context.isa.name().into());
    }
    Ok(value)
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
