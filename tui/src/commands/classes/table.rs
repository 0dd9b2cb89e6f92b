//! Small tables as text.

use crate::output;
use std::io::{self, Write};

/// The first `text_columns` are aligned to the left. The rest hold numbers, and are aligned to the right.
pub fn print<const N: usize>(
    rows: impl Iterator<Item = [String; N]>,
    text_columns: usize,
) -> io::Result<()> {
    let rows: Vec<_> = rows.map(|row| row.map(|cell| output::printable(&cell))).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: [usize; N] = std::array::from_fn(|column| widest(column).unwrap_or(0));
    for row in &rows {
        let mut line = String::new();
        for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
            line += &match column < text_columns {
                true => format!("{cell:<width$}  "),
                false => format!("{cell:>width$}  "),
            };
        }
        writeln!(io::stdout(), "{}", line.trim_end())?;
    }
    Ok(())
}
