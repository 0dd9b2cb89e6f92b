//! Where the cursor is, and what the library is asked for there.

use super::curves::{OverN, OverP};
use crate::explorer::job::{Job, JobSettings, Work};
use crate::explorer::widgets::Cursor;
use pivotless::probability::{Bound, Distribution, MAX_SAMPLED_SIZE, Probability, Size};
use pivotless::report::probability::{
    BoundReport, Comparison, Curve, Simulation, SimulationRequest, Theorem, Variant,
    estimates_over_n,
};
use pivotless::simd::Isa;
use std::cell::Cell;
use std::ops::RangeInclusive;

/// The chart over n shows the first of these ranges that reaches the cursor. The ranges are few, so that the chart
/// stands still while the cursor moves.
const SIZE_RANGES: [RangeInclusive<u64>; 6] =
    [1..=8, USUAL_SIZES, 25..=100, 50..=200, 125..=500, 250..=1000];

/// These sizes show the last exact values, and how the bounds settle. They also serve a cursor past every range.
const USUAL_SIZES: RangeInclusive<u64> = 8..=40;

/// The horizontal axis of a chart. Its value is the chart's number in a click.
#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    P,
    N,
}

impl Axis {
    pub fn other(self) -> Self {
        if self == Self::P { Self::N } else { Self::P }
    }
}

/// Which bound is chosen, apart from its base.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    Refined,
    Chain,
}

impl Form {
    pub fn next(self) -> Self {
        match self {
            Self::Plain => Self::Refined,
            Self::Refined => Self::Chain,
            Self::Chain => Self::Plain,
        }
    }

    pub fn with_base(self, base: usize) -> Variant {
        match self {
            Self::Chain => Variant::Chain(base),
            _ => Variant::Theorem(self.theorem(base)),
        }
    }

    fn theorem(self, base: usize) -> Theorem {
        Theorem { base, refined: self == Self::Refined }
    }
}

/// A place of the cursor, with the bound that is chosen there.
#[derive(Clone, PartialEq)]
pub struct Point {
    pub p: Probability,
    pub n: Size,
    pub form: Form,
    pub base: usize,
}

/// What is proved at a point.
pub struct Proved {
    pub comparison: Comparison,
    /// The chain bound, if that is the chosen one.
    pub chain: Option<BoundReport>,
}

impl Proved {
    pub fn chosen(&self) -> &Bound {
        self.chain.as_ref().map_or(&self.comparison.chosen, |report| &report.bound)
    }
}

/// One sampling, and the estimate that it gives at each size up to its own.
pub struct Sampled {
    pub simulation: Simulation,
    pub over_n: Curve,
}

impl From<Simulation> for Sampled {
    fn from(simulation: Simulation) -> Self {
        Self { over_n: estimates_over_n(&simulation), simulation }
    }
}

/// What the user can switch in each chart.
pub struct ChartOptions {
    pub logarithmic: bool,
    pub exact: bool,
    pub samples: bool,
}

pub struct Bounds {
    pub(super) p: Probability,
    pub(super) n: Size,
    pub(super) form: Form,
    pub(super) base: usize,
    /// The chart that comes first, and is the only one in a small window.
    pub(super) axis: Axis,
    /// Whether the last frame had space for the other chart too. Only drawing knows the size of the window.
    pub(super) shows_both_charts: Cell<bool>,
    /// Whether the chart over n starts at n = 1.
    pub(super) all_sizes: bool,
    /// One for each axis.
    pub(super) options: [ChartOptions; 2],
    pub(super) factor_cursor: Cursor,
    pub(super) proved: Job<Point, Proved>,
    pub(super) sampled: Job<(Probability, usize), Sampled>,
    pub(super) over_p: OverP,
    pub(super) over_n: OverN,
}

impl Bounds {
    pub fn new() -> Self {
        Self {
            p: Probability::half(),
            n: Size::Finite(30),
            form: Form::Plain,
            base: Theorem::PAPER.base,
            axis: Axis::P,
            shows_both_charts: Cell::new(false),
            all_sizes: false,
            options: [
                ChartOptions { logarithmic: false, exact: false, samples: false },
                // Over n the values can span many decades, and the overlays cost no further sampling.
                ChartOptions { logarithmic: true, exact: true, samples: true },
            ],
            factor_cursor: Cursor::default(),
            proved: Job::serial("Bounding"),
            sampled: Job::standing(),
            over_p: OverP::new(),
            over_n: OverN::new(),
        }
    }

