//! The pages of a watched run: the place of each panel.

use super::snapshot::Snapshot;
use super::watched::{Page, Watched};
use super::{audit_page, estimate, events, headline, history, levels, ones, workers};
use crate::explorer::widgets::{Canvas, columns, rows};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

/// Below the headline, a window of this size has space for every panel at once.
const LARGE: (u16, u16) = (110, 26);

/// A window of this width has three columns of text.
const WIDE: u16 = 170;

/// The events and the checks stand side by side from this width, and one above the other from this height.
const TWO_TEXTS_WIDTH: u16 = 105;
const TWO_TEXTS_HEIGHT: u16 = 15;

pub fn draw(canvas: &mut Canvas, area: Rect, watched: &Watched) {
    let Some(snapshot) = watched.snapshot.current() else {
        let inner = canvas.panel(area, "Run");
        return canvas.absence(inner, watched.snapshot.error(), "Reading its folder…");
    };
    let status = &snapshot.status;
    let area = headline::draw(canvas, area, snapshot);
    let is_large = area.width >= LARGE.0 && area.height >= LARGE.1;
    match watched.page {
        Page::Overview if status.result.is_some() => {
            finished(canvas, area, snapshot, watched, is_large)
        }
        Page::Overview if is_large => large(canvas, area, snapshot, watched),
        Page::Overview => compact(canvas, area, snapshot, watched),
        Page::History => history::draw(canvas, area, snapshot, watched),
        Page::Ones => {
            let rest = ones::draw_table(canvas, area, status, watched);
            ones::draw_bars(canvas, rest, status, watched);
        }
        Page::Events => {
            let log_height = events::log_height(snapshot).min(area.height / 2);
            let [top, bottom] = rows(area, [Fill(1), Length(log_height)]);
            events::draw_all(canvas, top, snapshot, &watched.scroll);
            events::draw_log(canvas, bottom, snapshot);
        }
        Page::Checks => {
            let levels_height = levels::table_height(status).min(area.height / 2);
            let [top, bottom] = rows(area, [Length(levels_height), Fill(1)]);
            levels::draw(canvas, top, status, watched.sort);
            events::draw_checks(canvas, bottom, snapshot, Some(&watched.scroll));
        }
        Page::Audit => audit_page::draw(canvas, area, status, &watched.audit, &watched.scroll),
        Page::Workers => workers::draw(canvas, area, status, watched.sort, Some(&watched.row)),
    }
}

/// The history, the one panel that says most just now, and the last events.
fn compact(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, watched: &Watched) {
    let status = &snapshot.status;
    let spare = area.height.saturating_sub(history::MIN_HEIGHT);
    let events_height = if spare < 3 { 0 } else { spare.min(5).max(area.height / 3) };
    let [upper, lower] = rows(area, [Fill(1), Length(events_height)]);
    let [left, right] = columns(upper, [Fill(1); 2]);
    history::draw(canvas, left, snapshot, watched);
    if !ones::rows(status).is_empty() {
        ones::draw_bars(canvas, right, status, watched);
    } else if status.shards.is_some() {
        workers::draw(canvas, right, status, watched.sort, None);
    } else if snapshot.history.estimates.len() > 1 {
        estimate::draw(canvas, right, snapshot, watched);
    } else {
        levels::draw(canvas, right, status, watched.sort);
    }
    events::draw_latest(canvas, lower, snapshot);
}

/// Every panel at once.
fn large(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, watched: &Watched) {
    let status = &snapshot.status;
    let [upper, lower] = rows(area, [Fill(3), Fill(2)]);
    let [left, right] = columns(upper, [Fill(1); 2]);
    history::draw(canvas, left, snapshot, watched);

    let [tables, texts] = columns(lower, [Fill(1), Fill(if area.width >= WIDE { 2 } else { 1 })]);
    let workers_height = workers::height(status).min(tables.height / 2);
    let [above_workers, workers_area] = rows(tables, [Fill(1), Length(workers_height)]);
    workers::draw(canvas, workers_area, status, watched.sort, None);
    if snapshot.history.estimates.is_empty() {
        // Until a top unit is finished there is nothing to chart, and the levels take that place.
        levels::draw(canvas, right, status, watched.sort);
        events::draw_log(canvas, above_workers, snapshot);
        return events_and_checks(canvas, texts, snapshot, false);
    }
    if status.job.by_ones {
        let [top, bottom] = rows(right, [Fill(3), Fill(2)]);
        ones::draw_bars(canvas, top, status, watched);
        estimate::draw(canvas, bottom, snapshot, watched);
    } else {
        estimate::draw(canvas, right, snapshot, watched);
    }
    levels::draw(canvas, above_workers, status, watched.sort);
    events_and_checks(canvas, texts, snapshot, true);
}

fn events_and_checks(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, with_log: bool) {
    let is_narrow = area.width < TWO_TEXTS_WIDTH;
    if is_narrow && area.height < TWO_TEXTS_HEIGHT {
        // The checks are among the events too.
        return events::draw_latest(canvas, area, snapshot);
    }
    if is_narrow {
        let [top, bottom] = rows(area, [Fill(3), Fill(2)]);
        events::draw_latest(canvas, top, snapshot);
        return events::draw_checks(canvas, bottom, snapshot, None);
    }
    let [left, right] = columns(area, [Fill(1); 2]);
    events::draw_latest(canvas, left, snapshot);
    let log_height = if with_log { events::log_height(snapshot).min(area.height / 2) } else { 0 };
    let [top, bottom] = rows(right, [Fill(1), Length(log_height)]);
    events::draw_checks(canvas, top, snapshot, None);
    events::draw_log(canvas, bottom, snapshot);
}

/// The exact table if there is one, a picture, and the checks that the result passed.
fn finished(
    canvas: &mut Canvas,
    area: Rect,
    snapshot: &Snapshot,
    watched: &Watched,
    is_large: bool,
) {
    let status = &snapshot.status;
    let has_table = !ones::rows(status).is_empty();
    let area = if has_table { ones::draw_table(canvas, area, status, watched) } else { area };
    let [upper, lower] = rows(area, [Fill(3), Fill(2)]);
    let [picture, beside_picture] = columns(upper, [Fill(1), Fill(is_large.into())]);
    let [checks, beside_checks] = columns(lower, [Fill(1), Fill(is_large.into())]);
    if has_table {
        ones::draw_bars(canvas, picture, status, watched);
    } else if snapshot.history.estimates.len() > 2 {
        estimate::draw(canvas, picture, snapshot, watched);
    } else {
        levels::draw(canvas, picture, status, watched.sort);
    }
    events::draw_checks(canvas, checks, snapshot, None);
    if is_large {
        history::draw(canvas, beside_picture, snapshot, watched);
        events::draw_latest(canvas, beside_checks, snapshot);
    }
}
