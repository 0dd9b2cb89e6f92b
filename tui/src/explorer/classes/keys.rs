//! The keys of Classes.

use super::editor::Editor;
use super::listing::Source;
use super::{Classes, export};
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::screen::{Binding, Question};
use crate::explorer::widgets::Scroll;

const FILTER: Question<Classes> = Question {
    advice: "Conditions on ones, det, aut and count (or ways), such as\n    det>=3 ones=10..12\nAn empty line shows all.",
    initial: |classes| classes.here.query.filter.to_string(),
    answer: |classes, _, text| text.parse().map(|filter| classes.here.query.filter = filter),
};

const FIND: Question<Classes> = Question {
    advice: "Rows joined by /, as in 110/011/101, up to 16×16. Or paste it from MATLAB, NumPy, Mathematica or a table.",
    initial: |classes| classes.selected().map(|matrix| matrix.to_string()).unwrap_or_default(),
    answer: Classes::find,
};

const EXPORT: Question<Classes> = Question {
    advice: "The list as it is sorted and filtered. The name ends in .csv, .txt or .jsonl; \
        a list of all classes may also be .json, .g6 or .bin.",
    initial: |classes| classes.here.source.file_name(),
    answer: export::start,
};

pub fn bindings(classes: &Classes) -> Vec<Binding<Classes>> {
    if classes.editor.is_some() {
        return editing();
    }
    let mut bindings = vec![
        Keys::List.act("move", "Choose a class", Classes::step),
        Keys::Into.act("children", "Go to its children; → does too", Classes::descend),
        Letter('p').act("parents", "Go to its parents", Classes::ascend),
        Keys::Back.act("back", "Go back along the trail; ← does too", Classes::back),
        Pair('-', '+').act("size", "List all classes of the next size, up to 7×7", Classes::resize),
        Letter('f').ask("find", "Type or paste a matrix to find its class", FIND),
        Letter('e').act("edit", "Toggle the cells of this matrix", |classes, _, _| {
            classes.editor = classes.selected().map(Editor::new)
        }),
    ];
    if !matches!(classes.here.source, Source::Given(_)) {
        bindings.extend([
            Letter('s').act("sort", "Sort by the next column", |classes: &mut Classes, _, _| {
                classes.here.query.sort_by_next()
            }),
            Letter('r').act("reverse", "Reverse the order", |classes: &mut Classes, _, _| {
                classes.here.query.descending ^= true
            }),
            Letter('/').ask("filter", "Filter the list", FILTER),
            Letter('x').ask("export", "Export the list to a file", EXPORT),
            Letter('z').act(
                "zoom",
                "Give the class the whole width",
                |classes: &mut Classes, _, _| {
                    classes.zoom = classes.zoom.is_none().then(Scroll::default)
                },
            ),
        ]);
    }
    bindings
}

fn editing() -> Vec<Binding<Classes>> {
    fn edit(classes: &mut Classes, change: impl FnOnce(&mut Editor)) {
        classes.editor.as_mut().map(change);
    }
    vec![
        Keys::Vertical
            .act("row", "Move to another row", |c, _, step| edit(c, |e| e.shift(step, 0))),
        Keys::Horizontal
            .act("column", "Move to another column", |c, _, step| edit(c, |e| e.shift(0, step))),
        Keys::Space.act("toggle", "Toggle the cell", |c, _, _| edit(c, |e| e.toggle(e.cell))),
        Pair('0', '1').act("type", "Set the cell, and go to the next", |c, _, step| {
            edit(c, |e| e.enter(step > 0))
        }),
        Pair('-', '+').act("size", "Drop or add a row and a column", |c, _, step| {
            edit(c, |e| e.resize(step))
        }),
        Keys::Confirm.act("keep", "Put this matrix on the trail", |classes, _, _| {
            classes.selected().into_iter().for_each(|matrix| classes.go(Source::Given(matrix)))
        }),
        Keys::Cancel.act("discard", "Leave it as it was", |classes, _, _| classes.editor = None),
    ]
}
