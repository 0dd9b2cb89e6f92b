//! The selected matrix under each backend, side by side.

use super::Backends;
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose};
use crate::output::grouped;
use ratatui::layout::Rect;

pub fn draw(canvas: &mut Canvas, area: Rect, backends: &Backends, shared: &Shared) {
    let title = if shared.matrix.is_some() {
        "Forms of the matrix selected in Classes"
    } else {
        "Forms of an example"
    };
    let inner = canvas.panel(area, title);
    let Some((matrix, answers)) = backends.forms.latest() else { return };
    let (mut grids, mut orders, mut prose) = (Vec::new(), Vec::new(), Prose::default());
    for (index, (backend, answer)) in shared.registry.backends().iter().zip(answers).enumerate() {
        let name = backend.canonicalizer.name();
        match answer {
            Ok(answer) => {
                let style = if index == shared.active { theme::GOOD } else { theme::DATA };
                grids.push(Grid::new(name, answer.form(), style));
                orders.push(grouped(answer.group_order()));
            }
            Err(error) => drop(prose.say(format!("{name}: {error}"), theme::BAD)),
        }
    }
    match &orders[..] {
        [] => &mut prose,
        [first, rest @ ..] if rest.iter().all(|order| order == first) => {
            prose.say(format!("|Aut| = {first} under each"), theme::PLAIN)
        }
        _ => prose.say(format!("|Aut| differs: {}", orders.join("; ")), theme::BAD),
    };
    // The matrix itself gives way first, and then the backends before the cursor.
    let room = usize::from(inner.width + 3) / (matrix.size().max(7) + 3);
    if grids.len() < room {
        grids.insert(0, Grid::new("given", *matrix, theme::PLAIN));
    }
    let first = backends.cursor.index.min(grids.len().saturating_sub(room.max(1)));
    let used = canvas.grids(inner, &grids[first..]);
    let y = used.bottom() + u16::from(inner.height > used.height + 1);
    canvas.prose(Rect { y, ..inner }.intersection(inner), &prose);
}
