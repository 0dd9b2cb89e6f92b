//! The bound over all p, with its overlays.

use super::Bounds;
use super::compute::{Curve, log10};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Mark, Scale, Series};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds) {
    let inner =
        canvas.panel(area, if bounds.logarithmic { "Over p, on a log scale" } else { "Over p" });
    let Some((theorem, curve)) = bounds.curve.latest().filter(|_| bounds.curve.error().is_none())
    else {
        return canvas.absence(inner, bounds.curve.error(), "");
    };
    let height = |log: f64| if bounds.logarithmic { log } else { 10f64.powf(log) };
    let points = |curve: &Curve| curve.iter().map(|&(p, log)| (p, height(log))).collect::<Vec<_>>();

    let mut series = Vec::new();
    let base = if theorem.base == bounds.theorem.base {
        String::new()
    } else {
        format!(", base {}", theorem.base)
    };
    series.push(Series::new(
        format!("bound on N_{}{base}", theorem.n),
        (Mark::Line, theme::DATA),
        points(curve),
    ));
    if let Some((n, exact)) = bounds.exact.latest() {
        series.push(Series::new(
            format!("exact N_{n}"),
            (Mark::Dashed, theme::REFERENCE),
            points(exact),
        ));
    }
    if let Some(samples) = bounds.samples.current() {
        let points = samples.iter().map(|(p, estimate)| (*p, height(estimate.value.log10())));
        series.push(Series::new("sampled", (Mark::Dots('×'), theme::SAMPLED), points));
    }
    if let Some(((p, _), point)) = bounds.point.latest().filter(|_| bounds.point.error().is_none())
    {
        let here = (p.to_f64(), height(log10(&point.bound.upper)));
        series.push(Series::new("", (Mark::Dots('●'), theme::STRONG), [here]));
    }
    let heights = series.iter().flat_map(|series| &series.points).map(|point| point.1);
    let y = Scale::over(heights.chain([0.0])).logarithmic(bounds.logarithmic);
    canvas.chart(
        inner,
        &Chart { x: Scale::over([0.0, 1.0]), y, series, cursor: Some(bounds.p.to_f64()) },
    );
}
