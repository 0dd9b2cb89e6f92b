//! A crosscheck: the speeds while it runs, and then its verdict.

use super::state::{Backends, column};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Grid, Prose, Sort, columns};
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::{Crosscheck, Disagreement};
use pivotless::number::grouped;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

const OFFER: &str = "Press x to run the paper's Algorithm 1 on every backend. It times each, and compares their \
    classes, counts and group orders. Then it counts by two independent flats methods, which alone reach 8×8 and 9×9.";

/// One backend's line of the table.
struct Row<'a> {
    backend: &'a str,
    /// Its forms so far, or at the end its classes.
    amount: u64,
    rate: u64,
}

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends) {
    let next = backends.next_size;
    let Some(n) = backends.checked_size else {
        let inner = canvas.panel(area, &format!("Crosscheck up to {next}×{next}"));
        return canvas.absence(inner, None, OFFER);
    };
    let again = if n == next { String::new() } else { format!("; x runs it up to {next}×{next}") };
    let inner = canvas.panel(area, &format!("Crosscheck up to {n}×{n}{again}"));
    let [left, _, right] = columns(inner, [Length(34), Length(2), Fill(1)]);
    let Some(report) = backends.crosscheck.current() else {
        let rows = backends.meters.iter().map(|meter| Row {
            backend: meter.name(),
            amount: meter.matrices(),
            rate: meter.rate() as u64,
        });
        table(canvas, left, ["forms", "/s a thread"], rows.collect(), backends.speed_sort);
        return canvas.absence(right, backends.crosscheck.error(), "No disagreement so far.");
    };
    let rows = report.speeds.iter().map(|speed| Row {
        backend: &speed.name,
        amount: speed.classes,
        rate: speed.rate() as u64,
    });
    table(canvas, left, ["classes", "forms/s"], rows.collect(), backends.speed_sort);

    let rest = canvas.excerpt(right, &verdict(report), &backends.scroll, "… ] shows more");
    let matrices = report.disagreement.iter().flat_map(|found| &found.witness);
    let grids: Vec<_> =
        matrices.map(|matrix| Grid::new("counterexample", *matrix, theme::BAD)).collect();
    if grids.iter().all(|grid| grid.matrix.size() < rest.height.into()) {
        canvas.grids(rest, &grids);
    }
}

fn table(
    canvas: &mut Canvas,
    area: Rect,
    [amount, rate]: [&str; 2],
    mut rows: Vec<Row>,
    sort: Sort,
) {
    sort.arrange(&mut rows, |column, first, second| match column {
        column::BACKEND => first.backend.cmp(second.backend),
        column::AMOUNT => first.amount.cmp(&second.amount),
        column::RATE => first.rate.cmp(&second.rate),
        _ => std::cmp::Ordering::Equal,
    });
    let header = [
        Column::text("backend").sortable(column::BACKEND, sort),
        Column::number(amount).sortable(column::AMOUNT, sort),
        Column::number(rate).sortable(column::RATE, sort),
    ];
    canvas.table(area, &header, (rows.len(), None), |index| {
        let row = &rows[index];
        vec![row.backend.into(), grouped(row.amount), grouped(row.rate)]
    });
}

fn verdict(report: &Crosscheck) -> Prose {
    let Some(Disagreement { backend, reason, witness, .. }) = &report.disagreement else {
        let headline = if report.speeds.len() > 1 { "They agree." } else { "It passes." };
        let mut prose = Prose::of(headline, theme::GOOD);
        if let Some(caveat) = report.caveat() {
            prose.say(caveat, theme::NOTICE);
        }
        for check in &report.passed {
            prose.item(Span::styled("✓", theme::GOOD), check, theme::PLAIN);
        }
        if let Some(counts) = report.counts.last() {
            let strong = grouped(&counts.strongly_nonsingular);
            prose.say(format!("N_{} = {strong}", counts.n), theme::STRONG);
            prose.say(format!("I_{} = {}", counts.n, grouped(&counts.invertible)), theme::STRONG);
        }
        return prose;
    };
    let mut prose = Prose::of(format!("{backend} disagrees."), theme::BAD);
    for matrix in witness {
        prose.styled_fact("counterexample", matrix, theme::STRONG);
    }
    prose.say(reason, theme::PLAIN);
    prose
}
