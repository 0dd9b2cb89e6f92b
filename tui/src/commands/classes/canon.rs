//! `canon`: from matrices to their canonical forms.

use super::argument::{self, Content};
use super::backends::Choice;
use super::lines;
use crate::options::Context;
use crate::output::{self, Lines};
use pivotless::Error;
use pivotless::canon::Canonicalizer;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::canonical_json;
use rayon::prelude::*;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// A thread takes this many matrices at a time.
const BATCH: usize = 512;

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
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        let backend = &*backend;
        if self.matrices.is_empty() {
            if io::stdin().is_terminal() {
                output::note("Type a matrix a line, such as 110/011/101. Ctrl-D ends.");
            }
            return lines::for_each_batch(io::stdin().lock(), backend, |batch| {
                self.print(batch, backend)
            });
        }
        self.matrices.iter().try_for_each(|argument| self.answer(argument, backend))
    }

    fn answer(&self, argument: &Path, backend: &dyn Canonicalizer) -> anyhow::Result<()> {
        let list = match argument::content(argument)? {
            Content::Matrix(matrix) => return self.print(&[matrix], backend),
            Content::List(list) => list,
        };
        let outcome = lines::for_each_batch(list, backend, |batch| self.print(batch, backend));
        outcome.map_err(|error| match error.downcast_ref() {
            Some(Error::Input(cause)) => argument::about(argument, cause).into(),
            _ => error,
        })
    }

    fn print(&self, matrices: &[BitMatrix], backend: &dyn Canonicalizer) -> anyhow::Result<()> {
        let texts = matrices.par_chunks(BATCH).map(|batch| self.text(batch, backend));
        for text in texts.collect::<Result<Vec<_>, _>>()? {
            io::stdout().write_all(text.as_bytes())?;
        }
        Ok(())
    }

    /// A line for each matrix.
    fn text(&self, matrices: &[BitMatrix], backend: &dyn Canonicalizer) -> Result<String, Error> {
        Ok(match self.format {
            Lines::Text => {
                let answers = backend.canonical_all(matrices)?;
                answers.iter().map(|answer| format!("{}\n", answer.form())).collect()
            }
            Lines::Jsonl => {
                let objects = canonical_json(matrices, backend)?;
                objects.iter().map(|object| format!("{object}\n")).collect()
            }
        })
    }
}
