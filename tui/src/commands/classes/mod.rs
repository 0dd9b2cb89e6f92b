//! The commands about classes and the backends that find them.

mod backends;
mod canon;
mod children;
mod crosscheck;
mod list;
mod verify;

pub use backends::{backend, registry};

use crate::options::Context;
use crate::output;
use std::io::{self, Write};

#[derive(clap::Subcommand)]
pub enum Command {
    Classes(list::Args),
    Children(children::Args),
    Canon(canon::Args),
    Verify(verify::Args),
    Backends(backends::Args),
    Crosscheck(crosscheck::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Classes(args) => args.run(context),
            Self::Children(args) => args.run(context),
            Self::Canon(args) => args.run(context),
            Self::Verify(args) => args.run(context),
            Self::Backends(args) => args.run(context),
            Self::Crosscheck(args) => args.run(context),
        }
    }
}

/// Prints rows in aligned columns: so many to the left, and the rest, which are numbers, to the right.
fn table<const N: usize>(rows: impl Iterator<Item = [String; N]>, left: usize) -> io::Result<()> {
    let rows: Vec<_> = rows.map(|row| row.map(|cell| output::printable(&cell))).collect();
    let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in &rows {
        let cells = row.iter().zip(widths).enumerate().map(|(k, (cell, width))| match k < left {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        });
        writeln!(io::stdout(), "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
