//! A run's throughput, CPU, memory and disk since its start, as four strips over one axis of time.
//!
//! A column stands for a fixed time, and the scales end in round numbers. Both change only in jumps, so most frames
//! alter one column and cost few bytes.

use super::click_ids::HISTORY_CHART;
use super::clock::{self, DAY, HOUR, MINUTE};
use super::snapshot::Snapshot;
use super::watched::Watched;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Scale, Target, rows};
use pivotless::number::bytes;
use pivotless::run::{Moment, State, Status};
use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

/// A border, and a row of text and a row of bars for each strip.
pub const MIN_HEIGHT: u16 = 10;

/// The columns of a vertical axis with its labels. Only strips of several rows have one.
const AXIS_WIDTH: u16 = 10;

/// When the columns run out, each comes to stand for this many times as long.
const GROWTH: f64 = 1.25;

/// The times that may lie between two labels.
const LABEL_STEPS: [f64; 16] = [
    10.0,
    30.0,
    MINUTE,
    2.0 * MINUTE,
    5.0 * MINUTE,
    10.0 * MINUTE,
    15.0 * MINUTE,
    30.0 * MINUTE,
    HOUR,
    2.0 * HOUR,
    3.0 * HOUR,
    6.0 * HOUR,
    12.0 * HOUR,
    DAY,
    7.0 * DAY,
    30.0 * DAY,
];

#[derive(Clone, Copy)]
enum Quantity {
    Throughput,
    Cpu,
    Memory,
    Disk,
}

impl Quantity {
    const ALL: [Self; 4] = [Self::Throughput, Self::Cpu, Self::Memory, Self::Disk];

    fn name(self) -> &'static str {
        match self {
            Self::Throughput => "throughput",
            Self::Cpu => "CPU",
            Self::Memory => "memory",
            Self::Disk => "disk",
        }
    }

    fn style(self) -> Style {
        match self {
            Self::Throughput => theme::DATA,
            Self::Cpu => theme::GOOD.not_bold(),
            Self::Memory => theme::SAMPLED,
            Self::Disk => theme::REFERENCE,
        }
    }

    /// Its value at a moment. Only the disk has one while nothing runs.
    fn at(self, moment: &Moment) -> Option<f64> {
        Some(match self {
            Self::Throughput => moment.activity?.rate,
            Self::Cpu => moment.activity?.cores,
            Self::Memory => moment.activity?.memory_bytes as f64,
            Self::Disk => moment.disk_bytes as f64,
        })
    }

    /// Its value as the workers last reported it, which is more recent than the last moment.
    fn at_present(self, status: &Status, last: Option<&Moment>) -> Option<f64> {
        let workers = status.live_workers();
        match self {
            Self::Disk => last.map(|moment| moment.disk_bytes as f64),
            _ if status.state != State::Running => None,
            Self::Throughput => Some(status.rate).filter(|&rate| rate > 0.0),
            Self::Cpu => Some(workers.map(|worker| worker.cores).sum()),
            Self::Memory => Some(workers.map(|worker| worker.memory_bytes as f64).sum()),
        }
    }

    /// The top of a scale that holds `peak`, round in the unit in which it is printed.
    fn top(self, peak: f64) -> f64 {
        match self {
            Self::Throughput if peak > 0.0 => {
                let (period, _) = period_for(peak);
                Scale::round_top(peak * period) / period
            }
            Self::Throughput => 0.01,
            // Samples of a busy CPU scatter a little around the number of its cores.
            Self::Cpu => (peak / 1.03).ceil().max(1.0),
            Self::Memory | Self::Disk => Scale::round_top(peak.max(1000.0)),
        }
    }

    /// A value on the scale that ends in `top`. Throughputs on one scale have one unit, so that they can be compared.
    fn text(self, value: f64, top: f64) -> String {
        match self {
            Self::Throughput => {
                let (period, unit) = period_for(top);
                format!("{:.1}%/{unit}", 100.0 * value * period)
            }
            Self::Cpu if value < 100.0 => format!("{value:.1} cores"),
            Self::Cpu => format!("{value:.0} cores"),
            Self::Memory | Self::Disk => bytes(value as u64),
        }
    }
}

/// The shortest period in which `rate` does a hundredth of the run, in seconds and by name.
fn period_for(rate: f64) -> (f64, &'static str) {
    let periods = [(1.0, "s"), (MINUTE, "min"), (HOUR, "h")];
    periods.into_iter().find(|(seconds, _)| rate * seconds >= 0.01).unwrap_or((DAY, "d"))
}

/// The moments of a run, one for each column.
struct Timeline {
    start: f64,
    seconds_per_column: f64,
    moments: Vec<Moment>,
    marked_column: Option<usize>,
}

impl Timeline {
    fn new(snapshot: &Snapshot, columns: u16, marked_time: Option<f64>) -> Self {
        let (start, end) = snapshot.history.span().unwrap_or((snapshot.time, snapshot.time));
        let min_seconds = ((end - start) / f64::from(columns.max(1))).max(1.0);
        let seconds_per_column = GROWTH.powf(min_seconds.log(GROWTH).ceil());
        let mut moments = snapshot.history.timeline(seconds_per_column);
        moments.truncate(columns.into());
        let column = |time: f64| ((time - start) / seconds_per_column) as usize;
        let marked_column = marked_time.map(column).filter(|&column| column < moments.len());
        Self { start, seconds_per_column, moments, marked_column }
    }

