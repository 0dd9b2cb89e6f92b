//! `canon`: a filter from matrices to their canonical forms.

use super::backends::Choice;
use crate::options::Context;
use crate::output::Lines;
use pivotless::Error;
use pivotless::canon::{Canonical, Canonicalizer};
use pivotless::matrix::BitMatrix;
use rayon::prelude::*;
use serde_json::json;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};

/// Several times the longest matrix, so that input without line ends is refused and not stored.
const MAX_LINE: usize = 1024;

/// Read a 0/1 matrix a line from standard input, and write the canonical form of each
///
/// Two matrices get the same form exactly when permutations of rows and columns and a transposition take one to the
/// other. Matrices have up to 16 rows, joined by /, such as 110/011/101. Blank lines are passed over.
#[derive(clap::Args)]
pub struct Args {
    /// jsonl adds the labelling and the order of the automorphism group
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
    #[command(flatten)]
    backend: Choice,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        if io::stdin().is_terminal() {
            crate::output::note("Type a matrix a line, such as 110/011/101. Ctrl-D ends.");
        }
        let mut input = BufReader::with_capacity(1 << 18, io::stdin().lock());
        let (mut line, mut batch) = (Vec::new(), Vec::new());
        for number in 1u64.. {
            // Answer before any read that may wait, so that a program can converse with this one.
            if !input.buffer().contains(&b'\n') {
                self.answer(&mut batch, &*backend)?;
            }
            line.clear();
            if input.by_ref().take(MAX_LINE as u64).read_until(b'\n', &mut line)? == 0 {
                break;
            }
            match parse(&line, &*backend) {
                Ok(matrix) => batch.extend(matrix),
                Err(cause) => {
                    self.answer(&mut batch, &*backend)?;
                    return Err(Error::Input(format!("line {number}: {cause}")).into());
                }
            }
        }
        Ok(())
    }

    fn answer(
        &self,
        batch: &mut Vec<BitMatrix>,
        backend: &dyn Canonicalizer,
    ) -> anyhow::Result<()> {
        let texts = batch.par_chunks(512).map(|matrices| {
            let answers = backend.canonical_all(matrices)?;
            Ok(matrices
                .iter()
                .zip(&answers)
                .map(|(matrix, answer)| self.line(matrix, answer) + "\n")
                .collect())
        });
        let texts = texts.collect::<Result<Vec<String>, Error>>()?;
        batch.clear();
        Ok(texts.iter().try_for_each(|text| io::stdout().write_all(text.as_bytes()))?)
    }

    fn line(&self, matrix: &BitMatrix, answer: &Canonical) -> String {
        let labelling = answer.labelling();
        match self.format {
            Lines::Text => answer.form().to_string(),
            Lines::Jsonl => json!({
                "matrix": matrix,
                "canonical": answer.form(),
                "automorphisms": answer.group_order().to_string(),
                "transposed": labelling.transposes(),
                "rows": labelling.rows(),
                "columns": labelling.columns(),
            })
            .to_string(),
        }
    }
}

fn parse(line: &[u8], backend: &dyn Canonicalizer) -> Result<Option<BitMatrix>, String> {
    if line.len() == MAX_LINE {
        return Err("it is too long for a matrix of up to 16 rows".into());
    }
    let text = String::from_utf8_lossy(line);
    let text = text.trim_start_matches('\u{FEFF}').trim();
    match text.parse::<BitMatrix>() {
        _ if text.is_empty() => Ok(None),
        Ok(matrix) if matrix.size() > backend.max_size() => {
            Err(format!("backend {} stops at size {}", backend.name(), backend.max_size()))
        }
        parsed => parsed.map(Some).map_err(|cause| cause.to_string()),
    }
}
