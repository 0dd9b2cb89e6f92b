//! A matrix that the user gave: first that matrix, with its own minors and verdict, and then its class.

use super::facts::{self, from_one, spaced};
use super::findings::Findings;
use super::selected::SelectedMatrix;
use super::state::Classes;
use super::view::{Given, View};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose, columns};
use pivotless::elimination::RationalMatrix;
use pivotless::report::classes::LeadingMinors;
use pivotless::report::inspection::{Report, shortened};
use ratatui::layout::Constraint::Fill;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

/// Text goes under a matrix only if at least this many lines are left for it.
const MIN_TEXT_HEIGHT: u16 = 5;

/// Of any other matrix, at most this many rows and columns are shown.
const EXCERPT_SIZE: usize = 8;

pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let given = match &classes.here {
        View::Given(given) if classes.editor.is_none() => Some(given),
        _ => None,
    };
    match (classes.selected_matrix(), given) {
        (Some(selected), _) => {
            let [left, right] = columns(area, [Fill(1), Fill(1)]);
            draw_matrix(canvas, left, &selected, classes, given);
            draw_class(canvas, right, &selected, classes);
        }
        (None, Some(given)) => draw_without_class(canvas, area, given, classes),
        (None, None) => {}
    }
}

fn verdict_style(is_strongly_nonsingular: bool) -> Style {
    if is_strongly_nonsingular { theme::GOOD } else { theme::BAD }
}

fn draw_matrix(
    canvas: &mut Canvas,
    area: Rect,
    selected: &SelectedMatrix,
    classes: &Classes,
    given: Option<&Given>,
) {
    let is_named = matches!(selected, SelectedMatrix::Named(_));
    let inner =
        canvas.panel(area, if is_named { "The member that is named" } else { "Your matrix" });
    let matrix = selected.matrix();
    let n = matrix.size() as u16;
    let cursor = classes.editor.map(|editor| editor.cell);
    let grid = Grid { cursor, ..Grid::new(selected.label(), matrix, theme::DATA) };
    let minors = LeadingMinors::of(&matrix);
    let style = verdict_style(minors.first_zero().is_none());
    let mut prose = Prose::of(format!("minors {}", spaced(minors.values())), style);
    // The reason gets a line of its own, so that a narrow panel does not break it.
    prose.say(minors.verdict().replace(": ", ":\n"), style);
    if let Some(given) = given {
        if let Some(report) = given.report.current() {
            add_other_verdicts(&mut prose, report);
        }
        add_reading(&mut prose, given);
    }
    let rest = if inner.height >= n + 2 + prose.height(inner.width) {
        Rect { y: canvas.grids(inner, &[grid]).bottom() + 1, ..inner }
    } else {
        let room = Rect { width: inner.width / 2, ..inner };
        Rect { x: canvas.grids(room, &[grid]).right() + 1, ..inner }
    };
    canvas.prose(rest.intersection(inner), &prose);
}

fn draw_class(canvas: &mut Canvas, area: Rect, selected: &SelectedMatrix, classes: &Classes) {
    let Some(findings) = classes.findings.current() else {
        let inner = canvas.panel(area, "Its class");
        return canvas.absence(inner, classes.findings.error(), "Not found yet…");
    };
    let found = &findings.membership;
    let inner = canvas.panel(area, &format!("Its class, {}", found.name));
    let mut grids = vec![Grid::new("canonical", found.class.canonical, theme::DATA)];
    grids.extend(found.witness.map(|witness| Grid::new("witness", witness.matrix(), theme::DATA)));
    let n = found.matrix.size() as u16;
    let grids_fit = inner.height >= n + 2 + MIN_TEXT_HEIGHT && inner.width >= 2 * n.max(9) + 3;
    let mut rest = inner;
    if grids_fit {
        rest = Rect { y: canvas.grids(inner, &grids).bottom() + 1, ..inner }.intersection(inner);
    }

    let mut prose = class_text(selected.label(), findings);
    if !grids_fit {
        for grid in &grids {
            prose.say(format!("{}: {}", grid.title, grid.matrix), theme::PLAIN);
        }
    }
    let more = if classes.editor.is_some() { "… enter shows all" } else { "… ↓ shows more" };
    canvas.excerpt(rest, &prose, &classes.scroll, more);
}

