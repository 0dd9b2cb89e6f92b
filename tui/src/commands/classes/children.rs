//! `children`: one step of Algorithm 1 from one matrix.

use super::backends::Choice;
use crate::options::Context;
use crate::output::Lines;
use crate::progress;
use pivotless::enumerate::classes::children;
use pivotless::matrix::BitMatrix;
use std::io::{self, BufWriter, Write};

/// List the classes of the non-singular matrices that extend a matrix by a row and a column
///
/// The multiplicity of a class is the number of choices of the new row and column that lead to it.
#[derive(clap::Args)]
pub struct Args {
    /// A 0/1 matrix of up to 10 rows, joined by /, such as 110/011/101
    matrix: BitMatrix,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
    #[command(flatten)]
    backend: Choice,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        let classes = progress::monitored("children", |monitor| {
            children(&self.matrix, &*backend, context.isa, monitor)
        })?;
        let mut out = BufWriter::new(io::stdout());
        for class in classes {
            match self.format {
                Lines::Text => {
                    writeln!(out, "{}  multiplicity {}", class.matrix, class.multiplicity)?
                }
                Lines::Jsonl => writeln!(out, "{}", serde_json::to_string(&class)?)?,
            }
        }
        Ok(out.flush()?)
    }
}
