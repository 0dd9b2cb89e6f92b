//! T_p, and the factor of each step. That depends on the ones of the base matrix, so its range is shown.

use super::state::Bounds;
use super::value::size;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Prose};
use pivotless::number::grouped;
use pivotless::probability::{Size, Steps};
use pivotless::report::probability::StepFactors;
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds) {
    let inner = canvas.panel(area, "Factors, rounded up");
    let Some((point, proved)) = bounds.compared() else { return };
    let comparison = &proved.comparison;
    if comparison.chosen.exact.is_some() {
        return canvas.absence(inner, None, "None is needed: the value is exact.");
    }
    let heading = Prose::of(steps(comparison.chosen.t_p, point.n), theme::PLAIN);
    let below = canvas.prose(inner, &heading);
    let factors = &comparison.factors;
    if factors.is_empty() {
        return canvas.absence(below, None, "So there is no factor. r adds the refined ones.");
    }
    let varies = factors.iter().any(|step| step.least.shortfall != step.greatest.shortfall);
    let header = if varies {
        vec![Column::number("k"), Column::text("least").optional(), Column::text("greatest")]
    } else {
        vec![Column::number("k"), Column::text("factor")]
    };
    canvas.table(below, &header, (factors.len(), Some(&bounds.factor_cursor)), |row| {
        let StepFactors { least, greatest, .. } = &factors[row];
        vec![grouped(least.step), least.to_string(), greatest.to_string()]
    });
}

fn steps(t_p: Option<Steps>, n: Size) -> String {
    let Some(t_p) = t_p else { return "T_p is empty.".into() };
    let first = grouped(t_p.first);
    match t_p.last {
        Size::Infinite => format!("T_p: from k = {first} on"),
        Size::Finite(Size::MAX) if n == Size::Infinite => {
            format!("T_p: k = {first} to at least 10^18")
        }
        Size::Finite(last) if last == t_p.first => format!("T_p: k = {first}"),
        last => format!("T_p: k = {first} to {}", size(last)),
    }
}
