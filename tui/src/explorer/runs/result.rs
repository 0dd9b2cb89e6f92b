//! A finished run: the exact figures, and the checks that they passed.

use super::watch::Reading;
use super::{charts, wording};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Cursor, Prose, Scroll, columns, rows, significant};
use crate::output::{duration, grouped};
use num_traits::ToPrimitive;
use pivotless::BigUint;
use pivotless::report::count::{CountReport, Verdict};
use pivotless::run::{Matrices, Status};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

/// The result that the run was asked for.
pub fn matrices(status: &Status) -> Option<Matrices> {
    let count = status.result.as_ref()?;
    let invertible = count.invertible().filter(|_| status.shown.invertible);
    invertible.or_else(|| Some(count.strongly_nonsingular()))
}

/// Empty unless the run is finished, and by ones.
pub fn table(status: &Status) -> Vec<(usize, BigUint)> {
    matrices(status).and_then(|matrices| matrices.by_ones).into_iter().flatten().collect()
}

/// Gives the room below it.
pub fn summary(canvas: &mut Canvas, area: Rect, status: &Status) -> Rect {
    let Some((count, Matrices { total, .. })) = status.result.as_ref().zip(matrices(status)) else {
        return area;
    };
    let (n, invertible) = (status.job.n, status.shown.invertible);
    let (letter, kind) =
        if invertible { ('I', "invertible") } else { ('N', "strongly non-singular") };
    let percent = 100.0 * total.to_f64().unwrap_or(0.0) / ((n * n) as f64).exp2();
    let verdict = CountReport::new(count.clone(), status.shown).verdict();
    let mut prose = Prose::of(format!("{letter}_{n} = {}", grouped(total)), theme::STRONG);
    prose.say(
        format!(
            "{}% of the 2^{} 0/1 matrices of this size are {kind}.",
            significant(percent, 5),
            n * n
        ),
        theme::PLAIN,
    );
    prose.say(
        verdict.sentence(),
        if verdict == Verdict::Different { theme::BAD } else { theme::GOOD },
    );
    let [top, below] = rows(area, [Length(prose.height(area.width - 4) + 2), Fill(1)]);
    let inner = canvas.panel(top, &format!("{}: done", wording::title(status)));
    canvas.prose(inner, &prose);
    below
}

pub fn draw(canvas: &mut Canvas, area: Rect, reading: &Reading, cursor: &Cursor) {
    let (status, table) = (&reading.status, table(&reading.status));
    let widest = table.iter().map(|(_, count)| grouped(count).len().max(12) as u16).max();
    let [left, right] = columns(area, [Length(widest.map_or(0, |widest| widest + 11)), Fill(1)]);
    let (has_table, converged) = (!table.is_empty(), reading.estimates.len() > 2);
    let has_estimate = converged && (!has_table || area.height >= 30);
    let [histogram, estimate, rest] =
        rows(right, [Fill(has_table.into()), Fill(has_estimate.into()), Fill(1)]);
    if has_table {
        let inner = canvas.panel(left, "Exact table");
        let header = [Column::number("ones"), Column::number("matrices")];
        canvas.table(inner, &header, (table.len(), Some(cursor)), |row| {
            vec![table[row].0.to_string(), grouped(&table[row].1)]
        });
        charts::by_ones(canvas, histogram, status);
    }
    if has_estimate {
        charts::estimate(canvas, estimate, reading);
    }
    checks(canvas, rest, status, &Scroll::default(), "… v shows all");
}

pub fn levels_and_checks(canvas: &mut Canvas, area: Rect, status: &Status, scroll: &Scroll) {
    let height = (status.levels.len() as u16 + 3).min(area.height.saturating_sub(4));
    let [top, bottom] = rows(area, [Length(height), Fill(1)]);
    levels(canvas, top, status);
    checks(canvas, bottom, status, scroll, "… ↓ shows more");
}

/// The highest first, since the low ones are over in a moment.
pub fn levels(canvas: &mut Canvas, area: Rect, status: &Status) {
    let inner = canvas.panel(area, "Levels");
    let header = [
        Column::text("level"),
        Column::number("units"),
        Column::number("found"),
        Column::number("time").optional(),
    ];
    canvas.table(inner, &header, (status.levels.len(), None), |row| {
        let level = &status.levels[status.levels.len() - 1 - row];
        let units = format!("{} of {}", grouped(level.done()), grouped(level.units));
        // The lower levels of a finished run may have been cleared away.
        let kept = |figure| if level.items > 0 { figure } else { String::new() };
        vec![level.name.clone(), units, kept(grouped(level.items)), kept(duration(level.seconds))]
    });
}

fn checks(canvas: &mut Canvas, area: Rect, status: &Status, scroll: &Scroll, more: &str) {
    let Some(count) = &status.result else {
        let inner = canvas.panel(area, "Checks");
        return canvas.absence(inner, None, "They are listed here when the run ends.");
    };
    let inner = canvas.panel(area, &format!("Checks passed: {}", count.checks().len()));
    let mut prose = Prose::default();
    for check in count.checks().iter().rev() {
        // No one character of ASCII can stand in for this sign.
        prose.item(Span::styled("✓", theme::GOOD), check.replace('±', "+/-"), theme::PLAIN);
    }
    canvas.excerpt(inner, &prose, scroll, more);
}
