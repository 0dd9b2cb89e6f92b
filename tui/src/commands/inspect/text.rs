//! The report for people. The verdict comes last, where it stays on the screen however long the minors are.

use pivotless::elimination::RationalMatrix;
use pivotless::number::{fractions, grouped};
use pivotless::report::inspection::Report;
use std::io::{self, Write};

/// Longer numbers are not aligned.
const SHORT: usize = 60;

pub fn write(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let found = &report.inspection;
    let width = found.leading_minors.len().to_string().len();
    writeln!(out, "Leading minors")?;
    for (k, minor) in (1..).zip(fractions(&found.leading_minors)) {
        writeln!(out, "  {k:>width$}: {minor}")?;
    }
    if let Some(factors) = &found.factors {
        write_matrix(out, "L", &factors.lower)?;
        write_matrix(out, "U", &factors.upper)?;
    }
    writeln!(out, "\n{}", report.verdict())?;
    if report.depends_on_reading() {
        writeln!(out, "But the verdict depends on how its floats are read:")?;
        for verdict in &report.verdicts {
            writeln!(out, "  --floats {:<10}{verdict}", verdict.floats.name())?;
        }
        writeln!(out, "As it was read:")?;
    }
    for fact in report.facts() {
        let hint = if fact.is_rounded { " (exact with --format json)" } else { "" };
        writeln!(out, "  {:<15}{}{hint}", fact.name, fact.text)?;
    }
    if let Some(summary) = &report.class {
        let class = &summary.class;
        if let Some(share) = class.share() {
            writeln!(out, "  share          {share}")?;
        }
        writeln!(out, "  permanent      {}", grouped(class.permanent()))?;
        writeln!(out, "  name           {}", class.name())?;
    }
    Ok(())
}

fn write_matrix(out: &mut impl Write, name: &str, matrix: &RationalMatrix) -> io::Result<()> {
    let rows: Vec<Vec<String>> = matrix.rows().map(fractions).collect();
    let width =
        |j: usize| rows.iter().map(|row| row[j].len()).max().filter(|&width| width <= SHORT);
    let widths: Vec<usize> = (0..matrix.n()).map(|j| width(j).unwrap_or(0)).collect();
    writeln!(out, "\n{name} =")?;
    for row in &rows {
        row.iter().zip(&widths).try_for_each(|(entry, width)| write!(out, "  {entry:>width$}"))?;
        writeln!(out)?;
    }
    Ok(())
}
