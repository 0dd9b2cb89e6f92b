//! The bounds and sampled estimates against p: on a linear scale for the middle, and a logarithmic one for the tails.

use super::chart::{Axis, Chart, P_AXIS, PROBABILITY, Series, Style, extent};
use super::figure::{Content, DIGITS, Sampling, cells};
use super::label::Label;
use crate::number::{Decimal, Digits, grouped, power_of_ten};
use crate::probability::{
    Distribution, Estimate, LogEstimate, PAPER_BASE, Probability, Property, Sampler, Size, bound,
    check_samples,
};
use crate::report::Table;
use crate::report::probability::{BoundReport, BoundRequest, SimulationRequest, Theorem};
use crate::{Monitor, Result};

const BOUND_DIGITS: Digits = Digits::constant(12);

/// One sample for rare events takes about as long as so many plain ones.
const RARE_COST: u64 = 100;

const HEADER: [&str; 13] = [
    "p",
    "upper_bound",
    "refined_bound",
    "estimate",
    "low",
    "high",
    "largest_base",
    "largest_base_refined_bound",
    "rare_estimate",
    "rare_low",
    "rare_high",
    "best_bound",
    "best_source",
];

/// All that the figure knows at one p.
struct Point {
    p: Probability,
    paper: Decimal,
    refined: Decimal,
    sharpest: Decimal,
    best: BoundReport,
    plain: Estimate,
    rare: Option<LogEstimate>,
}

/// Rare events are sampled at every fifth hundredth, and more closely at the ends, where the curves are steep.
fn has_rare_estimate(percent: u64) -> bool {
    percent.is_multiple_of(5) || !(3..=97).contains(&percent)
}

fn rare_samples(sampling: Sampling) -> u64 {
    sampling.samples.div_ceil(10)
}

pub(super) fn compute(sampling: Sampling, monitor: &Monitor) -> Result<Content> {
    check_samples(sampling.samples)?;
    let percents = 1..100;
    let rare_points = percents.clone().filter(|&percent| has_rare_estimate(percent)).count();
    monitor.begin(99 * sampling.samples + rare_points as u64 * rare_samples(sampling) * RARE_COST);
    let points = percents.map(|percent| Point::at(percent, sampling, monitor));
    let points = points.collect::<Result<Vec<_>>>()?;

    let charts = vec![linear_chart(&points, sampling), logarithmic_chart(&points, sampling)];
    let mut figure = Content::new(charts, Table::new(&HEADER, points.iter().map(Point::row)));
    figure.findings.extend(widest_gap(&points));
    figure.findings.extend(widest_ratio(&points, "bound", |point| &point.paper));
    figure.findings.extend(widest_ratio(&points, "best bound", |point| &point.best.bound.upper));
    if let missing @ 1.. = rare_points - points.iter().filter(|point| point.rare.is_some()).count()
    {
        figure.notes.push(format!(
            "at {missing} values of p too few populations survived, so the logarithmic panel has no estimate there; \
             more samples would help"
        ));
    }
    Ok(figure)
}

impl Point {
    fn at(percent: u64, sampling: Sampling, monitor: &Monitor) -> Result<Self> {
        let Sampling { n, samples, seed, isa } = sampling;
        let p = Probability::fraction(percent, 100)?;
        let distribution = Distribution::bernoulli(&p);
        // Each p has samples of its own, so that the errors are independent.
        let first = (percent - 1) * samples;
        let sampler = Sampler::new(&distribution, n, Property::StronglyNonsingular, seed, isa)?;
        let plain = sampler.run_within_stage(first..first + samples, monitor)?.estimate();
        let mut rare = None;
        if has_rare_estimate(percent) {
            let mut request = SimulationRequest::new(distribution, n);
            request.rare = true;
            request.samples = rare_samples(sampling);
            request.seed = seed.wrapping_mul(100).wrapping_add(percent);
            request.isa = Some(isa);
            let sample = |part: &Monitor| request.run(part)?.or_second_try(part);
            rare = monitor.run_part(rare_samples(sampling) * RARE_COST, sample)?.log_estimate();
        }
        let size = Size::Finite(n as u64);
        let upper = |theorem: Theorem| -> Result<Decimal> {
            let options = theorem.options(BOUND_DIGITS)?;
            Ok(bound(&p, size, &options, &monitor.part())?.upper)
        };
        let mut least = BoundRequest { best: true, ..BoundRequest::default() };
        least.options.digits = BOUND_DIGITS;
        Ok(Self {
            best: least.at(&p, size, &monitor.part())?,
            paper: upper(Theorem::PAPER)?,
            refined: upper(Theorem { base: PAPER_BASE, refined: true })?,
            sharpest: upper(Theorem::sharpest())?,
            plain,
            rare,
            p,
        })
    }

