//! `verify`: the audit of a class list.

use super::argument;
use super::backends::Choice;
use super::origin::note_skipped;
use crate::options::Context;
use crate::output::{self, Format};
use crate::progress;
use pivotless::Error;
use pivotless::enumerate::classes::{Equivalence, Verification, Verifier};
use pivotless::number::grouped;
use pivotless::report::classes::audit_json;
use std::io::{self, Write};
use std::path::PathBuf;

/// Verify a list of classes, ours or that of the paper's authors
///
/// Every matrix must be non-singular, no two may be equivalent, each count must equal 2*flags/|Aut|, and the counts
/// must add up to N_n. The first bad record is named, and the exit status is then 1.
#[derive(clap::Args)]
pub struct Args {
    /// A list in any format of `classes`, also after pandas, R or a spreadsheet; or - for standard input
    file: PathBuf,
    /// The list is of classes under permutations alone
    #[arg(long)]
    no_transpose: bool,
    /// How to print the verdict
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    backend: Choice,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let backend = self.backend.load(context)?;
        let input = argument::open(&self.file)?;
        let equivalence = match self.no_transpose {
            true => Equivalence::WithoutTransposition,
            false => Equivalence::WithTransposition,
        };
        let verifier = Verifier::new(&*backend, equivalence, context.isa);
        let audit =
            progress::monitored("verifying", |monitor| verifier.audit(input, &self.file, monitor))?;
        if audit.classes > 0 {
            note_skipped(&audit.skipped_lines);
        }
        let printed = match self.format {
            Format::Json => output::json(context, &audit_json(&audit)),
            Format::Text if audit.fault.is_none() => print_verdict(&audit),
            Format::Text => Ok(()),
        };
        // The verdict decides the exit status, even if nobody reads it.
        match audit.fault {
            Some(fault) => {
                Err(Error::Check(format!("{} is not valid: {fault}", self.file.display())).into())
            }
            None => printed,
        }
    }
}

fn print_verdict(audit: &Verification) -> anyhow::Result<()> {
    Ok(writeln!(
        io::stdout(),
        "valid: {} distinct classes, whose counts are right and add up to N_{} = {}",
        grouped(audit.classes),
        audit.n.unwrap_or(0),
        grouped(audit.total)
    )?)
}
