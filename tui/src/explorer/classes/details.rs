//! The selected class of a list: some of its members, each with what it is, and the values of the class.

use super::facts::{self, spaced};
use super::pictures::Picture;
use super::selected::SelectedMatrix;
use super::source::Source;
use super::state::Classes;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose};
use pivotless::report::classes::Membership;
use ratatui::layout::Rect;

/// The columns between two matrices.
const GAP: u16 = 3;

/// The least width for the text, if it stands beside the matrices.
const TEXT_WIDTH: u16 = 34;

/// The lines of text that a child has, which is the most.
const TEXT_HEIGHT: u16 = 14;

/// Up to this size a class arrives within a frame or two.
const QUICK_SIZE: usize = 9;

/// The height at which the panel shows everything, its border included.
pub fn height(source: Source) -> u16 {
    source.size() as u16 + TEXT_HEIGHT + 5
}

pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let Some((selected, membership)) = shown(classes) else {
        let inner = canvas.panel(area, "Class");
        return canvas.absence(inner, classes.membership.error(), "");
    };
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

    let mut prose = text(&selected, membership, drawn.has_witness);
    if let Some(error) = classes.membership.error() {
        prose.say(error, theme::BAD);
    }
    let more = if classes.zoomed { "… ↓ shows more" } else { "… z shows all" };
    canvas.excerpt(rest.intersection(inner), &prose, &classes.scroll, more);
}

/// What to draw. Until a small class arrives, the last one stays whole, so that nothing flickers.
fn shown(classes: &Classes) -> Option<(SelectedMatrix, Option<&Membership>)> {
    let current = classes.selected_matrix()?;
    let arrives_soon = current.matrix().size() <= QUICK_SIZE && classes.membership.is_running();
    Some(match classes.membership.latest() {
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
        if !matches!(selected, SelectedMatrix::Listed(_)) {
            grids.push(Grid::new("canonical", found.class.canonical, theme::DATA));
        }
        grids.extend(
            found.witness.map(|witness| Grid::new("witness", witness.matrix(), theme::GOOD)),
        );
    }
    let narrowest = selected.matrix().size().max("canonical".len()) as u16;
    grids.truncate(((room.width + GAP) / (narrowest + GAP)).into());
    let has_witness = grids.last().is_some_and(|grid| grid.title == "witness");
    Drawn { height: height.max(canvas.grids(room, &grids).height), has_witness }
}

fn text(selected: &SelectedMatrix, membership: Option<&Membership>, has_witness: bool) -> Prose {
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
    let Some(found) = membership else { return prose };
    prose.fact(selected.label(), format!("minors {}", spaced(found.minors.values())));
    if let Some(witness) = found.witness.filter(|_| has_witness) {
        prose.fact("witness", format!("minors {}", spaced(witness.leading_minors())));
    }
    facts::add_class(&mut prose, found, selected.label());
    if !matches!(selected, SelectedMatrix::Listed(_)) {
        prose.fact("canonical", facts::rearrangement(selected.label(), &found.to_canonical));
    }
    prose
}
