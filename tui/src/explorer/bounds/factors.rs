//! The factor of each step. It depends on the ones of the base matrix, so its range is shown.

use super::Bounds;
use crate::explorer::widgets::{Canvas, Column};
use crate::output::grouped;
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, bounds: &Bounds) {
    let inner = canvas.panel(area, "Factors, rounded up");
    let Some((_, point)) = bounds.point.latest().filter(|_| bounds.point.error().is_none()) else {
        return;
    };
    if point.factors.is_empty() {
        let why = if point.bound.exact.is_some() {
            "None is needed."
        } else {
            "None: T_p is empty. r adds the refined ones."
        };
        return canvas.absence(inner, None, why);
    }
    let varies = point.factors.iter().any(|(_, [least, greatest])| least != greatest);
    let header = match varies {
        true => {
            vec![Column::number("k"), Column::text("least").optional(), Column::text("greatest")]
        }
        false => vec![Column::number("k"), Column::text("factor")],
    };
    canvas.table(inner, &header, (point.factors.len(), Some(&bounds.cursor)), |row| {
        let (step, [least, greatest]) = &point.factors[row];
        vec![grouped(step), least.to_string(), greatest.to_string()]
    });
}
