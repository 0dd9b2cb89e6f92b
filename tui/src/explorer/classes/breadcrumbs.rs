//! The breadcrumbs: a line that names the views which led to the current one.

use super::selected::SelectedMatrix;
use super::source::{PARTS, Source};
use super::state::Classes;
use super::view::View;
use crate::explorer::theme;
use crate::explorer::widgets::Canvas;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

/// The earliest views are left out if the row is too short.
pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let area = area.inner(Margin::new(1, 0));
    let here = title(&classes.here);
    let steps: Vec<_> = classes.breadcrumbs.iter().map(|view| left_by(view) + " › ").collect();
    let from = |first: usize| {
        let ellipsis = if first > 0 { "… › " } else { "" };
        format!("{ellipsis}{}", steps[first..].concat())
    };
    let fits = |past: &String| past.chars().count() + here.chars().count() <= area.width.into();
    let past = (0..=steps.len()).map(from).find(fits).unwrap_or_default();
    canvas.line(area, vec![Span::styled(past, theme::MUTED), Span::styled(here, theme::STRONG)]);
}

fn title(view: &View) -> String {
    let n = view.size();
    match view {
        View::List(browser) => match browser.source {
            Source::All(_) => format!("all {n}×{n}"),
            Source::Part(part) => format!("{n}×{n}, part {part} of {PARTS}"),
            source => format!("{n}×{n} {}", source.plural()),
        },
        View::Members(_) => format!("{n}×{n} members"),
        View::Random(_) => format!("random {n}×{n}"),
        View::Given(given) => match given.selected {
            Ok(SelectedMatrix::Named(_)) => format!("named {n}×{n}"),
            _ => format!("your {n}×{n}"),
        },
    }
}

/// A list that was left is known by the name of the class that was selected in it.
fn left_by(view: &View) -> String {
    let View::List(browser) = view else { return title(view) };
    let selected = browser.selection().and_then(|selection| {
        Some(selection.listing().name(selection.place(browser.cursor.index)?))
    });
    selected.map_or_else(|| title(view), |name| name.to_string())
}
