//! The bounds over all p and over n, with their overlays.

use super::state::{Axis, Bounds, Curves};
use super::value::size;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Mark, Scale, Series};
use pivotless::probability::Size;
use pivotless::report::probability::Curve;
use ratatui::layout::Rect;
use ratatui::style::Style;

const CHOSEN: (Mark, Style) = (Mark::Line, theme::DATA);
const SHARPEST: (Mark, Style) = (Mark::Dashed, theme::GOOD);

/// A chart whose heights are still decimal logarithms.
struct ChartData {
    title: String,
    x: Scale,
    series: Vec<Series>,
    cursor: Option<f64>,
}

pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds, axis: Axis) {
    let (data, error) = match axis {
        Axis::P => (over_p(bounds), bounds.over_p.error()),
        Axis::N => (over_n(bounds), bounds.over_n.error()),
    };
    let Some(ChartData { title, x, mut series, cursor }) = data.filter(|_| error.is_none()) else {
        let inner = canvas.panel(area, "The curves");
        return canvas.absence(inner, error, "Drawing…");
    };
    let logarithmic = bounds.logarithmic[axis as usize];
    if !logarithmic {
        for (_, height) in series.iter_mut().flat_map(|series| &mut series.points) {
            *height = 10f64.powf(*height);
        }
    }
    let heights = series.iter().flat_map(|series| &series.points).map(|&(_, height)| height);
    let y = Scale::over(heights.chain([0.0])).logarithmic(logarithmic);
    let scale = if logarithmic { ", log scale" } else { "" };
    let inner = canvas.panel(area, &format!("{title}{scale}"));
    canvas.clickable_chart(inner, &Chart { x, y, series, cursor }, axis as usize);
}

fn over_p(bounds: &Bounds) -> Option<ChartData> {
    let ((n, _), curves) = bounds.over_p.latest()?;
    let mut series = bound_series(curves);
    if let Some((size, exact)) = bounds.exact_over_p.latest() {
        let look = (Mark::Dashed, theme::REFERENCE);
        series.insert(0, Series::new(format!("exact N_{size}"), look, above_zero(exact)));
    }
    if let Some(samples) = bounds.samples_over_p.current() {
        series.push(Series::new("sampled", (Mark::Dots('×'), theme::SAMPLED), above_zero(samples)));
    }
    let cursor = bounds.p.to_f64();
    series.extend(marker(bounds, cursor));
    let title = format!("The bound on N_{} over p", size(*n));
    Some(ChartData { title, x: Scale::over([0.0, 1.0]), series, cursor: Some(cursor) })
}

fn over_n(bounds: &Bounds) -> Option<ChartData> {
    let ((p, end, _), curves) = bounds.over_n.latest()?;
    let mut series = bound_series(curves);
    if let Some(exact) = bounds.exact_over_n.current() {
        series.push(Series::new("exact", (Mark::Dots('○'), theme::REFERENCE), above_zero(exact)));
    }
    let cursor = match bounds.n {
        Size::Finite(n) if n <= *end => Some(n as f64),
        _ => None,
    };
    series.extend(cursor.and_then(|cursor| marker(bounds, cursor)));
    let title = format!("The bound over n at p = {p}");
    Some(ChartData { title, x: Scale::over([0.0, *end as f64]).whole(), series, cursor })
}

/// The chosen form comes last, so that it lies on top.
fn bound_series(curves: &Curves) -> Vec<Series> {
    let styled = curves.iter().zip([CHOSEN, SHARPEST]).rev();
    styled
        .map(|((theorem, curve), look)| Series::new(theorem.to_string(), look, above_zero(curve)))
        .collect()
}

/// The chosen bound at the cursor, once it is known.
fn marker(bounds: &Bounds, x: f64) -> Option<Series> {
    let height = bounds.comparison.current()?.chosen.upper.log10();
    Some(Series::new("", (Mark::Dots('●'), theme::STRONG), [(x, height)]))
}

/// A value of 0 has no logarithm, and is left out.
fn above_zero(curve: &Curve) -> impl Iterator<Item = (f64, f64)> {
    curve.iter().copied().filter(|(_, log)| log.is_finite())
}
