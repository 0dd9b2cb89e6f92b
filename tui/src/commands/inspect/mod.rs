//! `inspect`: can this matrix be eliminated without pivoting?

mod class;
mod input;
mod json;
mod text;

use super::classes;
use crate::options::Context;
use crate::output::{self, Format};
use crate::progress::monitored;
use pivotless::elimination::{Detail, inspect};
use std::io::{self, BufWriter, Write};

const EXAMPLES: &str = "\
Examples:
  pivotless inspect 110/011/101
  pivotless inspect '[1/2 1; 3 0.25]' --factors
  pivotless inspect data.csv --format json";

/// Can a matrix be eliminated without pivoting? Its exact leading minors, growth factor, L and U
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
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
    input: input::Input,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = classes::backend(context, &self.backend)?;
        let matrix = self.input.read()?;
        let detail = match (self.factors, self.minors_only) {
            (true, _) => Detail::Factors,
            (_, true) => Detail::Minors,
            _ => Detail::Growth,
        };
        let found =
            monitored("eliminating", |monitor| inspect(&matrix, detail, context.isa, monitor))?;
        let class = if self.minors_only { None } else { class::of(&matrix, &*backend)? };
        if self.format == Format::Json {
            return output::json(context, &json::report(&found, class.as_ref()));
        }
        let mut out = BufWriter::new(io::stdout());
        text::write(&mut out, &found, class.as_ref())?;
        Ok(out.flush()?)
    }
}
