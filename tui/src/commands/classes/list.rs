//! `classes`: the list, its summary, or a distribution.

use super::backends::Choice;
use super::origin::Origin;
use super::size::Size;
use crate::options::Context;
use crate::output;
use crate::progress;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::Shard;
use pivotless::enumerate::classes::export::{Format, ListReader};
use pivotless::enumerate::classes::{ClassList, Equivalence};
use pivotless::number::grouped;
use pivotless::number::parse::{whole, whole_range};
use pivotless::report::classes::{
    ClassDistribution, ClassHistograms, DistributionTable, Filter, GrowthDistribution, Listing,
    Query, Selection, SortKey, Statistic, Summary,
};
use pivotless::report::latex_comment;
use pivotless::{Error, Monitor};
use serde_json::Value;
use std::io::{self, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

const WITNESS_CAVEAT: &str = "Growth depends on the order of rows and columns, so a witness does not stand for its \
    class. `pivotless members NAME` lists each strongly non-singular member with its growth factor.";

/// List the classes of non-singular 0/1 matrices under permutations and transposition
///
/// Each class comes with its count (the number of its strongly non-singular members), one such member as a witness,
/// its number of ones, |det|, the order of its automorphism group, and a name that can be cited. A RANGE is a number,
/// or A..B with both ends included; either end may be left out.
///
/// For N = 8, --summary and --by ones, det or automorphisms answer at once from a stored run.
#[derive(clap::Args)]
#[command(after_help = WITNESS_CAVEAT, mut_arg("size", |size| size.help("The size of the matrices, from 1 to 8")))]
pub struct Args {
    #[command(flatten)]
    size: Size,
    /// Print only the number of classes and the sum of their counts
    #[arg(long, conflicts_with_all = ["by", "out"])]
    summary: bool,
    /// At each value of a statistic, print the classes, their strongly non-singular matrices, all their members, and
    /// an example. By growth, for N up to 7, a row counts only the matrices with that growth factor
    #[arg(long, value_name = "STATISTIC", conflicts_with = "out",
        value_parser = PossibleValuesParser::new(["ones", "det", "automorphisms", "permanent", "growth"]).try_map(|name| name.parse::<By>()))]
    by: Option<By>,
    /// Compute only part I of M, with I from 0; each class is in exactly one part, and N = 8 is listed only so
    #[arg(long, value_name = "I/M")]
    shard: Option<Shard>,
    /// Answer from a list that was saved in any format but latex, of which bin is the fastest; or - for standard input
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    from: Option<PathBuf>,
    /// Accept a saved list that lacks classes, such as a filtered one or one part
    #[arg(long, requires = "from")]
    partial: bool,

    /// Sort by this field, least first, and give each class its permanent and its share (its count over its members)
    #[arg(long, value_name = "FIELD", conflicts_with_all = ["summary", "by"],
        value_parser = PossibleValuesParser::new(SortKey::ALL.iter().map(|key| key.name())).try_map(|name| name.parse::<SortKey>()))]
    sort: Option<SortKey>,
    /// Put the greatest first
    #[arg(long, conflicts_with_all = ["summary", "by"])]
    reverse: bool,
    /// Keep only the first K classes
    #[arg(long, value_name = "K", conflicts_with_all = ["summary", "by"], value_parser = whole)]
    limit: Option<u64>,

    /// Keep the classes with this number of ones
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    ones: Option<RangeInclusive<u64>>,
    /// Keep the classes with this absolute value of the determinant
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    det: Option<RangeInclusive<u64>>,
    /// Keep the classes with this group order
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    automorphisms: Option<RangeInclusive<u64>>,
    /// Keep the classes with this number of strongly non-singular members
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    count: Option<RangeInclusive<u64>>,
    /// Keep the classes with this permanent
    #[arg(long, value_name = "RANGE", value_parser = whole_range)]
    permanent: Option<RangeInclusive<u64>>,
    /// Keep the classes whose share lies in a range of fractions, such as 1/2.., or meets a strict bound, such as '>1/2'
    #[arg(long, value_name = "RANGE")]
    share: Vec<String>,
    /// Use permutations alone, so that a matrix may differ from its transpose (OEIS A116976)
    #[arg(long)]
    no_transpose: bool,
    /// For the list, bin and json are the layouts of the paper's authors, and latex takes up to 5,000 classes
    /// [default: text, or as --out ends]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::ALL.iter().chain(&[Format::Latex]).map(|format| format.name()))
        .try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Write the list to a file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    backend: Choice,
}

