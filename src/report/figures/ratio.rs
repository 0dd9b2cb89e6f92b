//! The ratio of Theorem 1.3 against K.

use super::chart::{Axis, Chart, Series, Style, extent};
use super::figure::{Content, DIGITS, Sampling, cells};
use super::label::Label;
use crate::number::significant;
use crate::probability::RATIO_LIMIT;
use crate::report::Table;
use crate::report::probability::{RatioExperiment, RatioPoint};
use crate::{Monitor, Result};

const K_AXIS: Axis = Axis {
    label: "$K$, for entries uniform on $0, 1, 2, 4, …, 2^{K}$",
    range: -0.1..2.4,
    logarithmic: true,
};

pub(super) fn compute(sampling: Sampling, monitor: &Monitor) -> Result<Content> {
    let Sampling { n, samples, seed, isa } = sampling;
    let mut experiment = RatioExperiment::new(n, samples, seed, isa, monitor)?;
    experiment.draw(samples, monitor)?;
    let points = experiment.points();

    let ratios = points.iter().map(|point| (f64::from(point.exponent).log10(), point.ratio));
    let limit = [K_AXIS.range.start, K_AXIS.range.end].map(|x| (x, RATIO_LIMIT));
    let series = vec![
        sampling.series(ratios),
        Series::new(Label::new("$5/3$, the limit by Theorem 1.3"), Style::Guide(10), limit),
    ];
    let heights = extent(&series);
    let chart = Chart {
        title: Label::new(format!(
            "The chance of a zero leading minor over the largest mass, $n = {n}$"
        )),
        x: K_AXIS,
        y: Axis {
            label: "$(1 − P) / |ξ|_{∞}$",
            range: heights.start - 0.05..heights.end + 0.05,
            logarithmic: false,
        },
        series,
    };
    let row = |point: &RatioPoint| {
        let first = [point.exponent.to_string(), significant(point.probability.value, DIGITS)];
        first.into_iter().chain(cells(point.ratio)).collect()
    };
    Ok(Content::new(
        vec![chart],
        Table::new(&["k", "estimate", "ratio", "low", "high"], points.iter().map(row)),
    ))
}
