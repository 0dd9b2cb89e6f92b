//! `plot`: the paper's figures, computed afresh.

mod chart;
mod figures;

use super::arguments::{self, List};
use crate::options::Context;
use anyhow::Context as _;
use pivotless::Error;
use pivotless::probability::Entries;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(
    subcommand_value_name = "FIGURE",
    subcommand_help_heading = "Figures",
    disable_help_subcommand = true
)]
pub struct Args {
    #[command(subcommand)]
    figure: Figure,
    /// The SVG file to write; the data goes beside it, as FILE.csv [default: the figure's name]
    #[arg(long, global = true, value_name = "FILE.svg")]
    out: Option<PathBuf>,
    /// The seed of the samples
    #[arg(long, global = true, value_name = "X", default_value_t = 0)]
    seed: u64,
}

#[derive(clap::Subcommand)]
enum Figure {
    /// N_n(p) against p, for n = 1 to 9
    Exact,
    /// The upper bound and sampled estimates, at p = 0.01, 0.02, … 0.99
    Bound {
        /// The size of the matrices
        #[arg(long, default_value = "30", value_parser = arguments::sampled_size::<1>)]
        n: usize,
        /// The number of matrices to draw at each p
        #[arg(long, value_name = "S", default_value = "1e6", value_parser = arguments::positive)]
        samples: u64,
    },
    /// (1 − P) / |ξ|∞ on geometric:K, which tends to 5/3
    Ratio {
        /// The size of the matrices
        #[arg(long, default_value = "16", value_parser = arguments::sampled_size::<1>)]
        n: usize,
        /// The number of matrices to draw at each K
        #[arg(long, value_name = "S", default_value = "1e6", value_parser = arguments::positive)]
        samples: u64,
    },
    /// The median growth factor against n, beside the exponents 3/2 and 5/2
    Growth {
        /// The law of each entry, as for `growth`; may be repeated
        #[arg(long, value_name = "D", default_values = ["bernoulli:1/2", "sign", "gaussian"])]
        dist: Vec<Entries>,
        /// The sizes, from 2 to 1000
        #[arg(long, value_name = "N,N,…", default_value = "32,64,128,256,512", value_parser = arguments::growth_sizes)]
        n: List<usize>,
        /// The most matrices to draw at each size
        #[arg(long, value_name = "S", default_value = "1e7", value_parser = arguments::positive)]
        samples: u64,
        /// At each size, stop drawing once F matrices have an LU factorization
        #[arg(long, value_name = "F", default_value = "200", value_parser = arguments::positive)]
        factored: u64,
    },
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let svg = self.out.unwrap_or_else(|| Path::new(self.figure.name()).with_extension("svg"));
        let csv = svg.with_extension("csv");
        check_destination(&svg, &csv)?;
        let sampling = |samples| figures::Sampling { samples, seed: self.seed, isa: context.isa };
        let figure = match self.figure {
            Figure::Exact => figures::exact_values()?,
            Figure::Bound { n, samples } => figures::bound_and_samples(n, sampling(samples))?,
            Figure::Ratio { n, samples } => figures::ratio(n, sampling(samples))?,
            Figure::Growth { dist, n, samples, factored } => {
                figures::growth(&dist, &n.values, factored, sampling(samples))?
            }
        };
        let mut data = Vec::new();
        figure.data.write_csv(&mut data)?;
        fs::write(&csv, data).map_err(Error::io(&csv))?;
        fs::write(&svg, figure.chart.svg().context("drawing the figure")?)
            .map_err(Error::io(&svg))?;
        let written =
            crate::output::printable(&format!("Wrote {} and {}", svg.display(), csv.display()));
        Ok(figure
            .findings
            .iter()
            .chain([&written])
            .try_for_each(|line| writeln!(io::stdout(), "{line}"))?)
    }
}

impl Figure {
    fn name(&self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bound { .. } => "bound",
            Self::Ratio { .. } => "ratio",
            Self::Growth { .. } => "growth",
        }
    }
}

/// Refuses before the sampling what would fail after it.
fn check_destination(svg: &Path, csv: &Path) -> pivotless::Result<()> {
    let refuse = |path: &Path, why: &dyn std::fmt::Display| {
        Error::Input(format!("{}: {why}", path.display()))
    };
    if !svg.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
        return Err(refuse(svg, &"figures are SVG, so --out must end in .svg"));
    }
    for path in [svg, csv] {
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let probe = if path.exists() {
            fs::OpenOptions::new().append(true).open(path)
        } else {
            tempfile::tempfile_in(folder)
        };
        probe
            .map_err(|cause| refuse(path, &format_args!("cannot be written: {}", cause.kind())))?;
    }
    Ok(())
}
