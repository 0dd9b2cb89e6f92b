//! A run in pictures.

use super::result;
use super::watch::Reading;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Mark, Scale, Series};
use crate::output;
use num_traits::ToPrimitive;
use pivotless::run::Status;
use ratatui::layout::Rect;

/// The axes move in jumps, so that most frames only add to the curve and cost few bytes.
pub fn throughput(canvas: &mut Canvas, area: Rect, reading: &Reading) {
    let Some(&(elapsed, rate)) = reading.rates.last() else {
        let inner = canvas.panel(area, "Throughput");
        return canvas.absence(inner, None, "Drawn while a worker runs.");
    };
    let inner = canvas.panel(area, &format!("Throughput {}", output::rate(rate)));
    let peak = reading.rates.iter().map(|point| point.1).fold(0.0, f64::max);
    let (period, per) = [(1.0, "%/s"), (60.0, "%/min")]
        .into_iter()
        .find(|(seconds, _)| peak * seconds >= 0.01)
        .unwrap_or((3600.0, "%/h"));
    let (unit, name) = if elapsed < 240.0 { (1.0, "s") } else { (60.0, "min") };
    let doubling = |value: f64, first: f64| first * (value / first).log2().ceil().exp2();
    let points = reading.rates.iter().map(|(time, rate)| (time / unit, 100.0 * rate * period));
    let chart = Chart {
        x: Scale::over([0.0, doubling(elapsed.max(15.0), 15.0) / unit]).unit(name),
        y: Scale::over([0.0, doubling(100.0 * peak * period, 1.25)]).unit(per),
        series: vec![Series::new("", (Mark::Line, theme::DATA), points)],
        cursor: None,
    };
    canvas.chart(inner, &chart);
}

pub fn estimate(canvas: &mut Canvas, area: Rect, reading: &Reading) {
    let inner = canvas.panel(area, "Running estimate");
    let Some(&(_, latest)) = reading.estimates.last() else {
        return canvas.absence(inner, None, "Drawn once the top level has a finished unit.");
    };
    let points = reading.estimates.iter().map(|(done, total)| (100.0 * done, *total));
    let mark = if reading.estimates.len() < 3 { Mark::Dots('●') } else { Mark::Line };
    // Only the end has a guide: one that moved with the estimate would be sent again for each unit.
    let guide = reading.status.result.iter().flat_map(|_| [(0.0, latest), (100.0, latest)]);
    let chart = Chart {
        x: Scale::over([0.0, 100.0]).unit("%"),
        y: Scale::over(points.clone().map(|point| point.1)),
        series: vec![
            Series::new("", (Mark::Dashed, theme::REFERENCE), guide),
            Series::new("", (mark, theme::SAMPLED), points),
        ],
        cursor: None,
    };
    canvas.chart(inner, &chart);
}

/// While the run goes on, the bars are scaled to the height that they are expected to reach.
pub fn by_ones(canvas: &mut Canvas, area: Rect, status: &Status) {
    let whole = result::matrices(status);
    let inner = canvas
        .panel(area, if whole.is_some() { "Matrices by ones" } else { "Matrices by ones, so far" });
    let (matrices, n) = (whole.as_ref().unwrap_or(&status.partial), status.job.n);
    let Some(table) = matrices.by_ones.as_ref().filter(|table| !table.is_empty()) else {
        return canvas.absence(inner, None, "Fills in as the units of the top level finish.");
    };
    let count = |ones| table.get(&ones).and_then(ToPrimitive::to_f64).unwrap_or(0.0);
    let values: Vec<_> = (n..=n * n - n + 1).map(count).collect();
    let expected = status.estimate.filter(|_| whole.is_none());
    let to_come = expected.map_or(1.0, |total| total / values.iter().sum::<f64>());
    let top = values.iter().copied().fold(0.0, f64::max) * to_come;
    canvas.histogram(inner, n, &values, top, theme::DATA);
}
