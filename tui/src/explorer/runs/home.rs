//! The first screen: the form, its cost, and the runs so far.

use super::form::{Cost, Field};
use super::{Runs, result, wording};
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Prose, Target, columns, rows};
use crate::output::{bytes, duration, grouped};
use pivotless::run::Status;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

pub fn draw(canvas: &mut Canvas, area: Rect, runs: &Runs, shared: &Shared) {
    let roomy = area.width >= 130 && area.height >= 30;
    let [top, bottom] = rows(area, [Length(if roomy { 13 } else { 8 }), Fill(1)]);
    let [left, middle, right] = columns(top, [Length(36), Fill(1), Fill(roomy.into())]);
    form(canvas, left, runs, shared);
    let inner = canvas.panel(middle, "Expected cost");
    match runs.cost.latest().filter(|_| runs.cost.error().is_none()) {
        Some((_, found)) => {
            cost(canvas, inner, found);
            if roomy {
                levels(canvas, right, found);
            }
        }
        None => canvas.absence(inner, runs.cost.error(), ""),
    }
    list(canvas, bottom, runs);
}

fn form(canvas: &mut Canvas, area: Rect, runs: &Runs, shared: &Shared) {
    let inner = canvas.panel(area, "New count");
    for ((index, field), row) in Field::ALL.into_iter().enumerate().zip(inner.rows()) {
        let focused = runs.focus == index;
        let (value, style) = match runs.form.value(field, shared) {
            Some(value) => (value, theme::STRONG),
            None => ("not used".into(), theme::MUTED),
        };
        let value = if focused { format!("‹ {value} ›") } else { format!("  {value}") };
        let name = Span::styled(format!("{:<9}", field.name()), theme::MUTED);
        canvas.line(row, vec![name, Span::styled(value, style)]);
        canvas.targets.push((row, Target::Item(index)));
        if focused {
            canvas.select(row);
        }
    }
}

fn cost(canvas: &mut Canvas, area: Rect, Cost { plan, seconds }: &Cost) {
    let time = if *seconds < 1.0 {
        "under a second".into()
    } else {
        format!("about {}", duration(*seconds))
    };
    let units: usize = plan.levels.iter().map(|level| level.units).sum();
    let mut prose = Prose::default();
    prose
        .styled_fact("time", time, theme::STRONG)
        .fact("one core", duration(plan.core_seconds()))
        .fact("memory", bytes(plan.memory_bytes()))
        .fact("disk", bytes(plan.disk_bytes()))
        .fact("units", format!("{}, each a checkpoint", grouped(units)))
        .say("From a model, not from this machine.", theme::MUTED);
    canvas.prose(area, &prose);
}

fn levels(canvas: &mut Canvas, area: Rect, Cost { plan, .. }: &Cost) {
    let inner = canvas.panel(area, "Levels");
    let header = [
        Column::text("level"),
        Column::number("units"),
        Column::number("one core"),
        Column::number("disk"),
    ];
    canvas.table(inner, &header, (plan.levels.len(), None), |index| {
        let level = &plan.levels[index];
        vec![
            level.name.clone(),
            grouped(level.units),
            duration(level.core_seconds),
            bytes(level.stored_bytes),
        ]
    });
}

fn list(canvas: &mut Canvas, area: Rect, runs: &Runs) {
    let (inner, known) = (canvas.panel(area, "Your runs"), runs.known());
    if known.is_empty() {
        let mut prose = Prose::of("None yet. Enter starts the count above.", theme::PLAIN);
        prose.gap().say(
            "A count goes on when you quit, and will be listed here when you return.",
            theme::MUTED,
        );
        canvas.prose(inner, &prose);
        return;
    }
    let header = [
        Column::text("count"),
        Column::text("state"),
        Column::number("result"),
        Column::text("folder").optional(),
    ];
    let first_target = canvas.targets.len();
    canvas.table(inner, &header, (known.len(), Some(&runs.listed)), |index| {
        let (dir, status) = &known[index];
        vec![
            wording::title(status),
            status.state.to_string(),
            outcome(status),
            wording::folder(dir),
        ]
    });
    // The rows are numbered after the fields.
    for (_, target) in &mut canvas.targets[first_target..] {
        if let Target::Item(row) = target {
            *row += Field::ALL.len();
        }
    }
}

fn outcome(status: &Status) -> String {
    let done = wording::percent(status.fraction);
    match (result::matrices(status), status.seconds_left) {
        (Some(matrices), _) => grouped(matrices.total),
        (None, Some(left)) => format!("{done}, {} left", duration(left)),
        (None, None) => done,
    }
}
