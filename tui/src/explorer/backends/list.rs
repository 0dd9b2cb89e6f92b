//! The backends that are loaded, and the plugins that are not.

use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Cursor, Prose, rows};
use pivotless::canon::LoadFailure;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, cursor: &Cursor, shared: &Shared) {
    let (backends, failures) = (shared.registry.backends(), shared.registry.failures());
    let (inner, length) = (canvas.panel(area, "Backends"), backends.len() + failures.len());
    let [table, below] =
        rows(inner, [Length((length as u16 + 2).min(inner.height.saturating_sub(2))), Fill(1)]);
    let header = [Column::text("name"), Column::text("")];
    canvas.table(table, &header, (length, Some(cursor)), |row| match backends.get(row) {
        Some(backend) => {
            let state = if row == shared.active { "active" } else { "" };
            [backend.canonicalizer.name(), state].map(Into::into).into()
        }
        None => ["a plugin", "failed"].map(Into::into).into(),
    });
    let mut prose = Prose::default();
    if let Some(backend) = backends.get(cursor.index) {
        prose.say(
            format!("version {}\n{}", backend.canonicalizer.version(), backend.source),
            theme::MUTED,
        );
    }
    if length == 1 {
        prose.say("--plugin FILE loads another, such as nauty.", theme::MUTED);
    }
    canvas.excerpt(below, &prose, &Default::default(), "…");
}

/// The failure under the cursor.
pub fn failure<'a>(cursor: &Cursor, shared: &'a Shared) -> Option<&'a LoadFailure> {
    shared.registry.failures().get(cursor.index.checked_sub(shared.registry.backends().len())?)
}

pub fn explain(canvas: &mut Canvas, area: Rect, failure: &LoadFailure) {
    let inner = canvas.panel(area, "Why it did not load");
    let mut prose = Prose::of(failure.path.display(), theme::STRONG);
    canvas.prose(inner, prose.say(&failure.reason, theme::BAD));
}
