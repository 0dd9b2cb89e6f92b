//! The selected class of a list: some of its members, each with what it is, and the values of the class.

use super::facts::{self, spaced};
use super::findings::Findings;
use super::pictures::Picture;
use super::selected::SelectedMatrix;
use super::state::Classes;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose};
use pivotless::report::classes::Membership;
use ratatui::layout::Rect;
use ratatui::text::Span;

/// The columns between two matrices.
const GAP: u16 = 3;

/// The least width for the text, if it stands beside the matrices.
const TEXT_WIDTH: u16 = 34;

/// The lines of text that a child has, which is the most.
const TEXT_HEIGHT: u16 = 19;

/// Up to this size a class arrives within a frame or two.
const QUICK_SIZE: usize = 9;

/// The height at which the panel shows everything, its border included.
pub fn height(n: usize) -> u16 {
    n as u16 + TEXT_HEIGHT + 5
}

pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let Some((selected, findings)) = shown(classes) else {
        let inner = canvas.panel(area, "Class");
        return canvas.absence(inner, classes.findings.error(), "");
    };
    let membership = findings.map(|found| &found.membership);
    let title = membership.map_or("Class".into(), |found| format!("Class {}", found.name));
    let inner = canvas.panel(area, &title);

    let n = selected.matrix().size() as u16;
    let text_is_beside = inner.height < n + TEXT_HEIGHT && inner.width >= 2 * TEXT_WIDTH;
    let width = if text_is_beside { inner.width - TEXT_WIDTH - GAP } else { inner.width };
    let drawn = draw_members(canvas, Rect { width, ..inner }, &selected, membership);
    let rest = match text_is_beside {
        true => Rect { x: inner.x + width + GAP, ..inner },
        false => Rect { y: inner.y + drawn.height + u16::from(inner.height > n + 9), ..inner },
    };

    let mut prose = text(&selected, findings, drawn.has_witness);
    if let Some(error) = classes.findings.error() {
        prose.say(error, theme::BAD);
    }
    let more = if classes.zoomed { "… ↓ shows more" } else { "… z shows all" };
    let rest = rest.intersection(inner);
    if rest.is_empty() {
        // The matrix has taken every row, so the hint goes on the lower border.
        let border = Rect { y: inner.bottom(), height: 1, ..inner };
        canvas.line(border, Span::styled(" z shows its values ", theme::MUTED));
    }
    canvas.excerpt(rest, &prose, &classes.scroll, more);
}

/// What to draw. Until a small class arrives, the last one stays whole, so that nothing flickers.
fn shown(classes: &Classes) -> Option<(SelectedMatrix, Option<&Findings>)> {
    let current = classes.selected_matrix()?;
    let arrives_soon = current.matrix().size() <= QUICK_SIZE && classes.findings.is_running();
    Some(match classes.findings.latest() {
        Some(((selected, _), found)) if *selected == current || arrives_soon => {
            (*selected, Some(found))
        }
        _ => (current, None),
    })
}

/// What [`draw_members`] found space for.
struct Drawn {
    height: u16,
    has_witness: bool,
}

/// Draws the way in which the class was reached, and then as many of its members as fit.
fn draw_members(
    canvas: &mut Canvas,
    area: Rect,
    selected: &SelectedMatrix,
    membership: Option<&Membership>,
) -> Drawn {
    let picture = match selected {
        SelectedMatrix::Child(class) => Some(Picture::bordered(&class.member)),
        SelectedMatrix::Parent { class, child } => {
            class.deleted().map(|(row, column)| Picture::with_deletion(child, row, column))
        }
        _ => None,
    };
    let mut room = area;
    let mut height = 0;
    let fits = |picture: &Picture| picture.width() <= area.width && picture.height() <= area.height;
    let picture = picture.filter(fits);
    let picture_shows_selected = picture.is_some() && matches!(selected, SelectedMatrix::Child(_));
    if let Some(picture) = picture {
        height = picture.height();
        room = Rect { x: area.x + picture.width() + GAP, ..area }.intersection(area);
        picture.draw(canvas, area);
    }

    let mut grids = Vec::new();
    if !picture_shows_selected {
        grids.push(Grid::new(selected.label(), selected.matrix(), theme::DATA));
    }
    if let Some(found) = membership {
        // A canonical form always has its witness beside it. Any other member may be its own.
        let is_listed = matches!(selected, SelectedMatrix::Listed(_));
        let witness = found.witness.map(|witness| witness.matrix());
        let witness = witness.filter(|witness| is_listed || *witness != found.matrix);
        grids.extend(witness.map(|witness| Grid::new("witness", witness, theme::GOOD)));
        if !is_listed {
            grids.push(Grid::new("canonical", found.class.canonical, theme::DATA));
        }
    }
    let narrowest = selected.matrix().size().max("canonical".len()) as u16;
    grids.truncate(((room.width + GAP) / (narrowest + GAP)).into());
    let has_witness = grids.iter().any(|grid| grid.title == "witness");
    Drawn { height: height.max(canvas.grids(room, &grids).height), has_witness }
}

fn text(selected: &SelectedMatrix, findings: Option<&Findings>, has_witness: bool) -> Prose {
    let mut prose = Prose::default();
    match selected {
        SelectedMatrix::Child(class) => {
            if let Some(expansion) = class.expansion() {
                prose.say(facts::expansion(&expansion), theme::STRONG);
            }
        }
        SelectedMatrix::Parent { class, .. } => {
            if let Some((row, column)) = class.deleted() {
                let deletion = format!("parent = child less row {}, col {}", row + 1, column + 1);
                prose.say(deletion, theme::STRONG);
            }
        }
        _ => {}
    }
    let Some(findings) = findings else { return prose };
    let found = &findings.membership;
    prose.fact(selected.label(), format!("minors {}", spaced(found.minors.values())));
    if let Some(witness) = found.witness.filter(|_| has_witness) {
        prose.fact("witness", format!("minors {}", spaced(witness.leading_minors())));
    }
    let is_own_witness = found.minors.first_zero().is_none() && !has_witness;
    facts::add_growth(&mut prose, findings, if is_own_witness { "a member" } else { "a witness" });
    facts::add_class(&mut prose, findings, selected.label());
    if !matches!(selected, SelectedMatrix::Listed(_)) {
        prose.fact("canonical", facts::rearrangement(selected.label(), &found.to_canonical));
    }
    prose
}
