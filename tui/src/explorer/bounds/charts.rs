//! The bounds over all p and over n, with their overlays.

use super::curves::{Curves, PAPER};
use super::state::{Axis, Bounds};
use super::value::size;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Mark, Scale, Series};
use pivotless::number::power_of_ten;
use pivotless::probability::Size;
use pivotless::report::probability::Variant;
use ratatui::layout::Rect;
use ratatui::style::Style;

// Each series has a mark of its own, so that none is told by colour alone.
const PAPER_LOOK: (Mark, Style) = (Mark::Line, theme::DATA);
const CHOSEN: (Mark, Style) = (Mark::Dotted, theme::PLAIN);
const BEST: (Mark, Style) = (Mark::Dashed, theme::GOOD);
const PEAK: (Mark, Style) = (Mark::Dots('◆'), theme::GOOD);
const EXACT: (Mark, Style) = (Mark::Dots('○'), theme::REFERENCE);
const SAMPLED: (Mark, Style) = (Mark::Dots('×'), theme::SAMPLED);

/// The chart over p marks the exact value at every so many hundredths, since more marks would hide the curves.
const EXACT_SPACING: usize = 5;

/// A chart whose heights are still decimal logarithms.
struct ChartData {
    title: String,
    x: Scale,
    series: Vec<Series>,
    cursor: Option<f64>,
}

pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds, axis: Axis) {
    let (data, error) = match axis {
        Axis::P => (over_p(bounds), bounds.over_p.bounds.error()),
        Axis::N => (over_n(bounds), bounds.over_n.bounds.error()),
    };
    let Some(ChartData { title, x, mut series, cursor }) = data.filter(|_| error.is_none()) else {
        let inner = canvas.panel(area, "The curves");
        return canvas.absence(inner, error, "Drawing…");
    };
    if series.iter().all(|series| series.points.is_empty()) {
        let inner = canvas.panel(area, &title);
        return canvas.absence(inner, None, "The value is 0 at each of these sizes.");
    }
    let logarithmic = bounds.options[axis as usize].logarithmic;
    if !logarithmic {
        for (_, height) in series.iter_mut().flat_map(|series| &mut series.points) {
            *height = 10f64.powf(*height);
        }
    }
    let heights = series.iter().flat_map(|series| &series.points).map(|&(_, height)| height);
    // Around the cursor the scale holds only the curves, which then lie as far apart as they can.
    let origin = (axis == Axis::P || bounds.all_sizes).then_some(0.0);
    let y = Scale::over(heights.chain(origin)).logarithmic(logarithmic);
    let scale = if logarithmic { ", log scale" } else { "" };
    let inner = canvas.panel(area, &format!("{title}{scale}"));
    canvas.clickable_chart(inner, &Chart { x, y, series, cursor }, axis as usize);
}

fn over_p(bounds: &Bounds) -> Option<ChartData> {
    let ((n, _), curves) = bounds.over_p.bounds.latest()?;
    let mut series = Vec::new();
    if let Some((size, exact)) = bounds.over_p.exact.latest() {
        let marked = exact.iter().copied().step_by(EXACT_SPACING);
        series.push(Series::new(format!("exact N_{size}"), EXACT, marked));
    }
    if let Some(samples) = bounds.over_p.samples.current() {
        series.push(Series::new("sampled", SAMPLED, samples.iter().copied()));
    }
    let cursor = bounds.p.to_f64();
    series.extend(marker(bounds, cursor));
    if let Some((p, height)) = curves.peak {
        let name = format!("peak ≈ {} at p = {p:.2}", power_of_ten(height, 3));
        series.push(Series::new(name, PEAK, [(p, height)]));
    }
    series.extend(bound_series(curves));
    let title = format!("The bound on N_{} over p", size(*n));
    Some(ChartData { title, x: Scale::over([0.0, 1.0]), series, cursor: Some(cursor) })
}

fn over_n(bounds: &Bounds) -> Option<ChartData> {
    let ((p, sizes, _), curves) = bounds.over_n.bounds.latest()?;
    let options = &bounds.options[Axis::N as usize];
    let x = Scale::over([*sizes.start() as f64, *sizes.end() as f64]).whole();
    let is_shown = |&(n, _): &(f64, f64)| (x.low..=x.high).contains(&n);

    // The jobs end at different times, and an overlay is drawn only if it is for the p of the bounds.
    let mut series = Vec::new();
    if let Some((_, sampled)) = bounds.sampled.latest().filter(|((at, _), _)| at == p)
        && options.samples
    {
        let points = sampled.over_n.iter().copied().filter(is_shown);
        series.push(Series::new("sampled", SAMPLED, points));
    }
    if let Some((_, exact)) = bounds.over_n.exact.latest().filter(|(at, _)| at == p)
        && options.exact
    {
        series.push(Series::new("exact", EXACT, exact.iter().copied().filter(is_shown)));
    }
    series.retain(|overlay| !overlay.points.is_empty());
    let cursor = match bounds.n {
        Size::Finite(n) if sizes.contains(&n) => Some(n as f64),
        _ => None,
    };
    series.extend(cursor.filter(|_| *p == bounds.p).and_then(|cursor| marker(bounds, cursor)));
    series.extend(bound_series(curves));
    Some(ChartData { title: format!("The bound over n at p = {p}"), x, series, cursor })
}

/// The bounds have the names of their values above the chart. The paper's comes last, so that it leads the legend.
fn bound_series(curves: &Curves) -> impl Iterator<Item = Series> {
    curves.bounds.iter().rev().map(|(variant, curve)| {
        let (name, look) = match *variant {
            PAPER => ("paper", PAPER_LOOK),
            Variant::Best => ("best", BEST),
            _ => ("chosen", CHOSEN),
        };
        // A value of 0 has no finite logarithm, so the series leaves it out.
        Series::new(name, look, curve.iter().copied())
    })
}

/// The chosen bound at the cursor, once it is known.
fn marker(bounds: &Bounds, x: f64) -> Option<Series> {
    let height = bounds.proved.current()?.chosen().upper.log10();
    Some(Series::new("", (Mark::Dots('●'), theme::STRONG), [(x, height)]))
}
