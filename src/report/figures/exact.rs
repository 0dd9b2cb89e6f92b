//! N_n(p) against p. The usual scale is logarithmic, so that one chart holds all the curves.

use super::chart::{Axis, Chart, P_AXIS, PROBABILITY, Series, Style, extent};
use super::figure::Content;
use super::label::Label;
use crate::number::{Decimal, Digits};
use crate::probability::{Counts, Probability};
use crate::report::Table;
use crate::{Error, Result};
use itertools::Itertools;

/// The decimal logarithm of the least probability on show, unless another is asked for.
const DEFAULT_FLOOR: f64 = -5.0;

/// The range of p is divided into this many steps.
const STEPS: u64 = 200;

const DIGITS: Digits = Digits::constant(12);

pub(super) fn compute(
    sizes: &[usize],
    logarithmic: bool,
    floor: Option<&Probability>,
) -> Result<Content> {
    if sizes.is_empty() {
        return Err(Error::Input("the exact figure needs at least one size".into()));
    }
    let floor = match floor {
        None => DEFAULT_FLOOR,
        Some(_) if !logarithmic => {
            return Err(Error::Input("only a logarithmic scale has a floor".into()));
        }
        Some(floor) if floor.is_certain() => {
            return Err(Error::Input("the floor must be above 0 and below 1".into()));
        }
        Some(floor) => Decimal::nearest(floor.value(), DIGITS).log10(),
    };
    let mut series = Vec::new();
    let mut rows = Vec::new();
    for &n in sizes.iter().sorted().dedup() {
        let counts = Counts::built_in(n)?;
        let mut points = Vec::new();
        for step in 0..=STEPS {
            let p = Probability::fraction(step, STEPS)?;
            let value = Decimal::nearest(&counts.probability(&p)?, DIGITS);
            points.push((p.to_f64(), if logarithmic { value.log10() } else { value.to_f64() }));
            rows.push(vec![n.to_string(), p.to_string(), value.to_string()]);
        }
        if logarithmic {
            points = above_floor(&points, floor);
        }
        series.push(Series::new(Label::new(format!("$n = {n}$")), Style::Line, points));
    }
    let highest = extent(&series).end;
    if logarithmic && highest <= floor {
        return Err(Error::Input(
            "no curve rises above the floor, so there is nothing to draw".into(),
        ));
    }
    let range = if logarithmic { floor..0.0 } else { 0.0..(1.1 * highest).min(1.0) };
    let chart = Chart {
        title: Label::new("Exact probabilities for $n×n$ Bernoulli($p$) matrices"),
        x: P_AXIS,
        y: Axis { label: PROBABILITY, range, logarithmic },
        series,
    };
    Ok(Content::new(vec![chart], Table::new(&["n", "p", "value"], rows)))
}

/// The part of a curve that lies above `floor`, with the points where it crosses.
fn above_floor(points: &[(f64, f64)], floor: f64) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for &[(x0, y0), (x1, y1)] in points.array_windows() {
        if (y0 < floor) != (y1 < floor) && (y1 - y0).is_finite() {
            kept.push((x0 + (x1 - x0) * (floor - y0) / (y1 - y0), floor));
        }
        if y1 >= floor {
            kept.push((x1, y1));
        }
    }
    kept
}
