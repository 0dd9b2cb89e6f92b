//! The layouts of a class list, and their names.

use crate::{Error, Result};
use std::path::Path;
use std::str::FromStr;

/// A layout for a list of classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A line each: the matrix, then each field's name and value.
    Text,
    /// A JSON object a line.
    Jsonl,
    /// A header, then a line each.
    Csv,
    /// The bipartite graph, rows first, as nauty's tools read it. It holds no counts.
    Graph6,
    /// The `.bin` of the paper's authors: two little-endian `u64` each, the matrix and its count.
    Bin,
    /// The `.json` of the paper's authors: one list of `{"matrix": [entries], "count": c}`.
    Json,
    /// The fields of the CSV as tables for a paper, for up to 5,000 classes. It cannot be read back.
    Latex,
}

impl Format {
    /// Every format that can be read back, which is all but [`Self::Latex`].
    pub const ALL: &[Self] =
        &[Self::Text, Self::Jsonl, Self::Csv, Self::Graph6, Self::Bin, Self::Json];

    /// The name that selects it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Graph6 => "graph6",
            Self::Latex => "latex",
            _ => self.extension(),
        }
    }

    /// The usual end of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Jsonl => "jsonl",
            Self::Csv => "csv",
            Self::Graph6 => "g6",
            Self::Bin => "bin",
            Self::Json => "json",
            Self::Latex => "tex",
        }
    }

    /// The format that a file's name suggests.
    pub fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.to_ascii_lowercase().parse().ok()
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut formats = Self::ALL.iter().chain(&[Self::Latex]);
        let named = formats.find(|format| [format.name(), format.extension()].contains(&name));
        named.copied().ok_or_else(|| {
            Error::Input(format!(
                "{name:?} is no format; choose text, jsonl, csv, graph6, bin, json or latex"
            ))
        })
    }
}
