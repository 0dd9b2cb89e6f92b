//! `plot`: the paper's figures, computed from scratch.

use super::arguments::{self, GrowthSizes, SampledSize};
use super::figure_files::FigureFiles;
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{Distribution, GrowthEntries, List, Probability, Size};
use pivotless::report::figures::{FigureKind, FigureRequest};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    subcommand_value_name = "FIGURE",
    subcommand_help_heading = "Figures",
    disable_help_subcommand = true
)]
pub struct Args {
    #[command(subcommand)]
    figure: Figure,
    /// The picture to write: FILE.svg, or FILE.tex for LaTeX with pgfplots [default: the figure's name, as SVG]
    #[arg(long, global = true, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The CSV file for the numbers in the figure [default: beside the picture, as FILE.csv]
    ///
    /// A file that you did not name is replaced only if `plot` wrote it, and it has not changed since.
    #[arg(long, global = true, value_name = "FILE.csv")]
    data: Option<PathBuf>,
    /// The seed of the samples
    #[arg(long, global = true, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// Leave out the titles, for a figure that gets a caption
    #[arg(long, global = true)]
    no_title: bool,
}

#[derive(clap::Subcommand)]
enum Figure {
    /// N_n(p) against p, from the exact tables [default N: each size that has one]
    Exact(ExactFigure),
    /// The upper bounds and sampled estimates against p, on a linear and a logarithmic scale [default N: 30]
    Bound(SampledFigure),
    /// (1 − P) / |ξ|∞ on geometric:K, which tends to 5/3 [default N: 16]
    Ratio(SampledFigure),
    /// The median growth factor against n, and its slope between neighbouring sizes [default N: 32,64,128,256,512]
    Growth(GrowthFigure),
}

#[derive(clap::Args)]
struct ExactFigure {
    /// The sizes that get a curve: a list 4,6,8 or a range 5..10
    #[arg(value_name = "N,N,…")]
    sizes: Option<List<Size>>,
    /// The same as N,N,…
    #[arg(short, long, value_name = "N,N,…", conflicts_with = "sizes")]
    n: Option<List<Size>>,
    /// Show the probabilities on a logarithmic scale, which is the default
    #[arg(long)]
    log: bool,
    /// Show the probabilities on a linear scale
    #[arg(long, conflicts_with_all = ["log", "floor"])]
    linear: bool,
    /// The least probability on the logarithmic scale [default: 1e-5]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    floor: Option<Probability>,
}

#[derive(clap::Args)]
struct SampledFigure {
    #[command(flatten)]
    size: SampledSize,
    /// The number of matrices to draw at each point [default: 1e6]
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    samples: Option<u64>,
}

#[derive(clap::Args)]
struct GrowthFigure {
    /// The distribution of each entry, as for `growth`; may be repeated [default: bernoulli:1/2 sign gaussian]
    #[arg(long, value_name = "D")]
    dist: Vec<GrowthEntries>,
    /// Short for --dist bernoulli:P; may be repeated
    #[arg(short, long, allow_hyphen_values = true)]
    p: Vec<Probability>,
    #[command(flatten)]
    sizes: GrowthSizes,
    /// The most matrices to draw at each size [default: 1e7]
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    samples: Option<u64>,
    /// At each size, stop drawing once F matrices have an LU factorization [default: 200]
    #[arg(long, value_name = "F", value_parser = arguments::positive)]
    factored: Option<u64>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut request = match self.figure {
            Figure::Exact(figure) => figure.request(),
            Figure::Bound(figure) => figure.request(FigureKind::Bound),
            Figure::Ratio(figure) => figure.request(FigureKind::Ratio),
            Figure::Growth(figure) => figure.request(),
        };
        request.seed = self.seed;
        request.titles = !self.no_title;
        request.isa = Some(context.isa);
        let files = FigureFiles::new(request.kind, self.out, self.data)?;

        let figure = progress::monitored("sampling", |monitor| request.draw(monitor))?;
        let outdated = files.write(&figure)?;
        for note in figure.notes.iter().chain(&outdated) {
            output::note(format_args!("note: {note}"));
        }
        let written = format!("Wrote {} and {}", files.picture.display(), files.csv.display());
        for line in figure.findings.iter().chain([&written]) {
            writeln!(io::stdout(), "{}", output::printable(line))?;
        }
        Ok(())
    }
}

impl ExactFigure {
    fn request(self) -> FigureRequest {
        let mut request = FigureRequest::new(FigureKind::Exact);
        if let Some(sizes) = self.sizes.or(self.n) {
            request.exact_sizes = sizes.numbers();
        }
        request.logarithmic = self.log || !self.linear;
        request.floor = self.floor;
        request
    }
}

impl SampledFigure {
    fn request(self, kind: FigureKind) -> FigureRequest {
        let mut request = FigureRequest::new(kind);
        request.sizes = self.size.given().map_or(request.sizes, |n| vec![n]);
        request.samples = self.samples.unwrap_or(request.samples);
        request
    }
}

impl GrowthFigure {
    fn request(self) -> FigureRequest {
        let mut request = FigureRequest::new(FigureKind::Growth);
        let mut laws = self.dist;
        laws.extend(self.p.iter().map(Distribution::bernoulli).map(GrowthEntries::Discrete));
        if !laws.is_empty() {
            request.laws = laws;
        }
        request.sizes = self.sizes.given().unwrap_or(request.sizes);
        request.samples = self.samples.unwrap_or(request.samples);
        request.factored = self.factored.unwrap_or(request.factored);
        request
    }
}
