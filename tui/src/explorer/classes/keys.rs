//! The keys of Classes.

use super::editor::Editor;
use super::selected::SelectedMatrix;
use super::state::Classes;
use super::view::{Given, View};
use super::{export, parts};
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::screen::{Binding, Question};

const FILTER: Question<Classes> = Question {
    advice: "Conditions on ones, det, aut and count (or ways), such as\n    det>=3 ones=10..12\nAn empty line shows all.",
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
    advice: "The list as it is sorted and filtered. The name ends in .csv, .txt or .jsonl; \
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
    let has_list = classes.browser().is_some();
    let mut bindings = vec![
        match has_list && !classes.zoomed {
            true => Keys::List.act("move", "Choose a class", Classes::step),
            false => Keys::List.act("scroll", "Scroll the text", Classes::step),
        },
        Keys::Into.act("children", "Go to its children; → does too", Classes::descend),
        Letter('p').act("parents", "Go to its parents", Classes::ascend),
        Keys::Back.act("back", "Go back to the last view; ← does too", Classes::back),
        Pair('-', '+').act(
            "size",
            "List the classes of the next size; 8×8 comes in parts",
            Classes::resize,
        ),
        Letter('f').ask("find", "Find a class by its name, or by a matrix", FIND),
        Letter('e').act("edit", "Toggle the cells of this matrix", |classes, _, _| {
            classes.editor =
                classes.selected_matrix().map(|selected| Editor::new(selected.matrix()))
        }),
    ];
    if parts::current(classes).is_some() {
        bindings.extend([
            Pair('<', '>').act("part", "List the previous part, or the next", parts::step),
            Letter('n').ask("part number", "Go to a part by its number", PART),
        ]);
    }
    if parts::matrix_to_locate(classes).is_some() {
        bindings.push(Letter('o').act("its part", "Open the part that lists it", parts::locate));
    }
    if has_list {
        bindings.extend(arranging());
    }
    bindings
}

fn arranging() -> Vec<Binding<Classes>> {
    vec![
        Letter('s').act("sort", "Sort by the next column", |classes, _, _| {
            classes.change_list(|browser| browser.sort_by_next())
        }),
        Letter('r').act("reverse", "Reverse the order", |classes, _, _| {
            classes.change_list(|browser| browser.sort_by(browser.sort.column))
        }),
        Letter('/').ask("filter", "Filter the list", FILTER),
        Letter('x').ask_path("export", "Export the list to a file", EXPORT),
        Letter('z')
            .act("zoom", "Give the class the whole width", |classes, _, _| classes.toggle_zoom()),
    ]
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