/// The values of the class, between the rearrangements that lead from the matrix called `label` to the two shown members.
fn class_text(label: &str, findings: &Findings) -> Prose {
    let found = &findings.membership;
    let mut prose = Prose::default();
    let witness = match found.witness {
        None => "none: all are singular".into(),
        Some(witness) if witness.matrix() == found.matrix => format!("{label}, as it is"),
        Some(witness) => format!(
            "{label}, with rows {}\nits minors {}",
            from_one(witness.labelling().rows()),
            spaced(witness.leading_minors())
        ),
    };
    prose.fact("witness", witness);
    facts::add_growth(&mut prose, findings, "a witness");
    facts::add_class(&mut prose, findings, label);
    prose.fact("canonical", facts::rearrangement(label, &found.to_canonical));
    prose
}

/// A matrix that is too large, or has other entries than 0 and 1, still has its minors and its verdict.
fn draw_without_class(canvas: &mut Canvas, area: Rect, given: &Given, classes: &Classes) {
    let inner = canvas.panel(area, "Your matrix");
    let (Some(reading), Err(why_no_class)) = (&given.reading, &given.selected) else { return };
    let mut prose = Prose::of(excerpt(&reading.matrix), theme::DATA);
    prose.gap();
    if let Some(report) = given.report.current() {
        // A verdict that hangs on the reading must not look like good news.
        let style = match report.depends_on_reading() {
            true => theme::NOTICE,
            false => verdict_style(report.inspection.is_strongly_nonsingular()),
        };
        prose.say(report.verdict(), style);
        add_other_verdicts(&mut prose, report);
        let minors = spaced(report.inspection.leading_minors.iter().map(shortened));
        prose.say(format!("minors {minors}"), style);
    }
    add_reading(&mut prose, given);
    prose.gap().say(format!("No class: {why_no_class}."), theme::MUTED);
    canvas.excerpt(inner, &prose, &classes.scroll, "… ↓ shows more");
}

/// The verdict under each fair reading of the floats, if they differ, with the option by which `inspect` chooses it.
fn add_other_verdicts(prose: &mut Prose, report: &Report) {
    if report.depends_on_reading() {
        prose.say("But the verdict depends on how its floats are read:", theme::NOTICE);
    }
    for verdict in &report.verdicts {
        let flag = Span::styled(format!("--floats {}", verdict.floats.name()), theme::MUTED);
        prose.item(flag, verdict, theme::NOTICE);
    }
}

/// What was assumed in reading the text.
fn add_reading(prose: &mut Prose, given: &Given) {
    if let Some(error) = given.report.error() {
        prose.say(error, theme::BAD);
    }
    for note in given.reading.iter().flat_map(|reading| &reading.notes) {
        prose.say(format!("note: {note}"), theme::NOTICE);
    }
}

/// The first rows and columns, aligned.
fn excerpt(matrix: &RationalMatrix) -> String {
    let size = matrix.n().min(EXCERPT_SIZE);
    let cell = |i, j| shortened(&matrix[(i, j)]);
    let width = |j| (0..size).map(|i| cell(i, j).chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..size).map(width).collect();
    let row =
        |i| spaced(widths.iter().enumerate().map(|(j, &width)| format!("{:>width$}", cell(i, j))));
    let mut lines: Vec<_> = (0..size).map(row).collect();
    if size < matrix.n() {
        lines.push(format!("… the first {size} rows and columns of {}", matrix.n()));
    }
    lines.join("\n")
}
