//! The panel at the top of a watched run: how far it is and what has gone wrong, or else its result.

use super::clock;
use super::snapshot::Snapshot;
use super::wording::{self, capitalized, counted, percent};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, gauge, places, rows};
use pivotless::number::{duration, grouped, significant};
use pivotless::report::count::{CountReport, PublishedComparison};
use pivotless::run::{Cause, Heartbeat, State, Status, unit_name};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

/// The columns that a panel's border and margins take.
const FRAME_WIDTH: u16 = 4;

const MAX_ALARM_ROWS: u16 = 4;

/// Draws the headline at the top of `area`, and returns the area below it.
pub fn draw(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot) -> Rect {
    match wording::report(&snapshot.status) {
        Some(report) => result(canvas, area, &snapshot.status, &report),
        None => progress(canvas, area, snapshot),
    }
}

fn result(canvas: &mut Canvas, area: Rect, status: &Status, report: &CountReport) -> Rect {
    let verdict = report.verdict();
    let total = format!("{} = {}", report.symbol(), grouped(report.matrices().total));
    let mut prose = Prose::of(total, theme::STRONG);
    let percentage = significant(100.0 * report.share(), 4);
    prose.say(
        format!("{percentage}% of {} are {}.", report.population(), report.kind()),
        theme::PLAIN,
    );
    if let Some(classes) = status.classes {
        let size = status.job.n.saturating_sub(1);
        prose.say(format!("Classes of size {size}: {} in all.", grouped(classes)), theme::PLAIN);
    }
    prose.say(
        verdict.sentence(),
        if verdict == PublishedComparison::Different { theme::BAD } else { theme::GOOD },
    );
    let height = prose.height(area.width - FRAME_WIDTH).saturating_add(2);
    let [top, below] = rows(area, [Length(height), Fill(1)]);
    let title = format!("{}: done in {}", wording::title(status), duration(status.seconds_elapsed));
    let inner = canvas.panel(top, &title);
    canvas.prose(inner, &prose);
    below
}

fn progress(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot) -> Rect {
    let status = &snapshot.status;
    let width = area.width - FRAME_WIDTH;
    let times = times(snapshot);
    let times_height =
        places(times.iter().map(Line::width), width).last().map_or(0, |(row, _)| row + 1);
    let unit = current_unit(status, width);
    let unit_height = u16::from(unit.is_some());
    let alarm = alarm(snapshot);
    let height = 3 + times_height + unit_height + alarm.height(width).min(MAX_ALARM_ROWS);
    let [top, below] = rows(area, [Length(height), Fill(1)]);

    let inner = canvas.panel(top, &wording::title(status));
    let [bar_row, time_rows, unit_row, alarm_rows] =
        rows(inner, [Length(1), Length(times_height), Length(unit_height), Fill(1)]);
    canvas.line(bar_row, bar(status, width));
    canvas.flow(time_rows, times.into_iter().map(|line| (line, None)));
    canvas.line(unit_row, unit.unwrap_or_default());
    canvas.excerpt(alarm_rows, &alarm, &Default::default(), "… e shows the events and the log");
    below
}

fn bar(status: &Status, width: u16) -> Line<'static> {
    let (word, style) = wording::state(status.state, status.cause);
    let percentage = format!("{:>7}", percent(status.fraction));
    let [filled, empty] =
        gauge(status.fraction, width - (word.len() + 1 + percentage.len()) as u16);
    let word_style = if style == theme::BAD { style.reversed() } else { style };
    let word = Span::styled(word, word_style);
    vec![word, Span::raw(" "), filled.style(style), empty, Span::styled(percentage, theme::STRONG)]
        .into()
}

