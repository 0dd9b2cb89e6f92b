//! `members`: the strongly non-singular members of one class.

use super::argument;
use super::line_format::LineFormat;
use crate::commands::inspect::flags::ReadingFlags;
use crate::{output, progress};
use pivotless::enumerate::classes::{Equivalence, Members, export};
use pivotless::number::grouped;
use pivotless::number::parse::whole;
use std::io;
use std::path::PathBuf;

/// List the strongly non-singular members of the class of a matrix, each with its exact growth factor
///
/// The members are the matrices that permutations of rows and columns and a transposition make of this one. Their number
/// comes first, on standard error. Then each gets one line, in an order that depends on the class alone.
#[derive(clap::Args)]
pub struct Args {
    /// A 0/1 matrix of up to 12 rows, such as 110/011/101 or anything else that `inspect` reads; the name of a class;
    /// a file that holds a matrix; or - for standard input
    #[arg(value_name = "MATRIX|NAME|FILE|-")]
    matrix: PathBuf,
    /// Use permutations alone, so that a matrix may differ from its transpose
    #[arg(long)]
    no_transpose: bool,
    /// List only the first K members
    #[arg(long, value_name = "K", value_parser = whole)]
    limit: Option<u64>,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: LineFormat,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let matrix = argument::matrix(&self.matrix, &self.reading.reader())?;
        let equivalence = match self.no_transpose {
            true => Equivalence::WithoutTransposition,
            false => Equivalence::WithTransposition,
        };
        let members =
            progress::monitored("members", |monitor| Members::new(&matrix, equivalence, monitor))?;
        let limit = self.limit.unwrap_or(u64::MAX);
        output::note(announcement(members.len(), limit));
        let format = export::Format::from(self.format);
        Ok(members.write(limit, format, &mut io::stdout())?)
    }
}

fn announcement(count: u64, limit: u64) -> String {
    let mut text = match count {
        0 => "The matrix is singular, so it has 0 strongly non-singular members.".to_owned(),
        1 => "The class has 1 strongly non-singular member.".to_owned(),
        _ => format!("The class has {} strongly non-singular members.", grouped(count)),
    };
    if limit < count {
        text += &format!(" The list stops after {}.", grouped(limit));
    }
    text
}
