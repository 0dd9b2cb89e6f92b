//! `classes`: the list, its summary, or a distribution.

use super::backends::Choice;
use crate::options::Context;
use crate::output::{self, grouped};
use crate::progress;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::export::{self, Format};
use pivotless::enumerate::classes::{ClassList, ClassRow};
use pivotless::{Error, Monitor};
use serde_json::json;
use std::io::{self, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// List the classes of non-singular 0/1 matrices under permutations and transposition
///
/// Each class comes with its count (the number of its strongly non-singular members), one such member as a witness,
/// its number of ones, |det| and the order of its automorphism group. A RANGE is a number, or A..B with both ends
/// included; either end may be left out.
#[derive(clap::Args)]
pub struct Args {
    /// The size of the matrices, from 1 to 7
    n: usize,
    /// Print only the number of classes and the sum of their counts
    #[arg(long, conflicts_with_all = ["by", "out"])]
    summary: bool,
    /// Print the number of classes and of strongly non-singular matrices at each value of a statistic
    #[arg(long, value_enum, value_name = "STATISTIC", conflicts_with = "out")]
    by: Option<Statistic>,
    /// Keep the classes with this number of ones
    #[arg(long, value_name = "RANGE", value_parser = range)]
    ones: Option<RangeInclusive<u32>>,
    /// Keep the classes with this absolute value of the determinant
    #[arg(long, value_name = "RANGE", value_parser = range)]
    det: Option<RangeInclusive<u32>>,
    /// Keep the classes with this group order
    #[arg(long, value_name = "RANGE", value_parser = range)]
    automorphisms: Option<RangeInclusive<u32>>,
    /// Use permutations alone, so that a matrix may differ from its transpose (OEIS A116976)
    #[arg(long)]
    no_transpose: bool,
    /// For the list, bin and json are the layouts of the paper's authors [default: text, or as --out ends]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Write the list to a file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    backend: Choice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Statistic {
    Ones,
    Det,
    Automorphisms,
}

impl Statistic {
    fn name(self) -> &'static str {
        ["ones", "det", "automorphisms"][self as usize]
    }

    fn of(self, row: &ClassRow) -> u32 {
        match self {
            Self::Ones => row.ones() as u32,
            Self::Det => row.determinant(),
            Self::Automorphisms => row.group_order(),
        }
    }
}

fn range(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let end = |end: &str, open| if end.is_empty() { Some(open) } else { end.parse().ok() };
    let ends = match text.split_once("..") {
        Some((low, high)) => end(low, 0).zip(end(high, u32::MAX)),
        None => text.parse().ok().map(|only| (only, only)),
    };
    match ends {
        Some((low, high)) if low <= high => Ok(low..=high),
        Some(_) => Err("the range is empty"),
        None => Err("give a number, or a range such as 3..7, 3.. or ..7"),
    }
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let format = self.format()?;
        let backend = self.backend.load(context)?;
        let list =
            progress::monitored("classes", |monitor| self.list(context, &*backend, monitor))?;
        match (self.by, &self.out) {
            _ if self.summary => summary(context, &list, &*backend, format),
            (Some(statistic), _) => distribution(context, &list, statistic, format),
            (None, Some(path)) => {
                progress::monitored("writing", |monitor| {
                    export::save(list.rows(), format, path, monitor)
                })?;
                output::note(format_args!(
                    "wrote {} classes to {}",
                    grouped(list.rows().len()),
                    path.display()
                ));
                Ok(())
            }
            (None, None) => {
                Ok(export::write(list.rows(), format, &mut io::stdout(), &Monitor::new())?)
            }
        }
    }

    /// The format, once it is known that the result can be written in it.
    fn format(&self) -> Result<Format, Error> {
        let format =
            self.format.or_else(|| Format::of_path(self.out.as_ref()?)).unwrap_or(Format::Text);
        let folder =
            self.out.as_ref().and_then(|out| out.parent()).filter(|f| !f.as_os_str().is_empty());
        let refusal = match format {
            Format::Graph6 | Format::Bin if self.summary || self.by.is_some() => {
                format!("{} holds only lists; choose text, csv, json or jsonl", format.name())
            }
            Format::Bin if self.out.is_none() && io::stdout().is_terminal() => {
                "bin is not for a terminal; add --out FILE".to_owned()
            }
            _ => match folder.filter(|folder| !folder.is_dir()) {
                Some(folder) => format!("there is no folder {}", folder.display()),
                None => return Ok(format),
            },
        };
        Err(Error::Input(refusal))
    }

    fn list(
        &self,
        context: &Context,
        backend: &dyn Canonicalizer,
        monitor: &Monitor,
    ) -> Result<ClassList, Error> {
        let mut list = ClassList::new(self.n, backend, context.isa, monitor)?;
        if self.no_transpose {
            list = list.without_transposition(backend, monitor)?;
        }
        let ranges = [&self.ones, &self.det, &self.automorphisms];
        for (range, statistic) in
            ranges.iter().zip([Statistic::Ones, Statistic::Det, Statistic::Automorphisms])
        {
            if let Some(range) = range {
                list.retain(|row| range.contains(&statistic.of(row)));
            }
        }
        Ok(list)
    }
}

fn summary(
    context: &Context,
    list: &ClassList,
    backend: &dyn Canonicalizer,
    format: Format,
) -> anyhow::Result<()> {
    let (n, classes, total) = (list.size(), list.rows().len(), list.total());
    let text = match format {
        Format::Csv => format!("n,classes,total\n{n},{classes},{total}"),
        Format::Text => format!(
            "size     {n}x{n}\nclasses  {}\ntotal    {} strongly non-singular",
            grouped(classes),
            grouped(total)
        ),
        _ => {
            let summary = json!({
                "n": n,
                "classes": classes.to_string(),
                "total": total.to_string(),
                "backend": backend.name(),
                "backend_version": backend.version(),
            });
            return output::json(context, &summary);
        }
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn distribution(
    context: &Context,
    list: &ClassList,
    statistic: Statistic,
    format: Format,
) -> anyhow::Result<()> {
    let (name, shares) = (statistic.name(), list.distribution(|row| statistic.of(row)));
    let mut objects = shares.iter().map(|(value, share)| {
        json!({ name: value, "classes": share.classes.to_string(), "matrices": share.matrices.to_string() })
    });
    let mut out = io::stdout();
    match format {
        Format::Json => {
            let rows: Vec<_> = objects.collect();
            output::json(context, &json!({ "n": list.size(), "by": name, "distribution": rows }))?;
        }
        Format::Jsonl => objects.try_for_each(|object| writeln!(out, "{object}"))?,
        Format::Csv => {
            writeln!(out, "{name},classes,matrices")?;
            shares.iter().try_for_each(|(value, share)| {
                writeln!(out, "{value},{},{}", share.classes, share.matrices)
            })?;
        }
        _ => {
            let rows = shares.iter().map(|(value, share)| {
                [grouped(value), grouped(share.classes), grouped(share.matrices)]
            });
            let total = ["all".to_owned(), grouped(list.rows().len()), grouped(list.total())];
            let header = [name, "classes", "matrices"].map(str::to_owned);
            super::table([header].into_iter().chain(rows).chain([total]), 0)?;
        }
    }
    Ok(())
}
