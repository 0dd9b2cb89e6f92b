//! The bound at the chosen point.

use super::Bounds;
use super::compute::{PAPER_BASE, Point, Theorem};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, rows};
use crate::output::grouped;
use pivotless::probability::{Bound, Size};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

/// Gives the room below it.
pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds) -> Rect {
    let prose = match (bounds.point.error(), bounds.point.latest()) {
        (Some(error), _) => Prose::of(format!("At p = {}: {error}.", bounds.p), theme::NOTICE),
        (None, Some(((p, theorem), point))) => {
            describe(&format!("N_{}({p})", theorem.n), *theorem, point)
        }
        (None, None) => Prose::default(),
    };
    let [top, below] = rows(area, [Length(prose.height(area.width - 4).clamp(3, 6) + 2), Fill(1)]);
    let Theorem { n, base, refined } = bounds.theorem;
    let form = match (base, refined) {
        (PAPER_BASE, false) => ", as published",
        (_, true) => ", refined",
        (_, false) => "",
    };
    let inner = canvas.panel(
        top,
        &format!("Theorem 5.1 at p = {}, n = {}, from base {base}{form}", bounds.p, size(n)),
    );
    canvas.prose(inner, &prose);
    below
}

fn describe(name: &str, theorem: Theorem, Point { bound, exact, .. }: &Point) -> Prose {
    let mut prose = Prose::default();
    prose.styled_fact("bound", format!("{name} ≤ {}", bound.upper), theme::STRONG);
    prose.fact("T_p", steps(bound, theorem.n));
    match (exact, bound.cut_after) {
        (_, Some(step)) => {
            prose.fact("note", format!("true, but not sharp: it stops after k = {}", grouped(step)))
        }
        (Some(exact), _) => prose.fact("exact", format!("{name} = {exact}, rounded")),
        (None, _) => prose.styled_fact("exact", "not known at this size", theme::MUTED),
    };
    prose
}

fn steps(bound: &Bound, n: Size) -> String {
    let Some(t_p) = bound.t_p else {
        return if bound.exact.is_some() { "not needed: the value is exact" } else { "empty" }
            .into();
    };
    let first = grouped(t_p.first);
    match t_p.last {
        Size::Infinite => format!("every step from k = {first} on"),
        Size::Finite(Size::MAX) if n == Size::Infinite => {
            format!("the steps from k = {first} to at least 10^18")
        }
        last => format!("the steps from k = {first} to {}", size(last)),
    }
}

fn size(n: Size) -> String {
    if let Size::Finite(n) = n { grouped(n) } else { n.to_string() }
}
