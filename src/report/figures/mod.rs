//! The paper's figures, computed from scratch: as SVG, and as the data behind them.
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
mod ratio;
mod stamp;

#[doc(hidden)]
pub use stamp::{is_own_data, is_own_picture};

pub use figure::Figure;

use super::probability::{GrowthRequest, RatioExperiment, SimulationRequest};
use crate::probability::GrowthEntries;
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use figure::Sampling;
use std::fmt;
use std::str::FromStr;

/// One of the figures. It is read from its name: `exact`, `bound`, `ratio` or `growth`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FigureKind {
    /// N_n(p) against p, for each n that has a table.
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

/// Which figure to draw, and from which samples. [`FigureKind::Exact`] uses none of the other fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FigureRequest {
    /// The figure.
    pub kind: FigureKind,
    /// The sizes of the matrices: one, except for the growth.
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
        Self { kind, sizes, samples, seed: 0, laws, factored: 200, isa: None }
    }

    /// Computes the data, on all threads, and draws them.
    pub fn draw(&self, monitor: &Monitor) -> Result<Figure> {
        match self.kind {
            FigureKind::Exact => exact::draw(),
            FigureKind::Bound => bound::draw(self.sampling()?, monitor),
            FigureKind::Ratio => ratio::draw(self.sampling()?, monitor),
            FigureKind::Growth => growth::draw(&self.growth_requests(), monitor),
        }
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
