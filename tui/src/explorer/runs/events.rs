//! The panels of text about a run: its events, the checks that it has passed, and its log.

use super::clock;
use super::snapshot::Snapshot;
use super::wording::counted;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, Scroll};
use pivotless::report::count::Evidence;
use pivotless::run::{Event, EventKind};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

/// The latest events, one to a row and the newest first.
pub fn draw_latest(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot) {
    let title = match checks(snapshot).len() {
        0 => "Events".into(),
        recorded => format!("Events · {} recorded", counted(recorded, "check")),
    };
    let inner = canvas.panel(area, &title);
    if snapshot.history.events.is_empty() {
        return canvas.absence(inner, None, "None was recorded.");
    }
    for (row, event) in inner.rows().zip(snapshot.history.events.iter().rev()) {
        let time = Span::styled(format!("{}  ", time(event, snapshot)), theme::MUTED);
        canvas.line(row, vec![time, Span::styled(text(event), style(event))]);
    }
}

/// All events in full, the newest first.
pub fn draw_all(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, scroll: &Scroll) {
    let inner = canvas.panel(area, "Events, the newest first");
    if snapshot.history.events.is_empty() {
        return canvas.absence(inner, None, "None was recorded.");
    }
    let mut prose = Prose::default();
    for event in snapshot.history.events.iter().rev() {
        prose.item(Span::styled(time(event, snapshot), theme::MUTED), text(event), style(event));
    }
    canvas.excerpt(inner, &prose, scroll, "… ↓ shows more");
}

fn time(event: &Event, snapshot: &Snapshot) -> String {
    match clock::day(event.time) == clock::day(snapshot.time) {
        true => clock::second(event.time),
        false => clock::moment(event.time, snapshot.time),
    }
}

fn text(event: &Event) -> String {
    match event.kind {
        EventKind::Check => format!("✓ {}", spelled_out(&event.text)),
        _ => event.text.clone(),
    }
}

fn style(event: &Event) -> Style {
    match event.kind {
        EventKind::Check => theme::GOOD.not_bold(),
        EventKind::Failed | EventKind::Died => theme::BAD,
        EventKind::Notice | EventKind::Ended => theme::REFERENCE,
        _ => theme::PLAIN,
    }
}

/// No one character of ASCII can stand in for `±`.
fn spelled_out(text: &str) -> String {
    text.replace('±', "+/-")
}

/// The checks of the result, or else those that the workers have recorded so far, the oldest first.
fn checks(snapshot: &Snapshot) -> Vec<String> {
    match &snapshot.status.result {
        Some(count) => Evidence::of(count).recorded,
        None => snapshot.history.checks().map(|event| event.text.clone()).collect(),
    }
}

/// With no `scroll`, a list that is too long points to its own page.
pub fn draw_checks(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, scroll: Option<&Scroll>) {
    let checks = checks(snapshot);
    let inner = canvas.panel(area, &format!("Checks recorded: {}", checks.len()));
    if checks.is_empty() {
        return canvas.absence(
            inner,
            None,
            "Each level is checked when its last unit is finished.",
        );
    }
    let mut prose = Prose::default();
    for check in checks.iter().rev() {
        prose.item(Span::styled("✓", theme::GOOD), spelled_out(check), theme::PLAIN);
    }
    match scroll {
        Some(scroll) => canvas.excerpt(inner, &prose, scroll, "… ↓ shows more"),
        None => canvas.excerpt(inner, &prose, &Scroll::default(), "… v shows all"),
    };
}

/// The height of a panel that shows the whole log, if no line of it wraps.
pub fn log_height(snapshot: &Snapshot) -> u16 {
    snapshot.log.len().max(2) as u16 + 2
}

/// The end of the log.
pub fn draw_log(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot) {
    let inner = canvas.panel(area, "Log");
    if snapshot.log.is_empty() {
        return canvas.absence(inner, None, "No worker has written to it.");
    }
    // Each line takes at least one row, so no earlier one can show.
    let last_lines = &snapshot.log[snapshot.log.len().saturating_sub(inner.height.into())..];
    let mut to_the_end = Scroll::default();
    to_the_end.step(i32::MAX.into());
    canvas.excerpt(
        inner,
        &Prose::of(spelled_out(&last_lines.join("\n")), theme::PLAIN),
        &to_the_end,
        "",
    );
}
