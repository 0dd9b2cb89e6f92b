//! `crosscheck`: backends against each other.

use super::size::Size;
use super::table;
use crate::options::Context;
use crate::output::{self, Format};
use crate::{plugins, progress};
use pivotless::Error;
use pivotless::enumerate::classes::Crosscheck;
use pivotless::number::grouped;
use pivotless::report::classes::crosscheck_json;
use std::io::{self, Write};

/// Check the backends against each other, and the three counting methods against each other
///
/// Runs the paper's Algorithm 1 on each backend and compares the partitions, counts and group orders. It adds random
/// relabellings of regular matrices up to 16x16. Then it counts by the flats method and by the plain method, which
/// share no kernel. On a disagreement it prints the smallest counterexample found, and exits 1.
#[derive(clap::Args)]
#[command(mut_arg("size", |size| size.help("The largest size, from 1 to 9; at 8 and 9, Algorithm 1 stops at 6")))]
pub struct Args {
    #[command(flatten)]
    size: Size,
    /// The backends to compare [default: all that are loaded]
    #[arg(long, alias = "backend", value_name = "A,B,...", value_delimiter = ',')]
    backends: Vec<String>,
    /// Chooses the relabellings and some of the regular matrices
    #[arg(long, default_value_t = 1, value_name = "X")]
    seed: u64,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let n = self.size.get();
        let registry = plugins::checked_registry(context)?;
        let chosen: Vec<_> = match &self.backends[..] {
            [] => registry.backends().iter().map(|backend| backend.canonicalizer.clone()).collect(),
            names => names
                .iter()
                .map(|name| plugins::choose(&registry, name))
                .collect::<Result<_, _>>()?,
        };
        let report = progress::monitored("crosscheck", |monitor| {
            Crosscheck::run(n, &chosen, self.seed, context.isa, monitor)
        })?;
        let printed = match self.format {
            Format::Json => output::json(context, &crosscheck_json(&report, n, self.seed)),
            Format::Text => print(&report).map_err(Into::into),
        };
        // The verdict decides the exit status, even if nobody reads it.
        report.disagreement.map_or(printed, |found| Err(Error::Check(found.reason).into()))
    }
}

fn print(report: &Crosscheck) -> io::Result<()> {
    let header =
        ["backend", "version", "classes", "seconds", "matrices a second"].map(str::to_owned);
    let rows = report.speeds.iter().map(|speed| {
        let seconds = format!("{:.3}", speed.time.as_secs_f64());
        let rate = grouped(speed.rate() as u64);
        [speed.name.clone(), speed.version.clone(), grouped(speed.classes), seconds, rate]
    });
    table::print([header].into_iter().chain(rows), 2)?;
    let mut out = io::stdout();
    writeln!(out)?;
    if let Some(caveat) = report.caveat() {
        writeln!(out, "{caveat}\n")?;
    }
    let verdict = if report.caveat().is_some() { "passed" } else { "agree" };
    report.passed.iter().try_for_each(|check| writeln!(out, "{verdict}: {check}"))?;
    if let Some(counts) = report.counts.last().filter(|_| report.agree()) {
        writeln!(out, "N_{} = {}", counts.n, grouped(&counts.strongly_nonsingular))?;
        writeln!(out, "I_{} = {}", counts.n, grouped(&counts.invertible))?;
    }
    if let Some(found) = &report.disagreement {
        writeln!(out, "disagree: {}", output::printable(&found.reason))?;
        found.witness.iter().try_for_each(|matrix| writeln!(out, "witness: {matrix}"))?;
    }
    Ok(())
}
