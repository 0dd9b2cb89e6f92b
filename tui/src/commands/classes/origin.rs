//! Where the list of `classes` comes from, and how an answer from a saved list or a stored run says so.

use super::argument;
use crate::output;
use crate::progress;
use pivotless::Error;
use pivotless::enumerate::classes::ClassList;
use pivotless::enumerate::classes::export::ListReader;
use pivotless::number::grouped;
use serde_json::Value;
use std::path::Path;

pub enum Origin {
    Computed,
    Stored,
    Saved { file: String, is_whole: bool, counts_computed: bool },
}

impl Origin {
    /// Tells the user that the answer is looked up.
    pub fn stored() -> Self {
        output::note(
            "note: this answer is stored, and was not computed now. It is from `pivotless count 9 --method classes` \
             on the native backend.",
        );
        Self::Stored
    }

    /// Reads a saved list, and tells the user what was checked and what was not.
    pub fn read(path: &Path, reader: &ListReader) -> Result<(ClassList, Self), Error> {
        let mut input = argument::open(path)?;
        let saved = progress::monitored("reading", |monitor| reader.read(&mut input, monitor));
        let saved = saved.map_err(|error| match error {
            Error::Input(cause) => argument::about(path, cause),
            other => other,
        })?;
        note_skipped(&saved.skipped_lines);
        let file = path.display().to_string();
        let n = saved.list.size();
        let source = if file == "-" { "standard input" } else { &file };
        let extent = if saved.is_whole { "all" } else { "only some" };
        let counts = match saved.counts_computed {
            true => "Each count was computed now.",
            false => {
                "The counts are the file's: only their sum was checked, and `verify` checks each."
            }
        };
        output::note(format_args!(
            "note: answering from {source}, which holds {extent} of the {n}x{n} classes ({}). {counts}",
            grouped(saved.list.rows().len())
        ));
        let origin =
            Self::Saved { file, is_whole: saved.is_whole, counts_computed: saved.counts_computed };
        Ok((saved.list, origin))
    }

    /// Adds the origin to the JSON object of an answer.
    pub fn json(&self, mut object: Value) -> Value {
        if let Self::Saved { file, is_whole, counts_computed } = self {
            object["stored"] = true.into();
            object["from"] = file.as_str().into();
            object["partial"] = (!is_whole).into();
            object["counts_computed"] = (*counts_computed).into();
        }
        object
    }

    /// The line that heads a text answer. It is empty for a computed list.
    pub fn heading(&self) -> String {
        match self {
            Self::Computed => String::new(),
            Self::Stored => "from     a stored run\n".into(),
            Self::Saved { file, is_whole, .. } => {
                let extent = if *is_whole { "" } else { " (not the whole list)" };
                format!("from     {}{extent}\n", output::printable(file))
            }
        }
    }
}

/// Names the lines of a list that hold no class.
pub fn note_skipped(lines: &[usize]) {
    let numbers: Vec<_> = lines.iter().map(usize::to_string).collect();
    match &numbers[..] {
        [] => {}
        [only] => output::note(format_args!("note: skipped line {only}, which holds no class")),
        _ => output::note(format_args!(
            "note: skipped lines {}, which hold no class",
            numbers.join(", ")
        )),
    }
}
