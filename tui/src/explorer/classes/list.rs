//! The list, its histogram, and the trail that led to it.

use super::Classes;
use super::listing::Source;
use super::place::Place;
use super::query::Statistic;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column};
use crate::output::grouped;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

/// The earliest steps give way if the row is too short.
pub fn trail(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let name = |place: &Place| {
        let n = place.source.size();
        match place.source {
            Source::All(_) => format!("all {n}×{n}"),
            Source::Given(_) => format!("your {n}×{n}"),
            source => format!("{n}×{n} {}", source.nouns()[1]),
        }
    };
    let step = |place: &Place| {
        let (n, number) = (place.source.size(), grouped(place.cursor.index + 1));
        match place.source {
            Source::Given(_) => format!("{} › ", name(place)),
            Source::Parents(_) => format!("{n}×{n} parent #{number} › "),
            _ => format!("{n}×{n} #{number} › "),
        }
    };
    let (area, here) = (area.inner(Margin::new(1, 0)), name(&classes.here));
    let steps: Vec<_> = classes.trail.iter().map(step).collect();
    let from = |first: usize| {
        format!("{}{}", if first > 0 { "… › " } else { "" }, steps[first..].concat())
    };
    let fits = |past: &String| past.chars().count() + here.len() <= area.width.into();
    let past = (0..=steps.len()).map(from).find(fits).unwrap_or_default();
    canvas.line(area, vec![Span::styled(past, theme::MUTED), Span::styled(here, theme::STRONG)]);
}

pub fn draw(canvas: &mut Canvas, area: Rect, place: &Place) {
    let [one, several] = place.source.nouns();
    let Some(view) = place.view().filter(|_| place.view.error().is_none()) else {
        let inner = canvas.panel(area, several);
        return canvas.absence(inner, place.view.error(), "Not listed yet…");
    };
    let all = view.listing.len();
    let part = if view.query.filter.is_empty() {
        String::new()
    } else {
        format!("{} of ", grouped(view.len()))
    };
    let inner = canvas
        .panel(area, &format!("{part}{} {}", grouped(all), if all == 1 { one } else { several }));
    if view.len() == 0 {
        return canvas.absence(
            inner,
            None,
            if all == 0 { "There are none." } else { "None passes the filter. / changes it." },
        );
    }
    let weight = if matches!(place.source, Source::All(_)) { "count" } else { "ways" };
    let arrow = if view.query.descending { "↓" } else { "↑" };
    let statistics =
        ["ones", "det", "aut", weight].into_iter().zip(Statistic::ALL).map(|(name, statistic)| {
            Column::number(format!(
                "{}{name}",
                if statistic == view.query.sort { arrow } else { "" }
            ))
        });
    // As wide as the last row's, so that the columns stand still.
    let number = Column::number(format!("{:>1$}", "#", grouped(view.len()).len())).optional();
    let header: Vec<_> =
        [number, Column::text("matrix").optional()].into_iter().chain(statistics).collect();
    canvas.table(inner, &header, (view.len(), Some(&place.cursor)), |index| {
        let row = view.row(index);
        let names = [grouped(index + 1), view.listing.matrix(row).to_string()];
        names.into_iter().chain(view.listing.values(row).map(grouped)).collect()
    });
}

/// How the last column of the list is spread over the number of ones.
pub fn by_ones(canvas: &mut Canvas, area: Rect, place: &Place) {
    let is_full = matches!(place.source, Source::All(_));
    let inner = canvas.panel(area, if is_full { "Counts by ones" } else { "Ways by ones" });
    let Some(weights) = place.view().map(|view| &view.weights) else { return };
    let Some((&first, &last)) = weights.keys().next().zip(weights.keys().next_back()) else {
        return;
    };
    let values: Vec<_> =
        (first..=last).map(|ones| weights.get(&ones).map_or(0.0, |&sum| sum as f64)).collect();
    canvas.histogram(
        inner,
        first,
        &values,
        values.iter().copied().fold(0.0, f64::max),
        theme::DATA,
    );
}
