//! The paper's figures, computed from scratch: as SVG, as LaTeX for pgfplots, and as the data behind them.
//!
//! ```
//! use pivotless::Monitor;
//! use pivotless::report::figures::FigureRequest;
//!
//! let figure = FigureRequest::new("exact".parse()?).draw(&Monitor::new())?;
//! assert!(figure.svg.starts_with("<svg") && figure.data.csv().starts_with("n,p,value"));
//! # Ok::<(), pivotless::Error>(())
//! ```

mod bound;
mod chart;
mod exact;
mod figure;
mod growth;
mod label;
mod pgfplots;
mod ratio;
mod stamp;
mod svg;

#[doc(hidden)]
pub use stamp::{is_own_data, is_own_picture};

pub use figure::Figure;

use super::probability::{GrowthRequest, RatioExperiment, SimulationRequest};
use crate::probability::{GrowthEntries, Probability};
use crate::simd::Isa;
use crate::tables::Tables;
use crate::{Error, Monitor, Result};
use figure::Sampling;
use std::fmt;
use std::str::FromStr;

/// One of the figures. It is read from its name: `exact`, `bound`, `ratio` or `growth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FigureKind {
    /// N_n(p) against p, for sizes n that have a table.
    Exact,
    /// The bounds and sampled estimates against p, on a linear and on a logarithmic scale.
    Bound,
    /// The ratio of Theorem 1.3 against K.
    Ratio,
    /// The growth factor against n.
    Growth,
}

impl FigureKind {
    /// Every figure.
    pub const ALL: [Self; 4] = [Self::Exact, Self::Bound, Self::Ratio, Self::Growth];

    /// The name that it is read from.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bound => "bound",
            Self::Ratio => "ratio",
            Self::Growth => "growth",
        }
    }
}

impl FromStr for FigureKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let named =
            Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| Error::Input("the figures are exact, bound, ratio and growth".into()))
    }
}

impl fmt::Display for FigureKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Which figure to draw, and from which samples. [`FigureKind::Exact`] samples nothing, so it uses only `titles`
/// and the fields that name it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FigureRequest {
    /// The figure.
    pub kind: FigureKind,
    /// The sizes of the sampled matrices: one, except for the growth.
    pub sizes: Vec<usize>,
    /// The most matrices to draw at each point. The logarithmic panel of the bound takes a tenth as many.
    pub samples: u64,
    /// The seed of the samples.
    pub seed: u64,
    /// For the growth, the distributions of the entries.
    pub laws: Vec<GrowthEntries>,
    /// For the growth, drawing stops once so many matrices of a size have an LU factorization.
    pub factored: u64,
    /// The code path, in place of that of [`Isa::from_env`]. It does not change the result.
    pub isa: Option<Isa>,
    /// Whether each panel has a title. In a paper, a caption takes its place.
    pub titles: bool,
    /// For the exact figure, the sizes that get a curve. At first these are all that have a table by ones.
    pub exact_sizes: Vec<usize>,
    /// For the exact figure, whether the probabilities are on a logarithmic scale, as they are at first.
    pub logarithmic: bool,
    /// For the exact figure on a logarithmic scale, the least probability on show, in place of 10^-5.
    pub floor: Option<Probability>,
}

impl FigureRequest {
    /// The figure with its usual sizes and samples, from seed 0.
    pub fn new(kind: FigureKind) -> Self {
        let sizes = match kind {
            FigureKind::Exact => Vec::new(),
            FigureKind::Bound => vec![30],
            FigureKind::Ratio => vec![RatioExperiment::DEFAULT_SIZE],
            FigureKind::Growth => vec![32, 64, 128, 256, 512],
        };
        let samples = match kind {
            FigureKind::Growth => 10_000_000,
            _ => SimulationRequest::DEFAULT_SAMPLES,
        };
        let distribution = |name: &str| name.parse().expect("a built-in name of a distribution");
        let laws = ["bernoulli:1/2", "sign", "gaussian"].map(distribution).into();
        Self {
            kind,
            sizes,
            samples,
            seed: 0,
            laws,
            factored: 200,
            isa: None,
            titles: true,
            exact_sizes: (1..=Tables::counted().largest_by_ones()).collect(),
            logarithmic: true,
            floor: None,
        }
    }

    /// Computes the data, on all threads, and draws them.
    pub fn draw(&self, monitor: &Monitor) -> Result<Figure> {
        let content = match self.kind {
            FigureKind::Exact => {
                exact::compute(&self.exact_sizes, self.logarithmic, self.floor.as_ref())
            }
            FigureKind::Bound => bound::compute(self.sampling()?, monitor),
            FigureKind::Ratio => ratio::compute(self.sampling()?, monitor),
            FigureKind::Growth => growth::compute(&self.growth_requests(), monitor),
        }?;
        Ok(content.draw(self.titles))
    }

    fn sampling(&self) -> Result<Sampling> {
        let [n] = self.sizes[..] else {
            return Err(Error::Input(format!("the {} figure takes one size", self.kind)));
        };
        if self.samples == 0 {
            return Err(Error::Input("an estimate needs at least 1 sample".into()));
        }
        let isa = self.isa.map_or_else(Isa::from_env, Ok)?;
        Ok(Sampling { n, samples: self.samples, seed: self.seed, isa })
    }

    fn growth_requests(&self) -> Vec<GrowthRequest> {
        let request = |distribution: &GrowthEntries| GrowthRequest {
            entries: distribution.clone(),
            sizes: self.sizes.clone(),
            samples: Some(self.samples),
            factored: Some(self.factored),
            seed: self.seed,
            isa: self.isa,
        };
        self.laws.iter().map(request).collect()
    }
}
