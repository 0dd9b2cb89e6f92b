//! A finished figure, and what the sampled ones have in common.

use super::chart::{Chart, Series};
use super::label::Label;
use super::stamp::Stamp;
use super::{pgfplots, svg};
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
    /// The picture, as SVG.
    pub svg: String,
    /// The same picture for LaTeX to `\input`. It needs the package pgfplots.
    pub tex: String,
    /// The numbers in it.
    pub data: Table,
    /// What the data show, a sentence each.
    pub findings: Vec<String>,
    /// What had to be left out, a sentence each.
    pub notes: Vec<String>,
}

/// A figure before it is drawn. The other fields are those of [`Figure`].
pub(super) struct Content {
    /// The panels, from the top down.
    pub charts: Vec<Chart>,
    pub data: Table,
    pub findings: Vec<String>,
    pub notes: Vec<String>,
}

impl Content {
    pub fn new(charts: Vec<Chart>, data: Table) -> Self {
        Self { charts, data, findings: Vec::new(), notes: Vec::new() }
    }

    pub fn draw(self, with_titles: bool) -> Figure {
        let Self { charts, data, findings, notes } = self;
        let csv = data.csv();
        let svg = Stamp::SVG.apply(&svg::picture(&charts, with_titles), &csv);
        let tex = Stamp::TEX.apply(&pgfplots::picture(&charts, with_titles), &csv);
        Figure { svg, tex, data, findings, notes }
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
        Series::with_bars(Label::new(label), estimates.map(|(x, y)| (x, [y.value, y.low, y.high])))
    }
}

/// The value and the two ends, for a figure's data.
pub(super) fn cells(estimate: Estimate) -> [String; 3] {
    [estimate.value, estimate.low, estimate.high].map(|x| significant(x, DIGITS))
}