    fn row(&self) -> Vec<String> {
        let mut row = vec![self.p.to_string(), self.paper.to_string(), self.refined.to_string()];
        row.extend(cells(self.plain));
        row.extend([Theorem::sharpest().base.to_string(), self.sharpest.to_string()]);
        let logs = self.rare.map(|rare| [rare.value, rare.low, rare.high]);
        row.extend(logs.map(|logs| logs.map(|log| power_of_ten(log, DIGITS))).unwrap_or_default());
        row.extend([self.best.bound.upper.to_string(), self.best.source()]);
        row
    }
}

/// The paper's bound, the sharpest form of its theorem and the best bound, with `height` for the scale.
fn bound_series(points: &[Point], height: fn(&Decimal) -> f64) -> Vec<Series> {
    let curve =
        |of: fn(&Point) -> &Decimal| points.iter().map(move |at| (at.p.to_f64(), height(of(at))));
    let sharpest = format!("Theorem 5.1 from base {}, refined", Theorem::sharpest().base);
    let best = "best bound: the least of Theorem 5.1 and the chain of light lines";
    vec![
        Series::new(
            Label::new("upper bound, Theorem 5.1"),
            Style::Line,
            curve(|point| &point.paper),
        ),
        Series::new(Label::new(best), Style::Line, curve(|point| &point.best.bound.upper)),
        // The dashes come last, because they lie on the best bound where the chain is no better.
        Series::new(Label::new(sharpest), Style::Dashed, curve(|point| &point.sharpest)),
    ]
}

fn linear_chart(points: &[Point], sampling: Sampling) -> Chart {
    let mut series = bound_series(points, Decimal::to_f64);
    series.push(sampling.series(points.iter().map(|point| (point.p.to_f64(), point.plain))));
    Chart {
        title: Label::new(format!(
            "Bounds and samples for ${0}×{0}$ Bernoulli($p$) matrices",
            sampling.n
        )),
        x: P_AXIS,
        y: Axis { label: PROBABILITY, range: 0.0..1.1 * extent(&series).end, logarithmic: false },
        series,
    }
}

fn logarithmic_chart(points: &[Point], sampling: Sampling) -> Chart {
    let mut series = bound_series(points, Decimal::log10);
    let label =
        format!("rare-event estimates, at least {} samples each", grouped(rare_samples(sampling)));
    let dot = |point: &Point| {
        point.rare.map(|rare| (point.p.to_f64(), [rare.value, rare.low, rare.high]))
    };
    series.push(Series::with_bars(Label::new(label), points.iter().filter_map(dot)));
    Chart {
        title: Label::new("The same on a logarithmic scale"),
        x: P_AXIS,
        y: Axis { label: PROBABILITY, range: 1.04 * extent(&series).start..0.0, logarithmic: true },
        series,
    }
}

fn widest_gap(points: &[Point]) -> Option<String> {
    let gap = |point: &Point, sampled: f64| 100.0 * (point.paper.to_f64() - sampled);
    let widest =
        points.iter().max_by(|a, b| gap(a, a.plain.value).total_cmp(&gap(b, b.plain.value)))?;
    let Estimate { value, low, high } = widest.plain;
    let [value, least, most] = [value, high, low].map(|sampled| gap(widest, sampled));
    Some(format!(
        "The widest gap between bound and estimate is {value:.3}% ({least:.3}% to {most:.3}%), at p = {}",
        widest.p
    ))
}

fn widest_ratio(points: &[Point], name: &str, upper: fn(&Point) -> &Decimal) -> Option<String> {
    let ratios =
        points.iter().filter_map(|point| Some((point, upper(point).log10() - point.rare?.value)));
    let (point, log) = ratios.max_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(format!(
        "The {name} is up to {} times the estimate, at p = {}",
        power_of_ten(log, 2),
        point.p
    ))
}
