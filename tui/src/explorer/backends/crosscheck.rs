//! A crosscheck: the speeds while it runs, and then its verdict.

use super::Backends;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Grid, Prose, columns};
use crate::output::grouped;
use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::{Crosscheck, Disagreement};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

const MORE: &str = "… ] shows more";

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends) {
    let next = backends.n;
    let Some(n) = backends.checking else {
        let inner = canvas.panel(area, &format!("Crosscheck up to {next}×{next}"));
        let offer = "x runs the paper's Algorithm 1 on every backend, times each, and compares their classes, counts and group orders.";
        return canvas.absence(inner, None, offer);
    };
    let again = if n == next { String::new() } else { format!("; x runs it up to {next}×{next}") };
    let inner = canvas.panel(area, &format!("Crosscheck up to {n}×{n}{again}"));
    let [left, _, right] = columns(inner, [Length(34), Length(2), Fill(1)]);
    let Some(report) = backends.crosscheck.current() else {
        let meters = &backends.meters;
        let header =
            [Column::text("backend"), Column::number("forms"), Column::number("/s a thread")];
        canvas.table(left, &header, (meters.len(), None), |row| {
            let meter = &meters[row];
            vec![meter.name().into(), grouped(meter.matrices()), grouped(meter.rate() as u64)]
        });
        return canvas.absence(right, backends.crosscheck.error(), "No disagreement so far.");
    };
    let header = [Column::text("backend"), Column::number("classes"), Column::number("forms/s")];
    canvas.table(left, &header, (report.speeds.len(), None), |row| {
        let speed = &report.speeds[row];
        vec![speed.name.clone(), grouped(speed.classes), grouped(speed.rate() as u64)]
    });
    let rest = canvas.excerpt(right, &verdict(report), &backends.report, MORE);
    let witness = report.disagreement.iter().flat_map(|found| &found.witness);
    let grids: Vec<_> = witness.map(|matrix| Grid::new("", *matrix, theme::BAD)).collect();
    if grids.iter().all(|grid| grid.matrix.size() < rest.height.into()) {
        canvas.grids(rest, &grids);
    }
}

fn verdict(report: &Crosscheck) -> Prose {
    let Some(Disagreement { backend, reason, witness, .. }) = &report.disagreement else {
        let mut prose = Prose::of(
            if report.speeds.len() > 1 { "They agree." } else { "It passes." },
            theme::GOOD,
        );
        for check in &report.passed {
            prose.item(Span::styled("✓", theme::GOOD), check, theme::PLAIN);
        }
        return prose;
    };
    let mut prose = Prose::of(format!("{backend} disagrees."), theme::BAD);
    for matrix in witness {
        prose.styled_fact("witness", matrix, theme::STRONG);
    }
    prose.say(reason, theme::PLAIN);
    prose
}