/// The times and other values below the bar. None of them changes unless the run advances, so an idle run needs no new frame.
fn times(Snapshot { status, time: now, .. }: &Snapshot) -> Vec<Line<'static>> {
    let fact = |label: &str, value: String| {
        Line::from(vec![
            Span::styled(format!("{label} "), theme::MUTED),
            Span::styled(value, theme::STRONG),
        ])
    };
    let mut facts = vec![fact("elapsed", duration(status.seconds_elapsed))];
    if status.state == State::Running {
        facts.push(fact("left", status.seconds_left.map_or("measuring…".into(), duration)));
        facts.extend(status.finishes_at.map(|end| fact("ends", clock::moment(end, *now))));
    } else {
        let kept = format!(
            "{} of {}",
            grouped(status.done_units()),
            counted(status.total_units(), "unit")
        );
        facts.push(fact("kept", kept));
    }
    match (status.estimate, status.started) {
        (Some(total), _) => facts.push(fact("estimate", significant(total, 5))),
        (None, Some(start)) => facts.push(fact("begun", clock::moment(start, *now))),
        (None, None) => {}
    }
    if let Some(classes) = status.classes {
        let size = status.job.n.saturating_sub(1);
        facts.push(fact(&format!("{size}×{size} classes so far"), grouped(classes)));
    }
    facts
}

/// What the running workers are doing, with the progress inside the unit where there is only one.
fn current_unit(status: &Status, width: u16) -> Option<Line<'static>> {
    let running: Vec<_> = status.live_workers().collect();
    let worker = match running[..] {
        [] => return None,
        [worker] => worker,
        _ => {
            let level = status.current_level().or(status.levels.last())?;
            let units = format!("{} of {}", grouped(level.done()), counted(level.units, "unit"));
            let workers = counted(running.len(), "worker");
            return Some(format!("{}: {units} done, {workers} running", level.name).into());
        }
    };
    let current = worker.unit.and_then(|(level, unit)| Some((status.levels.get(level)?, unit)));
    let Some((level, unit)) = current.filter(|_| worker.doing.is_none()) else {
        let pause = if status.done_units() == 0 { "starting" } else { "between two units" };
        return Some(worker.doing.clone().unwrap_or(pause.into()).into());
    };
    let name = unit_name(&level.name, level.units, unit, worker.partner) + " ";
    let tail =
        format!("{:>7} in {:<11}", percent(worker.unit_fraction), duration(worker.unit_seconds));
    let gauge_width = width.saturating_sub((name.len() + tail.len()) as u16);
    let [filled, empty] = gauge(worker.unit_fraction, gauge_width.min(60));
    Some(vec![Span::raw(name), filled, empty, Span::raw(tail)].into())
}

/// What needs the user's attention, with the key that deals with it.
fn alarm(snapshot: &Snapshot) -> Prose {
    let status = &snapshot.status;
    if let Some(read_error) = &snapshot.read_error {
        return Prose::of(format!("This is the last good reading: {read_error}"), theme::NOTICE);
    }
    let lost = status.lost_workers();
    let latest_lost = lost.iter().max_by(|a, b| a.updated.total_cmp(&b.updated));
    match (status.state, status.cause, latest_lost) {
        (State::Running, _, None) => Prose::default(),
        (State::Running, _, Some(_)) => {
            let workers = counted(lost.len(), "worker");
            Prose::of(format!("{workers} died or failed. w shows which, and why."), theme::BAD)
        }
        (State::Done, ..) => {
            Prose::of("All units are there. r checks them and adds them up.", theme::NOTICE)
        }
        (State::Failed, _, Some(worker)) | (_, Some(Cause::Died), Some(worker)) => {
            death_notice(worker, snapshot)
        }
        (_, cause, _) => {
            let reason = capitalized(cause.map_or("it has stopped", Cause::explanation));
            let remedy = if status.is_live() { "" } else { " r resumes it." };
            Prose::of(format!("{reason}.{remedy}"), theme::NOTICE)
        }
    }
}

fn death_notice(worker: &Heartbeat, snapshot: &Snapshot) -> Prose {
    let verb = if worker.state == State::Failed { "failed" } else { "died" };
    let time = clock::moment(worker.updated, snapshot.time);
    let cause = worker.message.as_deref().unwrap_or("it gave no reason");
    // The key comes first, since a long cause may be truncated.
    let mut prose =
        Prose::of("Nothing runs. r resumes the count from its finished units.", theme::NOTICE);
    prose.say(format!("{} {verb} at {time}: {cause}.", capitalized(&worker.name())), theme::BAD);
    prose
}
