//! `children`: one step of Algorithm 1 from one matrix.

use super::argument;
use super::backends::Choice;
use super::line_format::LineFormat;
use crate::commands::inspect::flags::ReadingFlags;
use crate::options::Context;
use crate::progress;
use pivotless::Monitor;
use pivotless::enumerate::classes::export;
use pivotless::report::classes::Relatives;
use std::io;
use std::path::PathBuf;

/// List the classes of the non-singular matrices that extend a matrix by a row and a column
///
/// The multiplicity of a class is the number of choices of the new row and column that lead to it. `bordered`
/// is the result of one such choice: the matrix A as it was given, with a column x, a row y and a corner a.
/// `expansion` is its determinant, as a*det(A) - y'*adj(A)*x. `witness` is `bordered` with its rows in an order that
/// needs no pivoting: for a non-singular A, a strongly non-singular extension of A, or of A with its rows reordered.
#[derive(clap::Args)]
pub struct Args {
    /// A 0/1 matrix of up to 10 rows, such as 110/011/101 or anything else that `inspect` reads; the name of a class;
    /// a file that holds a matrix; or - for standard input
    #[arg(value_name = "MATRIX|NAME|FILE|-")]
    matrix: PathBuf,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: LineFormat,
    #[command(flatten)]
    backend: Choice,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        let matrix = argument::matrix(&self.matrix, &self.reading.reader())?;
        let children = progress::monitored("children", |monitor| {
            Relatives::children(&matrix, &*backend, context.isa, monitor)
        })?;
        let format = export::Format::from(self.format);
        Ok(children.write(format, &mut io::stdout(), &Monitor::new())?)
    }
}
