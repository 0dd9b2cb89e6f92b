//! N_n(p) against p. The scale is logarithmic, so that one chart holds all the curves.

use super::chart::{Axis, Chart, P_AXIS, PROBABILITY, Series, Style};
use super::figure::Figure;
use crate::Result;
use crate::number::{Decimal, Digits};
use crate::probability::{Probability, Size, exact};
use crate::report::Table;
use crate::tables::Tables;
use plotters::chart::SeriesLabelPosition;

/// The decimal logarithm of the least probability on show. It is low enough that the legend fits under the curves.
const FLOOR: f64 = -5.0;

/// The range of p is divided into this many steps.
const STEPS: u64 = 200;

const DIGITS: Digits = Digits::constant(12);

pub(super) fn draw() -> Result<Figure> {
    let mut series = Vec::new();
    let mut rows = Vec::new();
    for n in 1..=Tables::counted().largest_by_ones() {
        let mut points = Vec::new();
        for step in 0..=STEPS {
            let p = Probability::fraction(step, STEPS)?;
            let value = Decimal::nearest(&exact(&p, Size::Finite(n as u64))?, DIGITS);
            points.push((p.to_f64(), value.log10()));
            rows.push(vec![n.to_string(), p.to_string(), value.to_string()]);
        }
        series.push(Series::new(format!("n = {n}"), Style::Line, above_floor(&points)));
    }
    let chart = Chart {
        title: "Exact probabilities for n×n Bernoulli(p) matrices".into(),
        x: P_AXIS,
        y: Axis { label: PROBABILITY, range: FLOOR..0.0, logarithmic: true },
        // There is room under the arch of the lowest curve.
        legend: SeriesLabelPosition::LowerMiddle,
        series,
    };
    Figure::new(&[chart], Table::new(&["n", "p", "value"], rows))
}

/// The part of a curve that lies above the floor, with the points where it crosses.
fn above_floor(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for &[(x0, y0), (x1, y1)] in points.array_windows() {
        if (y0 < FLOOR) != (y1 < FLOOR) && (y1 - y0).is_finite() {
            kept.push((x0 + (x1 - x0) * (FLOOR - y0) / (y1 - y0), FLOOR));
        }
        if y1 >= FLOOR {
            kept.push((x1, y1));
        }
    }
    kept
}