    pub(super) fn point(&self) -> Point {
        let base = self.form.theorem(self.base).serving(&self.p).base;
        Point { p: self.p.clone(), n: self.n, form: self.form, base }
    }

    /// The chosen base, or a smaller one if its table holds only a total.
    pub(super) fn base_for_every_p(&self) -> usize {
        self.form.theorem(self.base).for_every_p().base
    }

    /// The options of the chart that comes first, which is the one that keys act on.
    pub(super) fn first_options(&mut self) -> &mut ChartOptions {
        &mut self.options[self.axis as usize]
    }

    /// The latest values, with the point that they are for. That lags behind the cursor while the next are computed.
    pub(super) fn compared(&self) -> Option<&(Point, Proved)> {
        self.proved.latest().filter(|_| self.proved.error().is_none())
    }

    pub(super) fn factor_count(&self) -> usize {
        self.compared().map_or(0, |(_, proved)| proved.comparison.factors.len())
    }

    /// n, unless it is too large to sample.
    pub(super) fn sampled_size(&self) -> Option<usize> {
        let Size::Finite(n) = self.n else { return None };
        usize::try_from(n).ok().filter(|&n| n <= MAX_SAMPLED_SIZE)
    }

    /// n, or past the tables the last size that has one.
    pub(super) fn exact_size(&self) -> usize {
        self.sampled_size().unwrap_or(usize::MAX).min(Theorem::sharpest().base)
    }

    /// The sizes of the chart over n.
    pub(super) fn chart_sizes(&self) -> RangeInclusive<u64> {
        let around = SIZE_RANGES.into_iter().find(|sizes| self.n <= Size::Finite(*sizes.end()));
        let around = around.unwrap_or(USUAL_SIZES);
        if self.all_sizes { 1..=*around.end().max(USUAL_SIZES.end()) } else { around }
    }

    pub(super) fn all_jobs(&mut self) -> Vec<&mut dyn Work> {
        let mut jobs: Vec<&mut dyn Work> = vec![&mut self.proved, &mut self.sampled];
        jobs.extend(self.over_p.jobs());
        jobs.extend(self.over_n.jobs());
        jobs
    }

    fn shows(&self, axis: Axis) -> bool {
        self.axis == axis || self.shows_both_charts.get()
    }

    /// Asks for the values at the cursor. The estimate sharpens until the cursor moves.
    pub(super) fn want_values(&mut self, settings: &JobSettings, isa: Isa) {
        self.proved.want(settings, self.point(), |Point { p, n, form, base }, feed| {
            let comparison = form.theorem(base).compare(&p, n, &feed.monitor)?;
            let chain = || Variant::Chain(base).at(&p, n, &feed.monitor);
            Ok(Proved { comparison, chain: (form == Form::Chain).then(chain).transpose()? })
        });

        // Where the cursor is too far out to sample, the chart over n still has its sampled curve.
        let chart_is_sampled = self.shows(Axis::N) && self.options[Axis::N as usize].samples;
        let chart_end = chart_is_sampled.then(|| *self.chart_sizes().end() as usize);
        let Some(n) = self.sampled_size().or(chart_end) else { return self.sampled.clear() };
        self.sampled.want(settings, (self.p.clone(), n), move |(p, n), feed| {
            let mut request = SimulationRequest::new(Distribution::bernoulli(&p), n);
            request.isa = Some(isa);
            Ok(request.sharpen(&feed.monitor, |found| feed.show(found.into()))?.into())
        });
    }

    /// Asks for the charts that are shown. A hidden chart stops its work, and keeps only what is finished.
    pub(super) fn want_charts(&mut self, settings: &JobSettings, isa: Isa) {
        if self.shows(Axis::P) {
            let ChartOptions { exact, samples, .. } = self.options[Axis::P as usize];
            let exact = exact.then(|| self.exact_size());
            let sampled = self.sampled_size().filter(|_| samples);
            self.over_p.want_overlays(settings, exact, sampled, isa);
            self.over_p.want_bounds(settings, self.n, self.form.with_base(self.base_for_every_p()));
        } else {
            self.over_p.jobs().into_iter().for_each(put_off);
        }
        if self.shows(Axis::N) {
            let chosen = self.form.with_base(self.point().base);
            self.over_n.want(settings, &self.p, self.chart_sizes(), chosen);
        } else {
            self.over_n.jobs().into_iter().for_each(put_off);
        }
    }
}

/// Stops a job, so that it starts again when it is next wanted.
fn put_off(job: &mut dyn Work) {
    job.cancel();
    job.retry();
}
