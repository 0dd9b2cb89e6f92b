//! `canon`: from matrices to their canonical forms.

use super::argument::{self, Content};
use super::backends::Choice;
use crate::commands::inspect::flags::ReadingFlags;
use crate::options::Context;
use crate::output::{self, Lines};
use pivotless::Error;
use pivotless::report::classes::{FormWriter, ListedMatrices};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

const ADVICE: &str =
    "For one matrix in another form, give it as an argument, or - to read it from here.";

/// Write the canonical form of each 0/1 matrix
///
/// Two matrices get the same form exactly when permutations of rows and columns and a transposition take one to the
/// other. With no argument it reads a matrix a line from standard input, such as 110/011/101, the name of a class,
/// or a line that `classes` or `children` wrote, and answers as the lines arrive.
#[derive(clap::Args)]
pub struct Args {
    /// A 0/1 matrix of up to 16 rows, in any form that `inspect` reads; the name of a class; a file that holds a
    /// matrix, or one on each line; or - for standard input
    #[arg(value_name = "MATRIX|NAME|FILE|-")]
    matrices: Vec<PathBuf>,
    /// jsonl adds the labelling, the order of the automorphism group and the name of the class
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
    #[command(flatten)]
    backend: Choice,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        let mut out = io::stdout();
        let mut writer = match self.format {
            Lines::Text => FormWriter::text(&*backend, &mut out),
            Lines::Jsonl => FormWriter::jsonl(&*backend, &mut out),
        };
        if !self.matrices.is_empty() {
            return self
                .matrices
                .iter()
                .try_for_each(|argument| self.answer(argument, &mut writer));
        }
        if io::stdin().is_terminal() {
            output::note("Type a matrix a line, such as 110/011/101. Ctrl-D ends.");
        }
        answer_list(io::stdin(), &mut writer).map_err(|error| match error.downcast_ref() {
            Some(Error::Input(cause)) if writer.written() == 0 => {
                Error::Input(format!("{cause}\n{ADVICE}")).into()
            }
            _ => error,
        })
    }

    fn answer(&self, argument: &Path, writer: &mut FormWriter) -> anyhow::Result<()> {
        let list = match argument::content(argument, &self.reading.reader())? {
            Content::Matrix(matrix) => return writer.write(&[matrix]).map_err(unwrapped),
            Content::List(list) => list,
        };
        answer_list(list, writer).map_err(|error| match error.downcast_ref() {
            Some(Error::Input(cause)) => argument::about(argument, cause).into(),
            _ => error,
        })
    }
}

fn answer_list(input: impl Read, writer: &mut FormWriter) -> anyhow::Result<()> {
    writer.write_list(ListedMatrices::open(input)?).map_err(unwrapped)
}

/// The library's own error, if an I/O error only wraps one. Its kind decides the exit status.
fn unwrapped(error: io::Error) -> anyhow::Error {
    error.downcast::<Error>().map_or_else(anyhow::Error::from, anyhow::Error::from)
}
