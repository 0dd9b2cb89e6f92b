//! `inspect`: can this matrix be eliminated without pivoting?

pub mod flags;
mod input;
mod text;

use super::classes;
use crate::options::Context;
use crate::output::{self, Format};
use crate::progress::monitored;
use flags::ReadingFlags;
use pivotless::Error;
use pivotless::elimination::{Detail, RationalMatrix, affordable_detail};
use pivotless::report::inspection::{ClassSummary, Report};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pivotless inspect 110/011/101
  pivotless inspect c3-cx
  pivotless inspect '[1/2 1; 3 0.25]' --factors
  pivotless inspect results.xlsx --sheet Stiffness
  pivotless inspect data.csv --format json";

/// Can a matrix be eliminated without pivoting? Its exact leading minors, growth factor, L and U
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A square matrix of integers, decimals or fractions, up to 500×500; the name of a class; a file that
    /// holds one; or - for standard input
    #[arg(value_name = "MATRIX|NAME|FILE|-", allow_hyphen_values = true)]
    source: PathBuf,
    /// Also give L and U
    #[arg(long, visible_alias = "lu")]
    factors: bool,
    /// Leave out the growth factor and the class, which cost far more than the minors
    #[arg(long, conflicts_with = "factors")]
    minors_only: bool,
    /// The canonicalizer for the class of a 0/1 matrix; `pivotless backends` lists them
    #[arg(long, value_name = "NAME", default_value = "native")]
    backend: String,
    /// Text to read, or JSON for programs
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = classes::backend(context, &self.backend)?;
        let reading = input::read(&self.source, &self.reading.reader())?;
        let detail = match (self.factors, self.minors_only) {
            (true, _) => Detail::Factors,
            (_, true) => Detail::Minors,
            _ => Detail::Growth,
        };
        let report = monitored("eliminating", |monitor| {
            Report::new(reading.clone(), detail, context.isa, monitor)
        });
        let mut report =
            report.map_err(|error| with_cheaper_flags(error, &reading.matrix, detail))?;
        if !self.minors_only {
            let class = |monitor: &_| ClassSummary::of(&reading.matrix, &*backend, monitor);
            report.class = monitored("counting the class", class)?;
        }
        if self.format == Format::Json {
            return output::json(context, &report.json());
        }
        let mut out = BufWriter::new(io::stdout());
        text::write(&mut out, &report)?;
        Ok(out.flush()?)
    }
}

/// Adds the options under which work that is past the limits would be within them.
fn with_cheaper_flags(error: Error, matrix: &RationalMatrix, asked: Detail) -> Error {
    let Error::Input(cause) = &error else { return error };
    match affordable_detail(matrix).filter(|&affordable| affordable < asked) {
        Some(Detail::Growth) => Error::Input(format!("{cause}: leave out --factors")),
        Some(Detail::Minors) => Error::Input(format!("{cause}: say --minors-only")),
        _ => error,
    }
}
