//! The data of each figure.

use super::chart::{Axis, Chart, Series, Style};
use crate::commands::probability::growth as growth_command;
use crate::commands::probability::report::Table;
use crate::progress;
use pivotless::probability::{
    BoundOptions, CONJECTURED_EXPONENT, Decimal, Digits, Distribution, Entries, Estimate,
    GrowthOptions, PROVED_EXPONENT, Probability, Property, RATIO_LIMIT, Sampler, Size, bound,
    exact, failure_ratio, fit_exponent,
};
use pivotless::simd::Isa;
use pivotless::{Error, Monitor, Result};
use plotters::chart::SeriesLabelPosition::{Coordinate, UpperLeft, UpperRight};

const P_AXIS: Axis =
    Axis { label: "p, the probability of a 1", range: 0.0..1.0, logarithmic: false };

pub struct Figure {
    pub chart: Chart,
    pub data: Table,
    /// What the data show, a sentence each.
    pub findings: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Sampling {
    pub samples: u64,
    pub seed: u64,
    pub isa: Isa,
}

impl Sampling {
    /// Each law gets samples of its own, so that the errors are independent.
    fn estimates(self, laws: &[Distribution], n: usize) -> Result<Vec<Estimate>> {
        progress::monitored("sampling", |monitor| {
            monitor.begin(laws.len() as u64);
            let estimate = |(index, law): (u64, _)| {
                let sampler =
                    Sampler::new(law, n, Property::StronglyNonsingular, self.seed, self.isa)?;
                let first = index.saturating_mul(self.samples);
                let tally =
                    sampler.run(first..first.saturating_add(self.samples), &monitor.part())?;
                monitor.advance(1).map(|()| tally.estimate())
            };
            (0..).zip(laws).map(estimate).collect()
        })
    }

    fn series(self, xs: impl Iterator<Item = f64> + Clone, estimates: &[Estimate]) -> Series {
        let label =
            format!("{} samples each, with 95% intervals", crate::output::grouped(self.samples));
        let bars = xs.clone().zip(estimates).map(|(x, y)| (x, y.low, y.high)).collect();
        Series {
            bars,
            ..Series::new(label, Style::Dots, xs.zip(estimates.iter().map(|y| y.value)))
        }
    }
}

fn cells(estimate: &Estimate) -> [String; 3] {
    [estimate.value, estimate.low, estimate.high]
        .map(|x| crate::commands::probability::report::significant(x, 7))
}

fn highest(series: &[Series]) -> f64 {
    let heights = series
        .iter()
        .flat_map(|s| s.points.iter().map(|p| p.1).chain(s.bars.iter().map(|bar| bar.2)));
    heights.fold(0.0, f64::max)
}

/// The scale is logarithmic, so that one chart holds all nine curves.
pub fn exact_values() -> Result<Figure> {
    const FLOOR: f64 = -4.0;
    let (mut series, mut rows) = (Vec::new(), Vec::new());
    for n in 1..=9 {
        let mut points = Vec::new();
        for p in (0..=200).map(|step| Probability::fraction(step, 200)) {
            let (p, digits) = (p?, Digits::new(12)?);
            let value = Decimal::nearest(&exact(&p, Size::Finite(n))?, digits);
            points.push((p.to_f64(), value.to_f64().log10()));
            rows.push(vec![n.to_string(), p.to_string(), value.to_string()]);
        }
        series.push(Series::new(format!("n = {n}"), Style::Line, above(FLOOR, &points)));
    }
    let y = Axis {
        label: "probability of strong non-singularity",
        range: FLOOR..0.0,
        logarithmic: true,
    };
    let title = "Exact probabilities for n×n Bernoulli(p) matrices".into();
    let chart = Chart { title, x: P_AXIS, y, legend: Coordinate(415, 245), series };
    Ok(Figure {
        chart,
        data: Table::new(&["n", "p", "value"], rows.into_iter()),
        findings: Vec::new(),
    })
}

/// The part of a curve that lies above `floor`.
fn above(floor: f64, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let segments = points.iter().zip(&points[1..]).flat_map(|(&(x0, y0), &(x1, y1))| {
        let crosses = (y0 < floor) != (y1 < floor) && (y1 - y0).is_finite();
        [
            crosses.then(|| (x0 + (x1 - x0) * (floor - y0) / (y1 - y0), floor)),
            (y1 >= floor).then_some((x1, y1)),
        ]
    });
    segments.flatten().collect()
}

pub fn bound_and_samples(n: usize, sampling: Sampling) -> Result<Figure> {
    let ps =
        (1..100).map(|percent| Probability::fraction(percent, 100)).collect::<Result<Vec<_>>>()?;
    let bounds = |refined| {
        let mut options = BoundOptions::default();
        (options.refined, options.digits) = (refined, Digits::new(12)?);
        ps.iter()
            .map(|p| Ok(bound(p, Size::Finite(n as u64), &options, &Monitor::new())?.upper))
            .collect::<Result<Vec<_>>>()
    };
    let (paper, refined) = (bounds(false)?, bounds(true)?);
    let estimates =
        sampling.estimates(&ps.iter().map(Distribution::bernoulli).collect::<Vec<_>>(), n)?;

    let xs = ps.iter().map(Probability::to_f64);
    let series = vec![
        Series::new(
            "upper bound, Theorem 5.1",
            Style::Line,
            xs.clone().zip(paper.iter().map(Decimal::to_f64)),
        ),
        sampling.series(xs, &estimates),
    ];
    let gap = |i: usize, sampled: f64| 100.0 * (paper[i].to_f64() - sampled);
    let widest = (0..ps.len())
        .max_by(|&i, &j| gap(i, estimates[i].value).total_cmp(&gap(j, estimates[j].value)));
    let findings = widest.map(|i| {
        let [value, low, high] = [estimates[i].value, estimates[i].high, estimates[i].low].map(|y| gap(i, y));
        format!("The widest gap between bound and estimate is {value:.3}% ({low:.3}% to {high:.3}%), at p = {}", ps[i])
    });
    let rows = (0..ps.len()).map(|i| {
        [[ps[i].to_string(), paper[i].to_string(), refined[i].to_string()], cells(&estimates[i])]
            .concat()
    });
    let data = Table::new(&["p", "upper_bound", "refined_bound", "estimate", "low", "high"], rows);
    let y = Axis {
        label: "probability of strong non-singularity",
        range: 0.0..1.1 * highest(&series),
        logarithmic: false,
    };
    let title = format!("Bound and samples for {n}×{n} Bernoulli(p) matrices");
    Ok(Figure {
        chart: Chart { title, x: P_AXIS, y, legend: UpperLeft, series },
        data,
        findings: findings.into_iter().collect(),
    })
}

pub fn ratio(n: usize, sampling: Sampling) -> Result<Figure> {
    const EXPONENTS: [u32; 15] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 200];
    let laws = EXPONENTS.into_iter().map(Distribution::geometric).collect::<Result<Vec<_>>>()?;
    let estimates = sampling.estimates(&laws, n)?;
    let ratios: Vec<_> =
        laws.iter().zip(&estimates).map(|(law, &estimate)| failure_ratio(law, estimate)).collect();

