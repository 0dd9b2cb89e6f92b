//! The estimate of the total after each unit of the top level.

use super::click_ids::ESTIMATE_CHART;
use super::snapshot::Snapshot;
use super::watched::Watched;
use super::wording::percent;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Mark, Scale, Series};
use pivotless::number::significant;
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, watched: &Watched) {
    let estimates = &snapshot.history.estimates;
    let marked = watched.marked_fraction.and_then(|fraction| {
        estimates.iter().min_by(|a, b| (a.0 - fraction).abs().total_cmp(&(b.0 - fraction).abs()))
    });
    let title = match marked {
        Some(&(fraction, total)) => {
            format!("Estimate at {}: {}", percent(fraction), significant(total, 5))
        }
        None => "Estimate, over the top level".into(),
    };
    let inner = canvas.panel(area, &title);
    let Some(&(_, latest)) = estimates.last() else {
        return canvas.absence(inner, None, "It begins with the first unit of the top level.");
    };
    let points = estimates.iter().map(|(fraction, total)| (100.0 * fraction, *total));
    let mark = if estimates.len() < 3 { Mark::Dots('●') } else { Mark::Line };
    // Only a finished run has a guide: one that moved with the estimate would be sent again for each unit.
    let guide = snapshot.status.result.iter().flat_map(|_| [(0.0, latest), (100.0, latest)]);
    let series = vec![
        Series::new("", (Mark::Dashed, theme::REFERENCE), guide),
        Series::new("", (mark, theme::SAMPLED), points),
    ];
    let mut chart = Chart::fitted(Scale::over([0.0, 100.0]).unit("%"), series);
    chart.cursor = marked.map(|(fraction, _)| 100.0 * fraction);
    canvas.clickable_chart(inner, &chart, ESTIMATE_CHART);
}
