//! Small tables as text.

use crate::output;
use std::io::{self, Write};

/// The first `text_columns` are aligned to the left. The rest hold numbers, and are aligned to the right.
pub fn print<const N: usize>(
    rows: impl Iterator<Item = [String; N]>,
    text_columns: usize,
) -> io::Result<()> {
    let rows: Vec<_> = rows.map(|row| row.map(|cell| output::printable(&cell))).collect();
    let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    for row in &rows {
        let cells =
            row.iter().zip(widths).enumerate().map(|(k, (cell, width))| match k < text_columns {
                true => format!("{cell:<width$}"),
                false => format!("{cell:>width$}"),
            });
        writeln!(io::stdout(), "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
