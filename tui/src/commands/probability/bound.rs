//! `bound`: Theorem 5.1 and Corollary 5.2.

use super::arguments::{self, Grid};
use super::report::{self, Format, Table};
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{Bound, BoundOptions, Counts, Digits, Probability, Size, bound};
use pivotless::{Error, Monitor, Result};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::PathBuf;

/// The size of the table that the paper starts from.
const PAPER_BASE: usize = 9;

const COLUMNS: [(&str, &str); 9] = [
    ("p", "/p"),
    ("n", "/n"),
    ("upper_bound", "/upper_bound"),
    ("exact", "/exact"),
    ("base", "/base"),
    ("t_p_first", "/t_p/0"),
    ("t_p_last", "/t_p/1"),
    ("other_base", "/beside/base"),
    ("other_upper_bound", "/beside/upper_bound"),
];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    grid: Grid,
    /// Start from the exact counts of B×B matrices [default: 9, as in the paper]
    #[arg(long, value_name = "B")]
    base: Option<usize>,
    /// Start from counts of your own: the JSON or CSV of `count`. A total alone serves at p = 1/2
    #[arg(long, value_name = "FILE")]
    table: Option<PathBuf>,
    /// Keep the factor for a zero row or column at the steps outside T_p, which the paper drops
    #[arg(long)]
    refined: bool,
    /// Significant digits, up to 10,000; the last is rounded up
    #[arg(long, value_name = "D", default_value = "20", value_parser = arguments::digits)]
    digits: Digits,
    /// List the factor of each step k, for each number of ones in the base matrix
    #[arg(long)]
    factors: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The bound at one point.
struct Row<'a> {
    p: &'a Probability,
    n: Size,
    bound: Bound,
    /// At p = 1/2: the bound from the largest table beside the paper's, or the reverse.
    beside: Option<Bound>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (options, points) = (self.options()?, self.grid.points()?);
        let rows = progress::monitored("bounding", |monitor| match points[..] {
            [(p, n)] => Ok(vec![Row::new(p, n, &options, monitor)?]),
            _ => {
                monitor.begin(points.len() as u64);
                let rows =
                    points.par_iter().map(|&(p, n)| Row::new(p, n, &options, &monitor.part()));
                rows.map(|row| monitor.advance(1).and(row)).collect::<Result<Vec<_>>>()
            }
        })?;
        if let Some(step) = rows.iter().find_map(|row| row.bound.cut_after) {
            let step = output::grouped(step);
            output::note(format_args!(
                "note: the factors after k = {step} are left out; the bound is true, but not sharp"
            ));
        }

        let objects: Vec<_> = rows.iter().map(|row| row.json(&options)).collect();
        let factors = objects[0]["factors"].as_array().map(|factors| {
            Table::of(factors, &[("k", "/k"), ("ones", "/ones"), ("factor", "/factor")])
        });
        if self.format == Format::Text && !self.grid.is_table() {
            rows[0].print(self.refined)?;
            return factors.iter().try_for_each(Table::print);
        }
        let brief = self.format == Format::Text && rows.iter().all(|row| row.beside.is_none());
        let table =
            factors.unwrap_or_else(|| Table::of(&objects, &COLUMNS[..if brief { 7 } else { 9 }]));
        report::for_programs(
            context,
            self.format,
            &report::whole(&objects, self.grid.is_table()),
            &objects,
            &table,
        )
    }

    fn options(&self) -> Result<BoundOptions> {
        if self.factors && self.grid.is_table() {
            return Err(Error::Input("--factors takes one p and one n".into()));
        }
        let mut options = BoundOptions::default();
        (options.refined, options.digits, options.factors) =
            (self.refined, self.digits, self.factors);
        options.base = match (self.table.as_deref().map(arguments::table).transpose()?, self.base) {
            (Some(table), Some(base)) if table.size() != base => {
                return Err(Error::Input(format!(
                    "--base is {base}, but the table is for n = {}",
                    table.size()
                )));
            }
            (None, Some(base)) => Some(
                Counts::built_in(base)
                    .map_err(|cause| Error::Input(format!("--base {base}: {cause}")))?,
            ),
            (table, _) => table,
        };
        Ok(options)
    }
}

impl<'a> Row<'a> {
    fn new(p: &'a Probability, n: Size, options: &BoundOptions, monitor: &Monitor) -> Result<Self> {
        let found = bound(p, n, options, monitor)?;
        let mut other = options.clone();
        other.base = (found.base == PAPER_BASE).then(Counts::largest);
        other.factors = false;
        let other_base = other.base.as_ref().map_or(PAPER_BASE, Counts::size);
        let differs =
            found.base.max(other_base) > PAPER_BASE && n > Size::Finite(PAPER_BASE as u64);
        let beside = (differs && *p == Probability::half()).then(|| bound(p, n, &other, monitor));
        Ok(Self { p, n, bound: found, beside: beside.transpose()? })
    }

    fn json(&self, options: &BoundOptions) -> Value {
        let Self { p, n, bound, beside } = self;
        let mut object = json!({
            "p": p.to_string(),
            "n": report::size(*n),
            "upper_bound": bound.upper.to_string(),
            "t_p": bound.t_p.map(|t_p| json!([t_p.first, report::size(t_p.last)])),
            "base": bound.base,
            "refined": options.refined,
            "exact": bound.exact.is_some(),
            "fraction": bound.exact.as_ref().map(|value| format!("{}/{}", value.numer(), value.denom())),
            "cut_after": bound.cut_after,
            "beside": beside.as_ref().map(|other| json!({"base": other.base, "upper_bound": other.upper.to_string()})),
        });
        if options.factors {
            let factors = bound.factors.iter();
            object["factors"] = factors
                .map(|f| json!({"k": f.step, "ones": f.ones, "factor": f.value.to_string()}))
                .collect();
        }
        object
    }

    fn print(&self, refined: bool) -> io::Result<()> {
        let (Self { p, n, bound, beside }, mut out) = (self, io::stdout());
        let source = |bound: &Bound| match (bound.base, &bound.exact) {
            (_, Some(_)) => "the exact value, rounded up".into(),
            (PAPER_BASE, _) if !refined => format!("base {PAPER_BASE}, the paper's bound"),
            (base, _) => format!("base {base}{}", if refined { ", refined" } else { "" }),
        };
        for bound in [bound].into_iter().chain(beside) {
            writeln!(out, "N_{n}({p}) <= {}  ({})", bound.upper, source(bound))?;
        }
        let Some(t_p) = bound.t_p else {
            return match &bound.exact {
                Some(value) => writeln!(out, "exactly {value}"),
                None => writeln!(out, "T_p is empty for base {}", bound.base),
            };
        };
        let last = match t_p.last {
            Size::Infinite => " on".into(),
            Size::Finite(Size::MAX) if *n == Size::Infinite => {
                " to some k of at least 10^18".into()
            }
            last => format!(" to {last}"),
        };
        writeln!(out, "T_p runs from k = {}{last} for base {}", t_p.first, bound.base)
    }
}