    let x = Axis {
        label: "K, for entries uniform on 0, 1, 2, 4, … 2^K",
        range: -0.1..2.4,
        logarithmic: true,
    };
    let series = vec![
        sampling.series(EXPONENTS.iter().map(|&k| f64::from(k).log10()), &ratios),
        Series::new(
            "5/3, the limit by Theorem 1.3",
            Style::Guide(10),
            [x.range.start, x.range.end].map(|x| (x, RATIO_LIMIT)),
        ),
    ];
    let lowest = ratios.iter().map(|ratio| ratio.low).fold(RATIO_LIMIT, f64::min);
    let y = Axis {
        label: "(1 − P) / |ξ|∞",
        range: lowest - 0.05..highest(&series) + 0.05,
        logarithmic: false,
    };
    let rows = (0..laws.len()).map(|i| {
        [&[EXPONENTS[i].to_string()][..], &cells(&estimates[i])[..1], &cells(&ratios[i])].concat()
    });
    let data = Table::new(&["k", "estimate", "ratio", "low", "high"], rows);
    let title = format!("The chance of a zero leading minor over the largest mass, n = {n}");
    Ok(Figure {
        chart: Chart { title, x, y, legend: UpperRight, series },
        data,
        findings: Vec::new(),
    })
}

pub fn growth(
    laws: &[Entries],
    sizes: &[usize],
    factored: u64,
    sampling: Sampling,
) -> Result<Figure> {
    let mut options = GrowthOptions::new(sampling.samples, sampling.isa);
    (options.factored, options.seed) = (Some(factored), sampling.seed);
    let (mut series, mut findings, mut data) =
        (Vec::new(), Vec::new(), growth_command::table(&[], 6));
    data.header.insert(0, "dist".into());
    for (index, law) in laws.iter().enumerate() {
        let found = growth_command::sample(law, sizes, &options)?;
        let fit = fit_exponent(&found)
            .map(|fit| format!(", exponent {:.2} ({:.2} to {:.2})", fit.value, fit.low, fit.high));
        let label = format!("{law:.40}{}", fit.unwrap_or_default());
        // A small shift keeps the bars of different laws apart.
        let shift = 0.015 * (index as f64 - (laws.len() - 1) as f64 / 2.0);
        let quartiles = found.iter().filter_map(|at| {
            Some((
                (at.size() as f64).log10() + shift,
                at.log10_quantile(0.25)?,
                at.log10_quantile(0.5)?,
                at.log10_quantile(0.75)?,
            ))
        });
        let (points, bars): (Vec<_>, _) =
            quartiles.map(|(x, low, y, high)| ((x, y), (x, low, high))).unzip();
        series.push(Series { bars, ..Series::new(&label, Style::Dots, points) });
        findings.push(label);
        data.rows.extend(
            growth_command::table(&found, 6)
                .rows
                .into_iter()
                .map(|row| [vec![law.to_string()], row].concat()),
        );
    }
    let [first, last] = [sizes[0], sizes[sizes.len() - 1]].map(|n| (n as f64).log10());
    let Some(&(x0, y0)) = series.iter().find_map(|series| series.points.first()) else {
        return Err(Error::Unavailable(
            "no sample has an LU factorization, so there is nothing to draw".into(),
        ));
    };
    for (label, dash, slope) in [
        ("slope 5/2, proved", 3, PROVED_EXPONENT),
        ("slope 3/2, conjectured", 10, CONJECTURED_EXPONENT),
    ] {
        series.push(Series::new(
            label,
            Style::Guide(dash),
            [(x0, y0), (last, y0 + slope * (last - x0))],
        ));
    }
    let x = Axis { label: "n", range: first - 0.15..last + 0.15, logarithmic: true };
    let y = Axis {
        label: "growth factor: median and quartiles",
        range: 0.0..highest(&series) + 0.3,
        logarithmic: true,
    };
    let title = "Growth without pivoting, among the matrices with an LU factorization".into();
    Ok(Figure { chart: Chart { title, x, y, legend: UpperLeft, series }, data, findings })
}
