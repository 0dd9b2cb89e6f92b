//! Where the cursor is, and what the library is asked for there.

use crate::explorer::job::{Job, JobSettings, Work};
use crate::explorer::widgets::Cursor;
use pivotless::probability::{Distribution, MAX_SAMPLED_SIZE, Probability, Size};
use pivotless::report::probability::{
    Comparison, Curve, Simulation, SimulationRequest, Theorem, estimates_over_p, exact_over_n,
    exact_over_p,
};
use pivotless::simd::Isa;

/// The chart over n ends at the first of these that reaches the cursor. If none does it ends at the first, which
/// shows best how the bound settles.
const CHART_ENDS: [u64; 5] = [50, 100, 200, 500, 1000];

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

/// A place of the cursor, with the form of the theorem that is used there.
#[derive(Clone, PartialEq)]
pub struct Point {
    pub p: Probability,
    pub n: Size,
    pub theorem: Theorem,
}

/// The form of the theorem that was chosen, and then the sharpest if that is another.
pub type Curves = Vec<(Theorem, Curve)>;

pub struct Bounds {
    pub(super) p: Probability,
    pub(super) n: Size,
    pub(super) theorem: Theorem,
    pub(super) show_exact: bool,
    pub(super) show_samples: bool,
    /// The chart that comes first, and is the only one in a small window.
    pub(super) axis: Axis,
    /// For each axis, whether its chart has a logarithmic scale.
    pub(super) logarithmic: [bool; 2],
    pub(super) factor_cursor: Cursor,
    pub(super) comparison: Job<Point, Comparison>,
    pub(super) estimate: Job<(Probability, usize), Simulation>,
    pub(super) over_p: Job<(Size, Theorem), Curves>,
    /// Its key holds the size at which the chart ends.
    pub(super) over_n: Job<(Probability, u64, Theorem), Curves>,
    pub(super) exact_over_p: Job<usize, Curve>,
    pub(super) exact_over_n: Job<Probability, Curve>,
    pub(super) samples_over_p: Job<usize, Curve>,
}

impl Bounds {
    pub fn new() -> Self {
        Self {
            p: Probability::half(),
            n: Size::Finite(30),
            theorem: Theorem::PAPER,
            show_exact: false,
            show_samples: false,
            axis: Axis::P,
            // On a linear scale over n, the first two sizes would dwarf the rest.
            logarithmic: [false, true],
            factor_cursor: Cursor::default(),
            comparison: Job::serial("Bounding"),
            estimate: Job::standing(),
            over_p: Job::parallel("Drawing the curves over p"),
            over_n: Job::serial("Drawing the curves over n"),
            exact_over_p: Job::serial("Drawing the exact curve"),
            exact_over_n: Job::serial("Drawing the exact values"),
            samples_over_p: Job::parallel("Sampling"),
        }
    }

    pub(super) fn point(&self) -> Point {
        Point { p: self.p.clone(), n: self.n, theorem: self.theorem.serving(&self.p) }
    }

    /// The latest comparison, with the point that it is for. That lags behind the cursor while the next is computed.
    pub(super) fn compared(&self) -> Option<&(Point, Comparison)> {
        self.comparison.latest().filter(|_| self.comparison.error().is_none())
    }

    pub(super) fn factor_count(&self) -> usize {
        self.compared().map_or(0, |(_, comparison)| comparison.factors.len())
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

    pub(super) fn chart_end(&self) -> u64 {
        let reaching = CHART_ENDS.into_iter().find(|&end| self.n <= Size::Finite(end));
        reaching.unwrap_or(CHART_ENDS[0])
    }

    pub(super) fn all_jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![
            &mut self.comparison,
            &mut self.estimate,
            &mut self.over_p,
            &mut self.over_n,
            &mut self.exact_over_p,
            &mut self.exact_over_n,
            &mut self.samples_over_p,
        ]
    }

    /// Asks for the values at the cursor. The estimate sharpens until the cursor moves.
    pub(super) fn want_values(&mut self, settings: &JobSettings, isa: Isa) {
        self.comparison.want(settings, self.point(), |point, feed| {
            Ok(point.theorem.compare(&point.p, point.n, &feed.monitor)?)
        });
        let Some(n) = self.sampled_size() else { return self.estimate.clear() };
        self.estimate.want(settings, (self.p.clone(), n), move |(p, n), feed| {
            let mut request = SimulationRequest::new(Distribution::bernoulli(&p), n);
            request.isa = Some(isa);
            Ok(request.sharpen(&feed.monitor, |found| feed.show(found))?)
        });
    }

    pub(super) fn want_curves(&mut self, settings: &JobSettings) {
        self.over_p.want(settings, (self.n, self.theorem.for_every_p()), |(n, chosen), feed| {
            curves(chosen, Theorem::sharpest(), |theorem| theorem.over_p(n, &feed.monitor))
        });
        let key = (self.p.clone(), self.chart_end(), self.theorem.serving(&self.p));
        self.over_n.want(settings, key, |(p, end, chosen), feed| {
            let sharpest = Theorem::sharpest_at(&p);
            curves(chosen, sharpest, |theorem| theorem.over_n(&p, end, &feed.monitor))
        });
    }

    pub(super) fn want_overlays(&mut self, settings: &JobSettings, isa: Isa) {
        if self.show_exact {
            let n = self.exact_size();
            self.exact_over_p.want(settings, n, |n, feed| Ok(exact_over_p(n, &feed.monitor)?));
            self.exact_over_n.want(settings, self.p.clone(), |p, _| Ok(exact_over_n(&p)?));
        } else {
            self.exact_over_p.clear();
            self.exact_over_n.clear();
        }
        match self.sampled_size().filter(|_| self.show_samples) {
            Some(n) => self.samples_over_p.want(settings, n, move |n, feed| {
                Ok(estimates_over_p(n, isa, &feed.monitor, |so_far| feed.show(so_far.clone()))?)
            }),
            None => self.samples_over_p.clear(),
        }
    }
}

fn curves(
    chosen: Theorem,
    sharpest: Theorem,
    curve: impl Fn(Theorem) -> pivotless::Result<Curve>,
) -> anyhow::Result<Curves> {
    let mut forms = vec![chosen, sharpest];
    forms.dedup();
    forms.into_iter().map(|theorem| Ok((theorem, curve(theorem)?))).collect()
}
