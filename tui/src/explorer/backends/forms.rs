//! The selected matrix, and beside it its form under each backend.

use super::state::Backends;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose};
use pivotless::number::grouped;
use pivotless::report::classes::{Forms, LeadingMinors};
use ratatui::layout::Rect;

/// The lines under the matrices, with the gap above them.
pub const TEXT_HEIGHT: u16 = 3;

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends, shared: &Shared) {
    let (title, label) = match shared.matrix {
        Some(_) => ("The matrix from Classes, and its forms", "selected"),
        None => ("An example, and its forms", "example"),
    };
    let inner = canvas.panel(area, title);
    let Some((_, forms)) = backends.forms.latest() else { return };

    let names = shared.registry.backends().iter().map(|backend| backend.canonicalizer.name());
    let titles: Vec<_> = names.map(|name| format!("{name} form")).collect();
    let mut prose = text(label, forms);
    let mut grids = Vec::new();
    for (index, (title, answer)) in titles.iter().zip(&forms.answers).enumerate() {
        let style = if index == shared.active { theme::GOOD } else { theme::DATA };
        match answer {
            Ok(answer) => grids.push(Grid::new(title, answer.form(), style)),
            Err(error) => drop(prose.say(error, theme::BAD)),
        }
    }
    // The matrix itself stays first. If the space is short, the forms before the selected backend's give way.
    let widest = titles.iter().map(String::len).fold(forms.matrix.size(), usize::max);
    let room_for_forms = (usize::from(inner.width + 3) / (widest + 3)).max(2) - 1;
    let hidden = grids.len().saturating_sub(room_for_forms);
    grids.drain(..hidden.min(backends.selected(shared).unwrap_or_default()));
    grids.insert(0, Grid::new(label, forms.matrix, theme::PLAIN));

    let used = canvas.grids(inner, &grids);
    let y = used.bottom() + u16::from(inner.height >= used.height + TEXT_HEIGHT);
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
    prose
}
