//! One run: its progress, and the place of each panel.

use super::watch::Reading;
use super::{Page, Watched, charts, result, shards, wording};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, columns, gauge, rows, significant};
use crate::output::{bytes, duration, grouped};
use pivotless::run::{State, Status};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

pub fn draw(canvas: &mut Canvas, area: Rect, watched: &Watched) {
    let Some(reading) = watched.reading.current() else {
        let inner = canvas.panel(area, "Run");
        return canvas.absence(inner, watched.reading.error(), "Reading its folder…");
    };
    let status = &reading.status;
    let below = match status.result {
        Some(_) => result::summary(canvas, area, status),
        None => progress(canvas, area, reading),
    };
    match watched.page {
        Page::Shards => shards::draw(canvas, below, status, Some(&watched.row)),
        Page::Checks => result::levels_and_checks(canvas, below, status, &watched.scroll),
        Page::Overview if status.result.is_some() => {
            result::draw(canvas, below, reading, &watched.row)
        }
        Page::Overview => live(canvas, below, reading),
    }
}

fn live(canvas: &mut Canvas, area: Rect, reading: &Reading) {
    let status = &reading.status;
    let roomy = area.height >= 30;
    let [upper, middle, lower] = rows(area, [Fill(4), Fill(3), Fill(if roomy { 3 } else { 0 })]);
    let [left, right] = columns(upper, [Fill(1); 2]);
    charts::throughput(canvas, left, reading);
    charts::estimate(canvas, right, reading);
    let tables = match (status.job.by_ones, roomy) {
        (true, true) => lower,
        (true, false) if status.shards.is_some() => columns(middle, [Fill(1); 2])[1],
        (true, false) => Rect::ZERO,
        (false, _) => middle.union(lower),
    };
    if status.job.by_ones {
        let width = if roomy { middle.width } else { middle.width - tables.width };
        charts::by_ones(canvas, Rect { width, ..middle }, status);
    }
    if roomy {
        let [left, right] = columns(tables, [Fill(2), Fill(3)]);
        result::levels(canvas, left, status);
        shards::draw(canvas, right, status, None);
    } else if !tables.is_empty() {
        shards::draw(canvas, tables, status, None);
    }
}

/// Gives the room below it.
fn progress(canvas: &mut Canvas, area: Rect, reading: &Reading) -> Rect {
    let (status, alarm) = (&reading.status, alarm(reading));
    let [first, second] = facts(reading);
    let width = area.width - 4;
    let halves = |area| columns(area, [Fill(5), Fill(4)]);
    let [left, right] = halves(Rect { width, ..area });
    let height = first.height(left.width).max(second.height(right.width));
    let [top, below] = rows(area, [Length(3 + height + alarm.height(width).min(4)), Fill(1)]);
    let inner = canvas.panel(top, &wording::title(status));
    let [bar, figures, rest] = rows(inner, [Length(1), Length(height), Fill(1)]);

    let mut line = vec![Span::styled(format!("{:<8}", status.state), wording::style(status.state))];
    line.extend(gauge(status.fraction, width - 15));
    line.push(Span::styled(format!("{:>7}", wording::percent(status.fraction)), theme::STRONG));
    canvas.line(bar, line);
    let [left, right] = halves(figures);
    canvas.prose(left, &first);
    canvas.prose(right, &second);
    canvas.prose(rest, &alarm);
    below
}

/// Nothing here moves with the clock unless the run does.
fn facts(Reading { status, time, .. }: &Reading) -> [Prose; 2] {
    let running = status.state == State::Running;
    let [mut first, mut second] = [Prose::default(), Prose::default()];
    let none = || "none".to_owned();
    let level = status.current_level();
    let units = level.map(|level| {
        format!("{} of {} in this level", grouped(level.done()), grouped(level.units))
    });
    let estimate = status.estimate.map(|total| format!("about {}", significant(total, 5)));
    first
        .fact("level", level.map_or("all are finished", |level| &level.name))
        .fact("units", units.unwrap_or_else(|| grouped(status.total_units())))
        .fact("estimate", estimate.unwrap_or("after the first top unit".into()));

    let left =
        status.seconds_left.map_or(if running { "measuring…" } else { "unknown" }.into(), duration);
    let memory =
        status.live_workers().map(|worker| worker.memory_bytes).reduce(u64::saturating_add);
    let checkpoint = status.last_checkpoint.map(|then| match running {
        true => format!("{} ago", duration((time - then).max(0.0))),
        false => format!("{} units kept", grouped(status.done_units())),
    });
    second
        .styled_fact("time left", left, theme::STRONG)
        .fact("memory", memory.map_or_else(none, bytes))
        .fact("checkpoint", checkpoint.unwrap_or_else(none));
    [first, second]
}

fn alarm(Reading { status, trouble, .. }: &Reading) -> Prose {
    match (trouble, failure(status)) {
        (Some(trouble), _) => {
            Prose::of(format!("This is the last good reading: {trouble}"), theme::NOTICE)
        }
        (None, Some(failure)) => Prose::of(failure, theme::BAD),
        (None, None) if status.state == State::Done => {
            Prose::of("All units are there. r checks them and adds them up.", theme::NOTICE)
        }
        (None, None) => Prose::default(),
    }
}

fn failure(status: &Status) -> Option<String> {
    let failed = status.workers.iter().filter(|worker| worker.state == State::Failed);
    let last = failed.max_by(|a, b| a.updated.total_cmp(&b.updated))?;
    (status.state == State::Failed).then_some(format!(
        "On {}: {}",
        last.host,
        last.message.as_ref()?
    ))
}
