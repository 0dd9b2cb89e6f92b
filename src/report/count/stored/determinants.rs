//! The forms of a table by |det|.

use crate::BigUint;
use crate::enumerate::classes::Share;
use crate::number::grouped;
use crate::report::classes::Distribution;
use itertools::Itertools;
use std::collections::BTreeMap;

/// The largest size whose classes are listed whole.
const LARGEST_LIST: usize = 7;

/// The invertible matrices at each |det|, or the strongly non-singular ones.
pub(super) fn column(distribution: &Distribution, invertible: bool) -> BTreeMap<usize, BigUint> {
    let count = |share: &Share| if invertible { share.members } else { share.matrices };
    distribution.shares.iter().map(|(&det, share)| (det as usize, count(share).into())).collect()
}

/// The command that computes the table of size n.
pub(super) fn command(n: usize) -> String {
    if n <= LARGEST_LIST {
        return format!("pivotless classes {n} --by det");
    }
    let count = format!("pivotless count {} --method classes --dir DIR", n + 1);
    format!("{count} && pivotless merge DIR --histograms FILE")
}

/// Columns that are aligned to the right, with their sums below.
pub(super) fn text(distribution: &Distribution) -> String {
    let name = distribution.statistic.name();
    let mut rows = vec![[name, "classes", "matrices", "members", "example"].map(str::to_owned)];
    let mut sums = [0u128; 3];
    for (value, share) in &distribution.shares {
        let counts = [share.classes, share.matrices, share.members];
        sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += u128::from(count));
        let [classes, matrices, members] = counts.map(grouped);
        let example = share.example.map(|matrix| matrix.to_string()).unwrap_or_default();
        rows.push([grouped(value), classes, matrices, members, example]);
    }
    let [classes, matrices, members] = sums.map(grouped);
    rows.push(["all".into(), classes, matrices, members, String::new()]);

    let widest = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: [usize; 5] = std::array::from_fn(widest);
    let mut text = String::new();
    for row in &rows {
        let line = row.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).join("  ");
        text += line.trim_end();
        text.push('\n');
    }
    text
}
