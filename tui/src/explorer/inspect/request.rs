//! What the user gave, and the choices that they have made about reading it.

use crate::output::quoted;
use pivotless::elimination::RationalMatrix;
use pivotless::read::{
    self, By, DecimalMark, Entry, ReadOptions, Reader, Reading, Refusal, Setting, Slash,
};
use pivotless::report::classes::binary;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

/// A larger matrix from another screen is not spelled out in a command.
const MAX_SPELLED_SIZE: usize = 32;

#[derive(Clone)]
pub enum Source {
    Text(String),
    File(PathBuf),
    /// A matrix from another screen.
    Matrix(Arc<RationalMatrix>),
}

#[derive(Clone)]
pub struct Request {
    pub source: Source,
    pub options: ReadOptions,
    pub part: Option<String>,
}

/// An option that is set: in words, and as the command line has it.
pub struct Choice {
    pub words: String,
    pub flags: String,
}

impl Request {
    pub fn new(source: Source) -> Self {
        Self { source, options: ReadOptions::default(), part: None }
    }

    pub fn read(&self) -> anyhow::Result<Result<Reading, Refusal>> {
        let mut reader = Reader::new().with_options(self.options);
        if let Some(part) = &self.part {
            reader = reader.with_part(part);
        }
        Ok(match &self.source {
            Source::Text(text) => reader.text(text),
            Source::Matrix(matrix) => {
                let rows = matrix.rows().map(|row| row.iter().cloned().map(Entry::Exact).collect());
                reader.entries(rows.collect())
            }
            Source::File(path) => {
                // Opening a pipe or a device could wait for ever.
                anyhow::ensure!(path.is_file(), "{} is no file.", path.display());
                reader.bytes(
                    &File::open(path)
                        .and_then(read::bounded)
                        .map_err(pivotless::Error::io(path))?,
                )
            }
        })
    }

    /// Gives the first answer to a question with two, or else the other one.
    pub fn answer(&mut self, setting: Setting) {
        let options = &mut self.options;
        match setting {
            Setting::Header => switch(&mut options.header, [true, false]),
            Setting::Index => switch(&mut options.index, [true, false]),
            Setting::Labels => {
                switch(&mut options.header, [true, false]);
                options.index = options.header;
            }
            Setting::Decimal => {
                switch(&mut options.decimal, [DecimalMark::Point, DecimalMark::Comma])
            }
            Setting::Slash => switch(&mut options.slash, [Slash::Rows, Slash::Fraction]),
            Setting::By => switch(&mut options.by, [By::Rows, By::Columns]),
            Setting::Titles => options.skip_titles ^= true,
            _ => {}
        }
    }

    pub fn choices(&self) -> Vec<Choice> {
        let ReadOptions { header, index, decimal, slash, by, floats, skip_titles, .. } =
            self.options;
        let fixed = [
            (header == Some(true), "the first row is a header", "--header yes"),
            (header == Some(false), "there is no header", "--header no"),
            (index == Some(true), "the first column holds labels", "--index yes"),
            (index == Some(false), "there are no row labels", "--index no"),
            (decimal == Some(DecimalMark::Point), "decimal points", "--decimal point"),
            (decimal == Some(DecimalMark::Comma), "decimal commas", "--decimal comma"),
            (slash == Some(Slash::Rows), "/ ends a row", "--slash rows"),
            (slash == Some(Slash::Fraction), "/ divides", "--slash fraction"),
            (by == Some(By::Rows), "entries run by rows", "--by rows"),
            (by == Some(By::Columns), "entries run by columns", "--by columns"),
            (skip_titles, "all titles are skipped", "--skip-titles"),
        ];
        let made = fixed.into_iter().filter(|&(is_made, ..)| is_made);
        let mut choices: Vec<_> = made
            .map(|(_, words, flags)| Choice { words: words.into(), flags: flags.into() })
            .collect();
        choices.extend(floats.map(|floats| Choice {
            words: floats.description().into(),
            flags: format!("--floats {}", floats.name()),
        }));
        choices.extend(self.part.as_ref().map(|part| Choice {
            words: format!("the part {part}"),
            flags: format!("--part={}", quoted(part)),
        }));
        choices
    }

    /// The command that reads the same matrix, followed by `more` flags.
    pub fn command(&self, more: &str) -> String {
        let flags: String =
            self.choices().iter().map(|choice| format!(" {}", choice.flags)).collect();
        match &self.source {
            Source::File(path) => format!("pivotless inspect {}{flags}{more}", quoted(path)),
            Source::Matrix(matrix) if matrix.n() > MAX_SPELLED_SIZE => {
                format!(
                    "pivotless inspect FILE{more}   # the matrix is too large for a command line"
                )
            }
            Source::Matrix(matrix) => {
                format!("pivotless inspect {}{more}", quoted(spelled(matrix)))
            }
            Source::Text(text) if text.contains('\n') => {
                format!("pivotless inspect -{flags}{more}   # then paste the matrix")
            }
            Source::Text(text) => format!("pivotless inspect {}{flags}{more}", quoted(text)),
        }
    }
}

/// `110/011/101`, or `[1 -1; 1/2 1]`.
fn spelled(matrix: &RationalMatrix) -> String {
    if let Ok(bits) = binary(matrix) {
        return bits.to_string();
    }
    let rows = matrix.rows().map(|row| row.iter().map(ToString::to_string).collect::<Vec<_>>());
    format!("[{}]", rows.map(|row| row.join(" ")).collect::<Vec<_>>().join("; "))
}

fn switch<T: Copy + PartialEq>(option: &mut Option<T>, [first, second]: [T; 2]) {
    *option = Some(if *option == Some(first) { second } else { first });
}
