//! The keys of Classes.

use super::editor::Editor;
use super::selected::SelectedMatrix;
use super::state::Classes;
use super::view::{Given, View};
use super::{export, parts};
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::screen::{Binding, Question, Shared};

const FILTER: Question<Classes> = Question {
    advice: "Conditions on ones, det, aut, count (or ways), perm and share, such as\n    det>=3 ones=10..12 share>1/2\nAn empty line shows all.",
    initial: |classes| {
        classes.browser().map(|browser| browser.filter.to_string()).unwrap_or_default()
    },
    answer: |classes, _, text| {
        let filter = text.parse()?;
        classes.change_list(|browser| browser.filter = filter);
        Ok(())
    },
};

const FIND: Question<Classes> = Question {
    advice: "The name of a class, as in c3-cx, or rows joined by /, as in 110/011/101, up to 16×16. \
        Or paste a matrix from MATLAB, NumPy, Mathematica or a table.",
    initial: |classes| {
        classes.selected_matrix().map(|selected| selected.matrix().to_string()).unwrap_or_default()
    },
    answer: Classes::find,
};

const EXPORT: Question<Classes> = Question {
    advice: "The list as it is sorted and filtered. The name ends in .csv, .txt, .tex or .jsonl; \
        a list of one size or of one part may also be .json, .g6 or .bin.",
    initial: export::suggestion,
    answer: export::start,
};

const PART: Question<Classes> = Question {
    advice: "The parts are numbered from 0, as in classes 8 --shard I/M.",
    initial: |classes| parts::current(classes).map(|part| part.to_string()).unwrap_or_default(),
    answer: parts::jump,
};

pub fn bindings(classes: &Classes) -> Vec<Binding<Classes>> {
    if classes.editor.is_some() {
        return editing();
    }
    let has_table = classes.here.has_table();
    let mut bindings = vec![
        match has_table && !classes.zoomed {
            true => Keys::List.act("move", "Choose a row", Classes::step),
            false => Keys::List.act("scroll", "Scroll the text", Classes::step),
        },
        Keys::Into.act(
            "children",
            "Go to its children, built on the witness or on your matrix; → does too",
            Classes::descend,
        ),
        Letter('p').act("parents", "Go to its parents", Classes::ascend),
        Keys::Back.act("back", "Go back to the last view; ← does too", Classes::back),
        Pair('-', '+').act(
            "size",
            "Go to the next size; 8×8 comes in parts, and larger ones at random",
            Classes::resize,
        ),
        Letter('f').ask("find", "Find a class by its name, or by a matrix", FIND),
        Letter('e').act("edit", "Toggle the cells of this matrix", |classes, _, _| {
            classes.editor =
                classes.selected_matrix().map(|selected| Editor::new(selected.matrix()))
        }),
    ];
    if has_table {
        bindings.push(Letter('z').act(
            "zoom",
            "Give the class the whole width",
            |classes, _, _| classes.toggle_zoom(),
        ));
    }
    if !matches!(classes.here, View::Members(_)) {
        let help = "List its strongly non-singular members, with their growth";
        bindings.push(Letter('v').act("members", help, Classes::list_members));
    }
    if parts::current(classes).is_some() {
        bindings.extend([
            Pair('<', '>').act("part", "List the previous part, or the next", parts::step),
            Letter('n').ask("part number", "Go to a part by its number", PART),
        ]);
    }
    if parts::matrix_to_locate(classes).is_some() {
        bindings.push(Letter('o').act("its part", "Open the part that lists it", parts::locate));
    }
    let sort =
        Pair('r', 's').act("sort", "Reverse the order; sort by the next column", Classes::resort);
    match classes.here {
        View::List(_) => bindings.extend([
            sort,
            Letter('/').ask("filter", "Filter the list", FILTER),
            Letter('x').ask_path("export", "Export the list to a file", EXPORT),
        ]),
        View::Random(_) => bindings.extend([
            sort,
            Pair('<', '>').act("seed", "Draw with the previous seed, or the next", step_seed),
        ]),
        View::Members(_) | View::Given(_) => {}
    }
    bindings
}

fn step_seed(classes: &mut Classes, _: &mut Shared, step: i64) {
    if let View::Random(list) = &mut classes.here {
        list.step_seed(step);
    }
}

fn editing() -> Vec<Binding<Classes>> {
    fn edit(classes: &mut Classes, change: impl FnOnce(&mut Editor)) {
        classes.editor.as_mut().map(change);
    }
    vec![
        Keys::Vertical.act("row", "Move to another row", |classes, _, step| {
            edit(classes, |editor| editor.shift(step, 0))
        }),
        Keys::Horizontal.act("column", "Move to another column", |classes, _, step| {
            edit(classes, |editor| editor.shift(0, step))
        }),
        Keys::Space.act("toggle", "Toggle the cell", |classes, _, _| {
            edit(classes, |editor| editor.toggle(editor.cell))
        }),
        Pair('0', '1').act("type", "Set the cell, and go to the next", |classes, _, step| {
            edit(classes, |editor| editor.enter(step > 0))
        }),
        Pair('-', '+').act("size", "Drop or add a row and a column", |classes, _, step| {
            edit(classes, |editor| editor.resize(step))
        }),
        Keys::Confirm.act("keep", "Keep this matrix as a new view", |classes, _, _| {
            if let Some(editor) = classes.editor {
                classes.go(View::Given(Given::new(SelectedMatrix::Yours(editor.matrix))));
            }
        }),
        Keys::Cancel.act("discard", "Leave it as it was", |classes, _, _| classes.editor = None),
    ]
}
