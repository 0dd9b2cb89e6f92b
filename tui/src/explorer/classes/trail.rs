//! The line that shows the way to the present stop.

use super::source::{PARTS, Source};
use super::state::Classes;
use super::stop::Stop;
use super::subject::Subject;
use crate::explorer::theme;
use crate::explorer::widgets::Canvas;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

/// The earliest stops give way if the row is too short.
pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let area = area.inner(Margin::new(1, 0));
    let here = title(&classes.here);
    let steps: Vec<_> = classes.trail.iter().map(|stop| left_by(stop) + " › ").collect();
    let from = |first: usize| {
        let ellipsis = if first > 0 { "… › " } else { "" };
        format!("{ellipsis}{}", steps[first..].concat())
    };
    let fits = |past: &String| past.chars().count() + here.chars().count() <= area.width.into();
    let past = (0..=steps.len()).map(from).find(fits).unwrap_or_default();
    canvas.line(area, vec![Span::styled(past, theme::MUTED), Span::styled(here, theme::STRONG)]);
}

fn title(stop: &Stop) -> String {
    let n = stop.size();
    match stop {
        Stop::List(browser) => match browser.source {
            Source::All(_) => format!("all {n}×{n}"),
            Source::Part(part) => format!("{n}×{n}, part {part} of {PARTS}"),
            source => format!("{n}×{n} {}", source.plural()),
        },
        Stop::Given(given) => match given.subject {
            Ok(Subject::Named(_)) => format!("named {n}×{n}"),
            _ => format!("your {n}×{n}"),
        },
    }
}

/// A list that was left is known by the name of the class that was selected in it.
fn left_by(stop: &Stop) -> String {
    let Stop::List(browser) = stop else { return title(stop) };
    let selected = browser.selection().and_then(|selection| {
        Some(selection.listing().name(selection.place(browser.cursor.index)?))
    });
    selected.map_or_else(|| title(stop), |name| name.to_string())
}
