//! `classes`: the list, its summary, or a distribution.

use super::backends::Choice;
use super::size::Size;
use crate::options::Context;
use crate::output;
use crate::progress;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::Shard;
use pivotless::enumerate::classes::ClassList;
use pivotless::enumerate::classes::export::{self, Format};
use pivotless::number::grouped;
use pivotless::number::parse::whole_range;
use pivotless::report::classes::{ClassDistribution, Filter, Statistic, Summary};
use pivotless::{Error, Monitor};
use std::io::{self, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

/// List the classes of non-singular 0/1 matrices under permutations and transposition
///
/// Each class comes with its count (the number of its strongly non-singular members), one such member as a witness,
/// its number of ones, |det|, the order of its automorphism group, and a name that can be cited. A RANGE is a number,
/// or A..B with both ends included; either end may be left out.
#[derive(clap::Args)]
#[command(mut_arg("size", |size| size.help("The size of the matrices, from 1 to 8")))]
pub struct Args {
    #[command(flatten)]
    size: Size,
    /// Print only the number of classes and the sum of their counts
    #[arg(long, conflicts_with_all = ["by", "out"])]
    summary: bool,
    /// At each value of a statistic, print the classes, their strongly non-singular matrices, all their members, and
    /// an example
    #[arg(long, value_name = "STATISTIC", conflicts_with = "out",
        value_parser = PossibleValuesParser::new(["ones", "det", "automorphisms"]).try_map(|name| name.parse::<Statistic>()))]
    by: Option<Statistic>,
    /// Compute only part I of M, with I from 0; each class is in exactly one part, and N = 8 is listed only so
    #[arg(long, value_name = "I/M")]
    shard: Option<Shard>,

    /// Keep the classes with this number of ones
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    ones: Option<RangeInclusive<u64>>,
    /// Keep the classes with this absolute value of the determinant
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    det: Option<RangeInclusive<u64>>,
    /// Keep the classes with this group order
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    automorphisms: Option<RangeInclusive<u64>>,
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

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let format = self.format()?;
        let backend = self.backend.load(context)?;
        let list =
            progress::monitored("classes", |monitor| self.list(context, &*backend, monitor))?;
        match (self.by, &self.out) {
            _ if self.summary => print_summary(context, &Summary::of(&list, &*backend), format),
            (Some(statistic), _) => {
                print_distribution(context, &ClassDistribution::of(&list, statistic), format)
            }
            (None, Some(path)) => save(&list, format, path),
            (None, None) => {
                Ok(export::write(list.rows(), format, &mut io::stdout(), &Monitor::new())?)
            }
        }
    }

    /// The format, once it is known that the result can be written in it.
    fn format(&self) -> Result<Format, Error> {
        let format_of_file = self.out.as_deref().and_then(Format::of_path);
        let format = self.format.or(format_of_file).unwrap_or(Format::Text);
        if matches!(format, Format::Graph6 | Format::Bin) && (self.summary || self.by.is_some()) {
            let name = format.name();
            return Err(Error::Input(format!(
                "{name} holds only lists; choose text, csv, json or jsonl"
            )));
        }
        if format == Format::Bin && self.out.is_none() && io::stdout().is_terminal() {
            return Err(Error::Input("bin is not for a terminal; add --out FILE".into()));
        }
        // The folder of a bare file name is the empty path.
        if let Some(folder) = self.out.as_deref().and_then(Path::parent)
            && !folder.as_os_str().is_empty()
            && !folder.is_dir()
        {
            return Err(Error::Input(format!("there is no folder {}", folder.display())));
        }
        Ok(format)
    }

    fn filter(&self) -> Filter {
        let ranges = [
            (Statistic::Ones, &self.ones),
            (Statistic::Determinant, &self.det),
            (Statistic::GroupOrder, &self.automorphisms),
        ];
        let mut filter = Filter::default();
        for (statistic, range) in ranges {
            if let Some(range) = range {
                filter = filter.with(statistic, range.clone());
            }
        }
        filter
    }

    fn list(
        &self,
        context: &Context,
        backend: &dyn Canonicalizer,
        monitor: &Monitor,
    ) -> Result<ClassList, Error> {
        let n = self.size.get();
        let mut list = match self.shard {
            Some(shard) => ClassList::of_shard(n, shard, backend, context.isa, monitor)?,
            None => ClassList::new(n, backend, context.isa, monitor)?,
        };
        if self.no_transpose {
            list = list.without_transposition(backend, monitor)?;
        }
        self.filter().apply(&mut list);
        Ok(list)
    }
}

fn save(list: &ClassList, format: Format, path: &Path) -> anyhow::Result<()> {
    progress::monitored("writing", |monitor| export::save(list.rows(), format, path, monitor))?;
    let classes = grouped(list.rows().len());
    output::note(format_args!("wrote {classes} classes to {}", path.display()));
    Ok(())
}

fn print_summary(context: &Context, summary: &Summary, format: Format) -> anyhow::Result<()> {
    let mut out = io::stdout();
    match format {
        Format::Csv => write!(out, "{}", summary.to_csv())?,
        Format::Text => {
            writeln!(out, "size     {0}x{0}", summary.n)?;
            if let Some(shard) = summary.shard {
                writeln!(out, "part     {shard}")?;
            }
            writeln!(out, "classes  {}", grouped(summary.classes))?;
            writeln!(out, "total    {} strongly non-singular", grouped(summary.total))?;
        }
        _ => output::json(context, &summary.to_json())?,
    }
    Ok(())
}

fn print_distribution(
    context: &Context,
    distribution: &ClassDistribution,
    format: Format,
) -> anyhow::Result<()> {
    let mut out = io::stdout();
    match format {
        Format::Json => output::json(context, &distribution.to_json())?,
        Format::Jsonl => {
            distribution.records().iter().try_for_each(|record| writeln!(out, "{record}"))?
        }
        Format::Csv => write!(out, "{}", distribution.to_csv())?,
        _ => write!(out, "{}", distribution.to_text())?,
    }
    Ok(())
}
