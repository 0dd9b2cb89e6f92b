//! Where the matrix comes from, and the flags that settle an ambiguous one.

use crate::output;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use pivotless::Error;
use pivotless::elimination::RationalMatrix;
use pivotless::elimination::read::{self, By, DecimalMark, Options, Slash};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Input {
    /// A square matrix of integers, decimals or fractions, up to 500×500; a file that holds one; or - for standard input
    #[arg(value_name = "MATRIX|FILE|-", allow_hyphen_values = true)]
    source: PathBuf,
    /// Whether the first row of a table holds column labels
    #[arg(long, help_heading = HEADING, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether the first column of a table holds row labels
    #[arg(long, help_heading = HEADING, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    index: Option<bool>,
    /// The decimal mark in a table; the other mark may group thousands
    #[arg(long, help_heading = HEADING, value_name = "MARK",
        value_parser = either(("point", DecimalMark::Point), ("comma", DecimalMark::Comma)))]
    decimal: Option<DecimalMark>,
    /// What / means in a matrix on one line
    #[arg(long, help_heading = HEADING, value_name = "MEANING",
        value_parser = either(("rows", Slash::Rows), ("fraction", Slash::Fraction)))]
    slash: Option<Slash>,
    /// How a flat list, or a JSON object of lists, runs through the matrix
    #[arg(long, help_heading = HEADING, value_name = "ORDER",
        value_parser = either(("rows", By::Rows), ("columns", By::Columns)))]
    by: Option<By>,
    /// Take the floats of .npy and savetxt files as stored, so that 0.1 is not quite 1/10
    #[arg(long, help_heading = HEADING)]
    exact_floats: bool,
}

const HEADING: &str = "If the input is ambiguous";

fn either<T: Copy + Send + Sync + 'static>(
    first: (&'static str, T),
    second: (&'static str, T),
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new([first.0, second.0])
        .map(move |name| if name == first.0 { first.1 } else { second.1 })
}

impl Input {
    /// Reads the matrix, and tells the user what was skipped or assumed.
    pub fn read(&self) -> Result<RationalMatrix, Error> {
        let (source, options) = (self.source.as_path(), self.options());
        let named =
            |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", source.display()));
        let reading = if source == Path::new("-") {
            if io::stdin().is_terminal() {
                output::note("Type or paste a matrix, then press Ctrl-D on a new line.");
            }
            read::from_bytes(&bounded(io::stdin()).map_err(|e| named(&e))?, options)?
        } else if source.exists() || is_file_name(&source.to_string_lossy()) {
            let bytes = File::open(source).and_then(bounded).map_err(|e| named(&e))?;
            read::from_bytes(&bytes, options).map_err(|e| named(&e))?
        } else {
            read::from_text(&source.to_string_lossy(), options)?
        };
        reading.notes.iter().for_each(|note| output::note(format_args!("note: {note}")));
        Ok(reading.matrix)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.header, options.index) = (self.header, self.index);
        (options.decimal, options.slash, options.by) = (self.decimal, self.slash, self.by);
        options.exact_floats = self.exact_floats;
        options
    }
}

/// Stops just past the reader's limit, so that an endless input is refused.
fn bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = vec![];
    source.take(read::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether text that names no file was meant to: it has a word, and none of the punctuation of a matrix.
fn is_file_name(text: &str) -> bool {
    let word = text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.len() > 1);
    let extension = Path::new(text)
        .extension()
        .is_some_and(|e| e.to_string_lossy().chars().all(char::is_alphabetic) && !e.is_empty());
    let numeric = text.starts_with(|c: char| c.is_ascii_digit());
    (extension || word && !numeric) && !text.contains(['[', '(', '{', ',', ';', '\n'])
}
