//! A finished figure, and what the sampled ones have in common.

use super::chart::{self, Chart, Series};
use super::stamp::stamped;
use crate::Result;
use crate::number::{grouped, significant};
use crate::probability::Estimate;
use crate::report::Table;
use crate::simd::Isa;

/// The significant digits of an estimate in a figure's data.
pub(super) const DIGITS: usize = 7;

/// A picture with its data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// The picture.
    pub svg: String,
    /// The numbers in it.
    pub data: Table,
    /// What the data show, a sentence each.
    pub findings: Vec<String>,
    /// What had to be left out, a sentence each.
    pub notes: Vec<String>,
}

impl Figure {
    pub(super) fn new(charts: &[Chart], data: Table) -> Result<Self> {
        let svg = stamped(&chart::svg(charts)?, &data.csv());
        Ok(Self { svg, data, findings: Vec::new(), notes: Vec::new() })
    }
}

/// The matrices drawn at each point of a figure.
#[derive(Clone, Copy)]
pub(super) struct Sampling {
    pub n: usize,
    pub samples: u64,
    pub seed: u64,
    pub isa: Isa,
}

impl Sampling {
    pub fn series(self, estimates: impl Iterator<Item = (f64, Estimate)>) -> Series {
        let label = format!("{} samples each, with 95% intervals", grouped(self.samples));
        Series::with_bars(label, estimates.map(|(x, y)| (x, [y.value, y.low, y.high])))
    }
}

/// The value and the two ends, for a figure's data.
pub(super) fn cells(estimate: Estimate) -> [String; 3] {
    [estimate.value, estimate.low, estimate.high].map(|x| significant(x, DIGITS))
}
