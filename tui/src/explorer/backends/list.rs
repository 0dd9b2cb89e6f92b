//! The backends that are loaded, and the plugins that are not.

use super::state::{Backends, column};
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Prose, Scroll, rows};
use pivotless::canon::LoadFailure;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends, shared: &Shared) {
    let inner = canvas.panel(area, "Backends");
    let listed = backends.rows(shared);
    let height = (listed.len() as u16 + 2).min(inner.height.saturating_sub(2));
    let [table, below] = rows(inner, [Length(height), Fill(1)]);
    let header = [
        Column::text("name").sortable(column::NAME, backends.list_sort),
        Column::text("state").sortable(column::STATE, backends.list_sort),
    ];
    canvas.table(table, &header, (listed.len(), Some(&backends.cursor)), |row| {
        vec![listed[row].name.into(), listed[row].state.into()]
    });

    let mut prose = Prose::default();
    if let Ok(index) = backends.selected(shared) {
        let backend = &shared.registry.backends()[index];
        let version = backend.canonicalizer.version();
        prose.say(format!("version {version}\n{}", backend.source), theme::MUTED);
    }
    if listed.len() == 1 {
        prose.say("Press c to see how to load another, such as nauty.", theme::MUTED);
    }
    canvas.excerpt(below, &prose, &Scroll::default(), "…");
}

pub fn explain(canvas: &mut Canvas, area: Rect, failure: &LoadFailure) {
    let inner = canvas.panel(area, "Why it did not load");
    let mut prose = Prose::of(failure.path.display(), theme::STRONG);
    canvas.prose(inner, prose.say(&failure.reason, theme::BAD));
}
