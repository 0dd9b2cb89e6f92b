//! The report for people. The verdict comes last, where it stays on the screen however long the minors are.

use super::class::Summary;
use super::json::{strings, table};
use crate::output::grouped;
use num_traits::ToPrimitive;
use pivotless::BigRational;
use pivotless::elimination::{Inspection, LuExistence, RationalMatrix};
use std::io::{self, Write};

/// Longer numbers are not aligned, and a longer growth factor is rounded.
const SHORT: usize = 60;

pub fn write(out: &mut impl Write, found: &Inspection, class: Option<&Summary>) -> io::Result<()> {
    let n = found.leading_minors.len();
    writeln!(out, "Leading minors")?;
    for (k, minor) in (1..).zip(strings(&found.leading_minors)) {
        writeln!(out, "  {k:>width$}: {minor}", width = n.to_string().len())?;
    }
    if let Some(factors) = &found.factors {
        write_matrix(out, "L", &factors.lower)?;
        write_matrix(out, "U", &factors.upper)?;
    }
    match found.first_zero_minor() {
        None => {
            writeln!(out, "\nThis {n}×{n} matrix is strongly non-singular: it needs no pivoting.")?
        }
        Some(k) => writeln!(
            out,
            "\nThis {n}×{n} matrix is not strongly non-singular: leading minor {k} is the first to vanish."
        )?,
    }

    let mut fact = |name: &str, value: &str| writeln!(out, "  {name:<15}{value}");
    let lu = match found.lu {
        LuExistence::Unique if found.rank < n => {
            "exists without pivoting and is unique; the last pivot is 0"
        }
        LuExistence::Unique => "exists and is unique",
        LuExistence::Many => {
            "exists without pivoting but is not unique, so L, U and growth are undefined"
        }
        LuExistence::None => "does not exist without pivoting",
    };
    fact("A = LU", lu)?;
    if let Some(growth) = &found.growth {
        fact("growth factor", &describe_growth(growth))?;
    }
    if let Some(order) = &found.row_order {
        let rows: Vec<String> = order.iter().map(|i| (i + 1).to_string()).collect();
        fact("row order", &format!("{} makes it strongly non-singular", rows.join(" ")))?;
    }
    if found.rank < n {
        fact("rank", &format!("{}, so no row order makes it strongly non-singular", found.rank))?;
    }
    if let Some(class) = class {
        fact("class", &format!("{} (backend {})", class.canonical, class.backend))?;
        fact("automorphisms", &grouped(&class.automorphisms))?;
        let good =
            class.count.as_ref().map_or("too costly to count those that are".into(), grouped);
        fact(
            "members",
            &format!("{} in all, {good} strongly non-singular", grouped(&class.members)),
        )?;
    }
    Ok(())
}

fn describe_growth(growth: &BigRational) -> String {
    let exact = growth.to_string();
    let rounded = match growth.to_f64().filter(|x| x.is_finite()) {
        Some(x) if x < 1e6 => format!("{x:.4}"),
        Some(x) => format!("{x:.4e}"),
        None => format!("1e{}", growth.to_integer().to_string().len() - 1),
    };
    match exact.len() <= SHORT {
        true if growth.is_integer() => exact,
        true => format!("{exact} ≈ {rounded}"),
        false => format!("≈ {rounded} (exact with --format json)"),
    }
}

fn write_matrix(out: &mut impl Write, name: &str, matrix: &RationalMatrix) -> io::Result<()> {
    let rows = table(matrix);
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
