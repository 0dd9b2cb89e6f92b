//! The selected class: its matrix, its witness, and its figures.

use super::Classes;
use super::listing::Source;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Grid, Prose, Scroll};
use crate::output::grouped;
use pivotless::canon::Class;
use pivotless::determinant::Witness;
use pivotless::matrix::BitMatrix;
use ratatui::layout::Rect;

/// The least room for the figures beside the grids.
const FIGURES: u16 = 37;

pub fn draw(canvas: &mut Canvas, area: Rect, classes: &Classes) {
    let own = classes.editor.is_some() || matches!(classes.here.source, Source::Given(_));
    let title = if own {
        "Your matrix".into()
    } else {
        format!("Class #{}", grouped(classes.here.cursor.index + 1))
    };
    let inner = canvas.panel(area, if classes.selected().is_some() { &title } else { "Class" });
    let Some(selected) = classes.selected() else { return };
    // A small class arrives within a frame or two. Until then the last one stays whole, and nothing flickers.
    let quick = |matrix: &BitMatrix| !own && matrix.size() <= 9 && classes.class.is_running();
    let found =
        classes.class.latest().filter(|((matrix, _), _)| *matrix == selected || quick(matrix));
    let (matrix, class) =
        found.map_or((selected, None), |((matrix, _), class)| (*matrix, Some(class)));
    let witness = Witness::of(&matrix);

    let cursor = classes.editor.map(|editor| editor.cell);
    let mut grids = vec![Grid {
        cursor,
        ..Grid::new(if own { "yours" } else { "canonical" }, matrix, theme::DATA)
    }];
    grids.extend(witness.map(|witness| Grid::new("witness", witness.matrix(), theme::GOOD)));
    grids.extend(
        class.filter(|_| own).map(|class| Grid::new("canonical", class.canonical, theme::SAMPLED)),
    );
    let n = matrix.size() as u16;
    let beside = inner.height < n + 10 && inner.width >= 2 * FIGURES;
    let room = Rect { width: inner.width - if beside { FIGURES } else { 0 }, ..inner };
    grids.truncate(usize::from((room.width + 3) / (n.max(8) + 3)));
    let used = canvas.grids(room, &grids);
    let rest = match beside {
        true => Rect { x: room.right(), ..inner },
        false => Rect { y: used.bottom() + u16::from(inner.height > n + 8), ..inner },
    };

    let mut prose = figures(&matrix, witness, class);
    if let Some(error) = classes.class.error() {
        prose.say(error, theme::BAD);
    }
    let more = match classes.zoom {
        _ if classes.editor.is_some() => "… enter shows all",
        Some(_) => "… ↓ shows more",
        None => "… z shows all",
    };
    canvas.excerpt(
        rest.intersection(inner),
        &prose,
        classes.zoom.as_ref().unwrap_or(&Scroll::default()),
        more,
    );
}

fn figures(matrix: &BitMatrix, witness: Option<Witness>, class: Option<&Class>) -> Prose {
    let mut prose = Prose::default();
    match witness {
        Some(witness) => {
            let minors = witness.leading_minors();
            let listed: Vec<_> = minors.iter().map(i64::to_string).collect();
            let det = grouped(minors[matrix.size() - 1].unsigned_abs());
            prose.styled_fact("minors", listed.join(" "), theme::GOOD);
            prose.fact("|det|", format!("{det}, with {} ones", matrix.ones()))
        }
        None => prose.styled_fact("|det|", "0: singular, so it has no witness", theme::NOTICE),
    };
    let Some(Class { automorphisms, members, count, .. }) = class else { return prose };
    let count = count.map_or("too costly to find".into(), grouped);
    prose
        .styled_fact("count", count, theme::STRONG)
        .fact("members", grouped(members))
        .fact("|Aut|", grouped(automorphisms.order()))
        .fact("row orbits", orbits(automorphisms.row_orbits()))
        .fact("col orbits", orbits(automorphisms.column_orbits()));
    prose
}

/// `{1,2} 3 {4,5}`.
fn orbits(orbits: Vec<Vec<usize>>) -> String {
    let orbit = |orbit: &Vec<usize>| {
        let members =
            orbit.iter().map(|index| (index + 1).to_string()).collect::<Vec<_>>().join(",");
        if orbit.len() == 1 { members } else { format!("{{{members}}}") }
    };
    orbits.iter().map(orbit).collect::<Vec<_>>().join(" ")
}
