//! The selected matrix, and beside it its form under each backend.

use super::state::Backends;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose, Scroll};
use pivotless::number::grouped;
use pivotless::report::classes::{Forms, LeadingMinors};
use ratatui::layout::Rect;

/// The rows in which a panel of this width shows everything, its border included.
pub fn height(width: u16, backends: &Backends, shared: &Shared) -> u16 {
    let Some((_, forms)) = backends.forms.latest() else { return 0 };
    // A border and its margins take four columns and two rows. A matrix has a title above it, and a gap below.
    let text_height = text(label(shared), forms).height(width.saturating_sub(4));
    forms.matrix.size() as u16 + 4 + text_height
}

pub fn label(shared: &Shared) -> &'static str {
    if shared.matrix.is_some() { "selected" } else { "example" }
}

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends, shared: &Shared) {
    let title = match shared.matrix {
        Some(_) => "The matrix from Classes, and its forms",
        None => "An example, and its forms",
    };
    let label = label(shared);
    let inner = canvas.panel(area, title);
    let Some((_, forms)) = backends.forms.latest() else { return };

    let names = shared.registry.backends().iter().map(|backend| backend.canonicalizer.name());
    let titles: Vec<_> = names.map(|name| format!("{name} form")).collect();
    let mut prose = text(label, forms);
    let mut grids = Vec::new();
    for (index, (title, answer)) in titles.iter().zip(&forms.answers).enumerate() {
        let style = if index == shared.active { theme::GOOD } else { theme::DATA };
        if let Ok(answer) = answer {
            grids.push(Grid::new(title, answer.form(), style));
        }
    }
    // The verdict comes before the pictures. Where both do not fit, the matrices follow it as text.
    let needed = forms.matrix.size() as u16 + 1 + prose.height(inner.width);
    if needed > inner.height {
        prose.say(format!("{label}: {}", forms.matrix), theme::MUTED);
        for grid in &grids {
            prose.say(format!("{}: {}", grid.title, grid.matrix), grid.style);
        }
        canvas.excerpt(inner, &prose, &Scroll::default(), "… the matrices need a larger window");
        return;
    }
    // The matrix itself stays first. If the space is short, the forms before the selected backend's give way.
    let widest = titles.iter().map(String::len).fold(forms.matrix.size(), usize::max);
    let room_for_forms = (usize::from(inner.width + 3) / (widest + 3)).max(2) - 1;
    let hidden = grids.len().saturating_sub(room_for_forms);
    grids.drain(..hidden.min(backends.selected(shared).unwrap_or_default()));
    grids.insert(0, Grid::new(label, forms.matrix, theme::PLAIN));

    let used = canvas.grids(inner, &grids);
    let y = used.bottom() + u16::from(inner.height > needed);
    canvas.prose(Rect { y, ..inner }.intersection(inner), &prose);
}

fn text(label: &str, forms: &Forms) -> Prose {
    let minors = LeadingMinors::of(&forms.matrix);
    let values: Vec<_> = minors.values().iter().map(i64::to_string).collect();
    let verdict = match minors.first_zero() {
        None => "needs no pivoting",
        Some(_) if minors.determinant() == 0 => "singular",
        Some(_) => "needs pivoting",
    };
    let mut prose =
        Prose::of(format!("{label}: minors {}; {verdict}", values.join(" ")), theme::PLAIN);
    let orders: Vec<_> = forms.group_orders().into_iter().map(grouped).collect();
    match &orders[..] {
        [order] => {
            prose.say(format!("class {}; |Aut| = {order} under each", forms.name), theme::PLAIN)
        }
        _ => prose.say(format!("|Aut| differs: {}", orders.join("; ")), theme::BAD),
    };
    for error in forms.answers.iter().filter_map(|answer| answer.as_ref().err()) {
        prose.say(error, theme::BAD);
    }
    prose
}
