//! `canon`: from matrices to their canonical forms.

use super::argument::{self, Content};
use super::backends::Choice;
use crate::commands::inspect::flags::ReadingFlags;
use crate::options::Context;
use crate::output::{self, Lines};
use pivotless::Error;
use pivotless::canon::Canonicalizer;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{ListedMatrices, ListedMatrix, canonical_json};
use rayon::prelude::*;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

/// A thread takes this many matrices at a time.
const BATCH: usize = 512;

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
        let backend = &*backend;
        if !self.matrices.is_empty() {
            return self.matrices.iter().try_for_each(|argument| self.answer(argument, backend));
        }
        if io::stdin().is_terminal() {
            output::note("Type a matrix a line, such as 110/011/101. Ctrl-D ends.");
        }
        let mut answered = 0;
        let outcome = self.answer_list(io::stdin(), backend, &mut answered);
        outcome.map_err(|error| match error.downcast_ref() {
            Some(Error::Input(cause)) if answered == 0 => {
                Error::Input(format!("{cause}\n{ADVICE}")).into()
            }
            _ => error,
        })
    }

    fn answer(&self, argument: &Path, backend: &dyn Canonicalizer) -> anyhow::Result<()> {
        let list = match argument::content(argument, &self.reading.reader())? {
            Content::Matrix(matrix) => return self.print(&[matrix], backend),
            Content::List(list) => list,
        };
        self.answer_list(list, backend, &mut 0).map_err(|error| match error.downcast_ref() {
            Some(Error::Input(cause)) => argument::about(argument, cause).into(),
            _ => error,
        })
    }

    /// Answers the matrices of a list, up to any bad line, and counts them in `answered`.
    fn answer_list(
        &self,
        input: impl Read,
        backend: &dyn Canonicalizer,
        answered: &mut usize,
    ) -> anyhow::Result<()> {
        let mut list = ListedMatrices::open(input)?;
        let mut batch = Vec::new();
        let outcome = loop {
            // Answering before any read that may wait lets a program converse with this one.
            if !list.is_ready() {
                self.print(&std::mem::take(&mut batch), backend)?;
            }
            match list.next().map(|listed| within_reach(listed?, backend)) {
                Some(Ok(matrix)) => batch.push(matrix),
                Some(Err(error)) => break Err(error.into()),
                None => break Ok(()),
            }
            *answered += 1;
        };
        self.print(&batch, backend)?;
        outcome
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

fn within_reach(listed: ListedMatrix, backend: &dyn Canonicalizer) -> Result<BitMatrix, Error> {
    let limit = backend.max_size();
    if listed.matrix.size() > limit {
        let name = backend.name();
        return Err(Error::Input(format!(
            "line {}: backend {name} stops at size {limit}",
            listed.line
        )));
    }
    Ok(listed.matrix)
}