    /// The time at the middle of a column.
    fn time(&self, column: usize) -> f64 {
        self.start + (column as f64 + 0.5) * self.seconds_per_column
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, snapshot: &Snapshot, watched: &Watched) {
    let has_axes = area.height >= MIN_HEIGHT + 4 && area.width >= 50;
    let margin = if has_axes { AXIS_WIDTH } else { 0 };
    let width = area.width.saturating_sub(4 + margin);
    let timeline = Timeline::new(snapshot, width, watched.marked_time);
    watched.seconds_per_column.set(timeline.seconds_per_column);

    let inner = canvas.panel(area, &title(snapshot, &timeline));
    if inner.height < 4 {
        return canvas.absence(inner, None, "… a shows it");
    }
    for (quantity, strip) in Quantity::ALL.into_iter().zip(rows(inner, [Fill(1); 4])) {
        let past = timeline.moments.iter().filter_map(|moment| quantity.at(moment));
        let present = quantity.at_present(&snapshot.status, timeline.moments.last());
        let top = quantity.top(past.chain(present).fold(0.0, f64::max));
        let top_label = quantity.text(top, top);
        let rest = canvas.line(strip, heading(quantity, &snapshot.status, &timeline, top));
        let plot = Rect::new(strip.x + margin, strip.y + 1, width, strip.height.saturating_sub(1));
        if timeline.moments.is_empty() {
            // With no record there is nothing to give a scale to.
            continue;
        }
        if has_axes {
            axis(canvas, Rect { x: strip.x, width: margin, ..plot }, &top_label);
        } else if !plot.is_empty() {
            canvas.line_at_right(rest, Span::styled(format!("top {top_label}"), theme::MUTED));
        }
        bars(canvas, plot, quantity, &timeline, top);
    }

    let plots = Rect { x: inner.x + margin, width, ..inner };
    for (column, place) in plots.columns().enumerate() {
        canvas
            .targets
            .push((place, Target::Point { chart: HISTORY_CHART, x: timeline.time(column) }));
    }
    if !timeline.moments.is_empty() {
        time_labels(canvas, Rect { y: area.bottom() - 1, height: 1, ..plots }, &timeline);
    }
}

fn title(snapshot: &Snapshot, timeline: &Timeline) -> String {
    let has_gaps = timeline.moments.iter().any(|moment| moment.activity.is_none());
    match timeline.marked_column.map(|column| timeline.time(column)) {
        Some(time) if timeline.seconds_per_column < MINUTE => {
            format!("History, at {}", clock::second(time))
        }
        Some(time) => format!("History, at {}", clock::moment(time, snapshot.time)),
        None if has_gaps => "History (× where nothing ran)".into(),
        None if timeline.moments.is_empty() && !snapshot.status.is_live() => {
            "History: none was recorded".into()
        }
        None => "History".into(),
    }
}

/// The name of a strip, with its value at the mark or else at present.
fn heading(
    quantity: Quantity,
    status: &Status,
    timeline: &Timeline,
    top: f64,
) -> Vec<Span<'static>> {
    let value = match timeline.marked_column {
        Some(column) => quantity.at(&timeline.moments[column]),
        None => quantity.at_present(status, timeline.moments.last()),
    };
    let value = match value {
        Some(value) => Span::styled(quantity.text(value, top), theme::STRONG),
        None if timeline.marked_column.is_some() => Span::styled("nothing ran", theme::MUTED),
        None => Span::raw(""),
    };
    vec![Span::styled(format!("{} ", quantity.name()), quantity.style()), value]
}

fn axis(canvas: &mut Canvas, area: Rect, top_label: &str) {
    let width = usize::from(area.width - 1);
    for row in area.rows() {
        let text = match row.y {
            y if y == area.top() => format!("{top_label:>width$}┤"),
            y if y == area.bottom() - 1 => format!("{:>width$}┤", 0),
            _ => format!("{:width$}│", ""),
        };
        canvas.line(row, Span::styled(text, theme::MUTED));
    }
}

fn bars(canvas: &mut Canvas, plot: Rect, quantity: Quantity, timeline: &Timeline, top: f64) {
    if plot.is_empty() {
        return;
    }
    for (column, (place, moment)) in plot.columns().zip(&timeline.moments).enumerate() {
        let is_marked = timeline.marked_column == Some(column);
        if is_marked {
            (place.top()..place.bottom()).for_each(|y| canvas.put(place.x, y, '┊', theme::MUTED));
        }
        let style = if is_marked { theme::STRONG } else { quantity.style() };
        match quantity.at(moment) {
            // The smallest bar stands for zero too, so that an idle worker does not look like a gap.
            Some(value) => canvas.bar(place, (value / top).max(f64::MIN_POSITIVE), '█', style),
            None => canvas.put(place.x, place.bottom() - 1, '×', theme::MUTED),
        }
    }
}

/// Writes round times of day on the panel's lower border, each beginning with a tick at its column.
fn time_labels(canvas: &mut Canvas, border: Rect, timeline: &Timeline) {
    let min_step = 11.0 * timeline.seconds_per_column;
    let step = LABEL_STEPS.into_iter().find(|&step| step >= min_step).unwrap_or(min_step);
    let offset = clock::offset(timeline.start);
    let first = ((timeline.start + offset) / step).ceil() * step - offset;
    for time in (0..border.width).map(|count| first + f64::from(count) * step) {
        let is_midnight = (time + offset) % DAY == 0.0;
        let label = match step {
            _ if is_midnight || step >= DAY => clock::day(time),
            MINUTE.. => clock::minute(time),
            _ => clock::second(time),
        };
        let column = ((time - timeline.start) / timeline.seconds_per_column) as u16;
        let width = label.len() as u16 + 1;
        if column.saturating_add(width) > border.width {
            return;
        }
        let place = Rect { x: border.x + column, width, ..border };
        canvas
            .line(place, vec![Span::styled("┴", theme::BORDER), Span::styled(label, theme::MUTED)]);
    }
}
