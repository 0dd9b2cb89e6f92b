//! The first page: the form, its cost, and the runs so far.

use super::form::Field;
use super::state::Runs;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Target, columns, rows};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

const FORM_WIDTH: u16 = 36;
const NAME_WIDTH: usize = 9;

pub fn draw(canvas: &mut Canvas, area: Rect, runs: &Runs, shared: &Shared) {
    let is_large = area.width >= 130 && area.height >= 30;
    let top_height = if is_large { 13 } else { Field::ALL.len() as u16 + 2 };
    let [top, bottom] = rows(area, [Length(top_height), Fill(1)]);
    if is_large {
        let [left, middle, right] = columns(top, [Fill(1); 3]);
        form(canvas, left, runs, shared);
        runs.cost.draw(canvas, middle);
        runs.cost.draw_levels(canvas, right);
    } else {
        let [left, right] = columns(top, [Length(FORM_WIDTH), Fill(1)]);
        form(canvas, left, runs, shared);
        runs.cost.draw(canvas, right);
    }

    let first_target = canvas.targets.len();
    runs.list.draw(canvas, bottom);
    // The rows of the list are numbered after the fields.
    for (_, target) in &mut canvas.targets[first_target..] {
        if let Target::Item(row) = target {
            *row += Field::ALL.len();
        }
    }
}

fn form(canvas: &mut Canvas, area: Rect, runs: &Runs, shared: &Shared) {
    let inner = canvas.panel(area, "New count");
    for ((index, field), row) in Field::ALL.into_iter().enumerate().zip(inner.rows()) {
        let is_focused = runs.field() == Some(field);
        let value = runs.form.value(field, shared);
        let style = if value.is_some() { theme::STRONG } else { theme::MUTED };
        let value = value.unwrap_or("not used".into());
        let value = match field {
            Field::Folder => ending(&value, usize::from(row.width).saturating_sub(NAME_WIDTH + 4)),
            _ => value,
        };
        let value = if is_focused { format!("‹ {value} ›") } else { format!("  {value}") };
        let name = Span::styled(format!("{:<NAME_WIDTH$}", field.name()), theme::MUTED);
        canvas.line(row, vec![name, Span::styled(value, style)]);
        canvas.targets.push((row, Target::Item(index)));
        if is_focused {
            canvas.select(row);
        }
    }
}

/// A path in at most `width` characters. Its end says the most, so its beginning is dropped.
fn ending(path: &str, width: usize) -> String {
    match path.chars().count().saturating_sub(width) {
        0 => path.into(),
        excess => std::iter::once('…').chain(path.chars().skip(excess + 1)).collect(),
    }
}