/// What a distribution is over.
#[derive(Clone, Copy)]
enum By {
    Statistic(Statistic),
    Permanent,
    Growth,
}

impl FromStr for By {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "permanent" => Ok(Self::Permanent),
            "growth" => Ok(Self::Growth),
            _ => name.parse().map(Self::Statistic),
        }
    }
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let format = self.format()?;
        if matches!(self.by, Some(By::Growth)) {
            GrowthDistribution::check_size(self.size.get())?;
        }
        let filter =
            self.share.iter().try_fold(self.filter(), |filter, share| filter.with_share(share))?;
        let backend = self.backend.load(context)?;
        let is_whole_list = self.shard.is_none() && self.from.is_none();
        if is_whole_list && self.size.get() == ClassHistograms::STORED_SIZE {
            return self.print_stored(context, &filter, format);
        }
        let (mut list, origin) = self.list(context, &*backend)?;
        filter.apply(&mut list);
        let print = |table| print_table(context, &table, &origin, format);
        match self.by {
            Some(By::Statistic(statistic)) => {
                print(ClassDistribution::of(&list, statistic).table())
            }
            Some(By::Permanent) => print(DistributionTable::by_permanent(&list)),
            Some(By::Growth) => {
                let table = progress::monitored("growth", |monitor| {
                    GrowthDistribution::of(&list, context.isa, monitor)
                })?;
                print_distribution(
                    context,
                    table.to_json(),
                    &table.to_csv(),
                    &table.to_text(),
                    &table.to_latex(),
                    &origin,
                    format,
                )
            }
            None if self.summary => {
                print_summary(context, &Summary::of(&list, &*backend), &origin, format)
            }
            None => self.write(list, format),
        }
    }

    /// Answers for the size whose classes are too many to list, from the sums that a run kept of them.
    fn print_stored(
        &self,
        context: &Context,
        filter: &Filter,
        format: Format,
    ) -> anyhow::Result<()> {
        let histograms = ClassHistograms::stored();
        match self.by {
            Some(By::Statistic(statistic)) => {
                let table = histograms.distribution(statistic, self.equivalence(), filter)?.table();
                print_table(context, &table, &Origin::stored(), format)
            }
            None if self.summary => {
                let summary = histograms.summary(self.equivalence(), filter)?;
                print_summary(context, &summary, &Origin::stored(), format)
            }
            _ => Err(Error::Input(
                "whole lists go from 1 to 7. For the 8x8 classes, --shard I/M computes one part, and --summary and \
                 --by ones, det or automorphisms answer from a stored run"
                    .into(),
            )
            .into()),
        }
    }

    fn equivalence(&self) -> Equivalence {
        match self.no_transpose {
            true => Equivalence::WithoutTransposition,
            false => Equivalence::WithTransposition,
        }
    }

    /// Sorts and limits the list, and writes it.
    fn write(&self, list: ClassList, format: Format) -> anyhow::Result<()> {
        let mut query = Query::default();
        query.sort = self.sort.unwrap_or(query.sort);
        query.descending = self.reverse;
        query.limit = self.limit.map(|limit| usize::try_from(limit).unwrap_or(usize::MAX));
        let mut selection = Selection::new(Arc::new(Listing::All(list)), query);
        if self.sort.is_some() || self.permanent.is_some() || !self.share.is_empty() {
            selection = selection.with_all_fields();
        }
        if let Some(path) = &self.out {
            return save(&selection, format, path);
        }
        selection.write(format, &mut io::stdout(), &Monitor::new())?;
        if format == Format::Text && io::stdout().is_terminal() && !selection.is_empty() {
            output::note(format_args!("note: {WITNESS_CAVEAT}"));
        }
        Ok(())
    }

    /// The format, once it is known that the result can be written in it.
    fn format(&self) -> Result<Format, Error> {
        let format_of_file = self.out.as_deref().and_then(Format::of_path);
        let format = self.format.or(format_of_file).unwrap_or(Format::Text);
        if matches!(format, Format::Graph6 | Format::Bin) && (self.summary || self.by.is_some()) {
            let name = format.name();
            return Err(Error::Input(format!(
                "{name} holds only lists; choose text, csv, json, jsonl or latex"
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
            (Statistic::Weight, &self.count),
        ];
        let mut filter = Filter::default();
        for (statistic, range) in ranges {
            if let Some(range) = range {
                filter = filter.with(statistic, range.clone());
            }
        }
        match self.permanent.clone() {
            Some(range) => filter.with_permanent(range),
            None => filter,
        }
    }

    /// The list before it is filtered.
    fn list(
        &self,
        context: &Context,
        backend: &dyn Canonicalizer,
    ) -> Result<(ClassList, Origin), Error> {
        let Some(path) = &self.from else {
            let list =
                progress::monitored("classes", |monitor| self.compute(context, backend, monitor))?;
            return Ok((list, Origin::Computed));
        };
        let reader = ListReader::new(self.size.get(), self.equivalence(), backend, context.isa);
        Origin::read(path, &reader.accepting_partial(self.partial))
    }

    fn compute(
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
        Ok(list)
    }
}

fn save(selection: &Selection, format: Format, path: &Path) -> anyhow::Result<()> {
    progress::monitored("writing", |monitor| selection.save(format, path, monitor))?;
    let classes = grouped(selection.len());
    output::note(format_args!("wrote {classes} classes to {}", path.display()));
    Ok(())
}

fn print_summary(
    context: &Context,
    summary: &Summary,
    origin: &Origin,
    format: Format,
) -> anyhow::Result<()> {
    let mut out = io::stdout();
    match format {
        Format::Csv => write!(out, "{}", summary.to_csv())?,
        Format::Latex => write!(out, "{}{}", latex_comment(&origin.heading()), summary.to_latex())?,
        Format::Text => {
            write!(out, "{}", origin.heading())?;
            writeln!(out, "size     {0}x{0}", summary.n)?;
            if let Some(shard) = summary.shard {
                writeln!(out, "part     {shard}")?;
            }
            writeln!(out, "classes  {}", grouped(summary.classes))?;
            writeln!(out, "total    {} strongly non-singular", grouped(summary.total))?;
        }
        _ => output::json(context, &origin.json(summary.to_json()))?,
    }
    Ok(())
}

fn print_table(
    context: &Context,
    table: &DistributionTable,
    origin: &Origin,
    format: Format,
) -> anyhow::Result<()> {
    let (csv, text, latex) = (table.to_csv(), table.to_text(), table.to_latex());
    print_distribution(context, table.to_json(), &csv, &text, &latex, origin, format)
}

/// Prints the form of a distribution that `format` asks for.
fn print_distribution(
    context: &Context,
    json: Value,
    csv: &str,
    text: &str,
    latex: &str,
    origin: &Origin,
    format: Format,
) -> anyhow::Result<()> {
    let mut out = io::stdout();
    match format {
        Format::Json => output::json(context, &origin.json(json))?,
        Format::Jsonl => {
            let mut records = json["distribution"].as_array().into_iter().flatten();
            records.try_for_each(|record| writeln!(out, "{record}"))?
        }
        Format::Csv => write!(out, "{csv}")?,
        Format::Latex => write!(out, "{}{latex}", latex_comment(&origin.heading()))?,
        _ => write!(out, "{}{text}", origin.heading())?,
    }
    Ok(())
}
