//! The background work behind one chart, which fills in one bound after another.

use crate::explorer::job::{Job, JobSettings, Work};
use pivotless::probability::{Probability, Size};
use pivotless::report::probability::{
    Curve, Theorem, Variant, estimates_over_p, exact_over_n, exact_over_p, peak,
};
use pivotless::simd::Isa;
use std::ops::RangeInclusive;

pub const PAPER: Variant = Variant::Theorem(Theorem::PAPER);

/// The bounds of a chart, as far as they are known.
#[derive(Clone, Default)]
pub struct Curves {
    pub bounds: Vec<(Variant, Curve)>,
    /// The highest point of the best bound over p, once that curve is whole.
    pub peak: Option<(f64, f64)>,
}

/// The jobs of the chart over p.
pub struct OverP {
    pub bounds: Job<(Size, Variant), Curves>,
    pub exact: Job<usize, Curve>,
    pub samples: Job<usize, Curve>,
}

/// The jobs of the chart over n. Its sampled curve comes with the estimate at the cursor.
pub struct OverN {
    pub bounds: Job<(Probability, RangeInclusive<u64>, Variant), Curves>,
    pub exact: Job<Probability, Curve>,
}

impl OverP {
    pub fn new() -> Self {
        Self {
            bounds: Job::parallel("Drawing the curves over p"),
            exact: Job::serial("Drawing the exact curve"),
            samples: Job::parallel("Sampling"),
        }
    }

    pub fn jobs(&mut self) -> [&mut dyn Work; 3] {
        [&mut self.bounds, &mut self.exact, &mut self.samples]
    }

    pub fn want_bounds(&mut self, settings: &JobSettings, n: Size, chosen: Variant) {
        self.bounds.want(settings, (n, chosen), |(n, chosen), feed| {
            let mut curves = Curves::default();
            for (variant, steps) in plan(chosen, &feed.monitor) {
                let show = |so_far: &Curve| {
                    let mut curves = curves.clone();
                    curves.bounds.push((variant, so_far.clone()));
                    feed.show(curves);
                };
                let curve = feed.monitor.run_part(steps, |part| variant.over_p(n, part, show))?;
                if variant == Variant::Best {
                    curves.peak = peak(&curve);
                }
                curves.bounds.push((variant, curve));
                feed.show(curves.clone());
            }
            Ok(curves)
        });
    }

    /// Each overlay comes with its size, or with `None` if it is not shown.
    pub fn want_overlays(
        &mut self,
        settings: &JobSettings,
        exact: Option<usize>,
        sampled: Option<usize>,
        isa: Isa,
    ) {
        match exact {
            Some(n) => self.exact.want(settings, n, |n, feed| Ok(exact_over_p(n, &feed.monitor)?)),
            None => self.exact.clear(),
        }
        match sampled {
            Some(n) => self.samples.want(settings, n, move |n, feed| {
                Ok(estimates_over_p(n, isa, &feed.monitor, |so_far| feed.show(so_far.clone()))?)
            }),
            None => self.samples.clear(),
        }
    }
}

impl OverN {
    pub fn new() -> Self {
        Self {
            bounds: Job::serial("Drawing the curves over n"),
            exact: Job::serial("Drawing the exact values"),
        }
    }

    pub fn jobs(&mut self) -> [&mut dyn Work; 2] {
        [&mut self.bounds, &mut self.exact]
    }

    pub fn want(
        &mut self,
        settings: &JobSettings,
        p: &Probability,
        sizes: RangeInclusive<u64>,
        chosen: Variant,
    ) {
        self.bounds.want(settings, (p.clone(), sizes, chosen), |(p, sizes, chosen), feed| {
            let mut curves = Curves::default();
            for (variant, steps) in plan(chosen, &feed.monitor) {
                let curve =
                    feed.monitor.run_part(steps, |part| variant.over_n(&p, sizes.clone(), part))?;
                curves.bounds.push((variant, curve));
                feed.show(curves.clone());
            }
            Ok(curves)
        });
        self.exact.want(settings, p.clone(), |p, _| Ok(exact_over_n(&p)?));
    }
}

/// The bounds of a chart with the quickest first, each with its steps of the progress that this begins.
fn plan(chosen: Variant, monitor: &pivotless::Monitor) -> Vec<(Variant, u64)> {
    let steps = |variant| if matches!(variant, Variant::Theorem(_)) { 1 } else { 20 };
    let mut plan = Vec::from([PAPER, chosen, Variant::Best].map(|bound| (bound, steps(bound))));
    plan.dedup();
    monitor.begin(plan.iter().map(|(_, steps)| steps).sum());
    plan
}
