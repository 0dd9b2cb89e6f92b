//! A count in each output format, with its checks and the published value.

use crate::launch::Subject;
use crate::options::Context;
use crate::output::{self, grouped};
use pivotless::run::{Count, Matrices};
use pivotless::tables::Tables;
use pivotless::{BigUint, Error};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

pub const FORMAT_HELP: &str = "How to print the result";

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
    /// All terms up to N, for the OEIS; by ones, the rows k = 0 … n² one after another
    Bfile,
    /// A table for a paper: by ones for N, or else the totals up to N
    Latex,
}

/// How a count compares with the literature. This never feeds a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equal,
    Different,
    Unpublished,
}

impl Verdict {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Equal => "It equals the published value.",
            Self::Different => "It DIFFERS from the published value.",
            Self::Unpublished => "We know of no published value to compare it with.",
        }
    }
}

pub fn matrices(count: &Count, invertible: bool) -> Matrices {
    count.invertible().filter(|_| invertible).unwrap_or_else(|| count.strongly_nonsingular())
}

pub fn verdict(count: &Count, invertible: bool) -> Verdict {
    let (tables, n, ours) = (Tables::published(), count.job().n, matrices(count, invertible));
    let (total, table) = if invertible {
        (tables.invertible(n), None)
    } else {
        (tables.total(n), tables.by_ones(n))
    };
    match total {
        None => Verdict::Unpublished,
        Some(total)
            if total == ours.total && table.zip(ours.by_ones).is_none_or(|(a, b)| a == b) =>
        {
            Verdict::Equal
        }
        Some(_) => Verdict::Different,
    }
}

/// Prints a result. `count_smaller` gives the earlier terms, for the formats that list them.
pub fn print(
    context: &Context,
    subject: &Subject,
    count: &Count,
    format: Format,
    count_smaller: impl Fn(Subject) -> anyhow::Result<Count>,
) -> anyhow::Result<()> {
    let shown = |count: &Count| {
        let mut matrices = matrices(count, subject.invertible);
        matrices.by_ones = matrices.by_ones.filter(|_| subject.by_ones);
        matrices
    };
    let sequence = || {
        let smaller =
            (1..subject.n).map(|n| count_smaller(Subject { n, buckets: None, ..subject.clone() }));
        smaller
            .chain([Ok(count.clone())])
            .map(|count| Ok(shown(&count?)))
            .collect::<anyhow::Result<Vec<_>>>()
    };
    let (ours, verdict, out) =
        (shown(count), verdict(count, subject.invertible), &mut io::stdout());
    match format {
        Format::Text => text(out, subject, &ours)?,
        Format::Json => output::json(context, &object(subject, count, &ours, verdict)?)?,
        Format::Csv => match &ours.by_ones {
            Some(table) => write!(
                out,
                "n,k,count\n{}",
                table.iter().map(|(k, c)| format!("{},{k},{c}\n", subject.n)).collect::<String>()
            )?,
            None => writeln!(out, "n,total\n{},{}", subject.n, ours.total)?,
        },
        Format::Bfile => bfile(out, &sequence()?)?,
        Format::Latex => match ours.by_ones {
            Some(table) => {
                latex(out, ["k", &format!("{}_{{{},k}}", letter(subject), subject.n)], table)?
            }
            None => latex(
                out,
                ["n", &format!("{}_n", letter(subject))],
                (1..).zip(sequence()?.into_iter().map(|term| term.total)),
            )?,
        },
    }
    count.checks().iter().for_each(|check| output::note(format_args!("Checked: {check}.")));
    if verdict == Verdict::Different {
        return Err(Error::Check("the result differs from the published value".into()).into());
    }
    output::note(verdict.sentence());
    Ok(())
}

fn letter(subject: &Subject) -> char {
    if subject.invertible { 'I' } else { 'N' }
}

fn kind(subject: &Subject) -> &'static str {
    if subject.invertible { "invertible" } else { "strongly non-singular" }
}

fn text(out: &mut impl Write, subject: &Subject, ours: &Matrices) -> io::Result<()> {
    let n = subject.n;
    if let Some(table) = &ours.by_ones {
        let width = ours.total.to_string().len().max(8);
        writeln!(out, "ones  {:>width$}", "matrices")?;
        table.iter().try_for_each(|(k, count)| writeln!(out, "{k:>4}  {count:>width$}"))?;
    }
    writeln!(out, "{}_{n} = {}", letter(subject), ours.total)?;
    writeln!(
        out,
        "{} of the 2^{} 0/1 matrices of size {n} are {}.",
        grouped(&ours.total),
        n * n,
        kind(subject)
    )
}

fn strings(table: &pivotless::tables::ByOnes) -> Map<String, Value> {
    table.iter().map(|(k, count)| (k.to_string(), count.to_string().into())).collect()
}

fn object(
    subject: &Subject,
    count: &Count,
    ours: &Matrices,
    verdict: Verdict,
) -> serde_json::Result<Value> {
    let mut object = json!({ "n": subject.n, "total": ours.total.to_string() });
    if let Some(table) = &ours.by_ones {
        object["by_ones"] = strings(table).into();
    }
    object["matrices"] = kind(subject).into();
    if let Some(invertible) = count.invertible() {
        object["invertible"] = invertible.total.to_string().into();
    }
    for (key, value) in
        serde_json::from_value::<Map<_, _>>(serde_json::to_value(&count.job().method)?)?
    {
        object[key] = value;
    }
    object["checks"] = count.checks().into();
    object["equals_published"] =
        (verdict != Verdict::Unpublished).then_some(verdict == Verdict::Equal).into();
    Ok(object)
}

fn bfile(out: &mut impl Write, sequence: &[Matrices]) -> io::Result<()> {
    let terms = (1..).zip(sequence).flat_map(|(n, matrices)| match &matrices.by_ones {
        Some(table) => (0..=n * n).map(|k| table.get(&k).cloned().unwrap_or_default()).collect(),
        None => vec![matrices.total.clone()],
    });
    (1..).zip(terms).try_for_each(|(index, term)| writeln!(out, "{index} {term}"))
}

/// Needs no package.
fn latex(
    out: &mut impl Write,
    [index, value]: [&str; 2],
    rows: impl IntoIterator<Item = (usize, BigUint)>,
) -> io::Result<()> {
    writeln!(out, "\\begin{{tabular}}{{rr}}\n\\hline\n${index}$ & ${value}$ \\\\\n\\hline")?;
    rows.into_iter().try_for_each(|(index, count)| writeln!(out, "{index} & {count} \\\\"))?;
    writeln!(out, "\\hline\n\\end{{tabular}}")
}
