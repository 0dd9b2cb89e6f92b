//! Moving among the parts of the size that is too large for one list.

use super::browser::Browser;
use super::source::{PARTS, SIZE_IN_PARTS, Source};
use super::state::Classes;
use super::view::View;
use crate::explorer::keys::cycled;
use crate::explorer::screen::Shared;
use anyhow::Context;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;

/// The number of the part that is shown.
pub fn current(classes: &Classes) -> Option<usize> {
    match classes.browser()?.source {
        Source::Part(part) => Some(part),
        _ => None,
    }
}

/// Goes to the next part or to the previous one. The first part follows the last.
pub fn step(classes: &mut Classes, _: &mut Shared, step: i64) {
    if let Some(part) = current(classes) {
        show(classes, cycled(part, step, PARTS));
    }
}

/// Goes to the part whose number the user typed.
pub fn jump(classes: &mut Classes, _: &mut Shared, text: &str) -> anyhow::Result<()> {
    let number = text.trim().parse().ok();
    let part = number.filter(|&part| part < PARTS);
    let part = part.with_context(|| format!("Type a number from 0 to {}.", PARTS - 1))?;
    if current(classes) != Some(part) {
        show(classes, part);
    }
    Ok(())
}

/// The order and the filter carry over, so that a search can go from part to part.
fn show(classes: &mut Classes, part: usize) {
    let Some(browser) = classes.browser() else { return };
    let next = browser.with_source(Source::Part(part));
    classes.arrive(View::List(next));
}

/// The selected matrix, if it has the size that is listed in parts and was reached in another way.
pub fn matrix_to_locate(classes: &Classes) -> Option<BitMatrix> {
    let matrix = classes.selected_matrix()?.matrix();
    (matrix.size() == SIZE_IN_PARTS && current(classes).is_none()).then_some(matrix)
}

/// Opens the part that holds the selected class, with the cursor on that class.
pub fn locate(classes: &mut Classes, shared: &mut Shared, _: i64) {
    let Some(matrix) = matrix_to_locate(classes) else { return };
    match ClassList::shard_containing(&matrix, PARTS) {
        Ok(shard) => {
            let browser = Browser::at_class_of(Source::Part(shard.index()), matrix);
            classes.go(View::List(browser));
        }
        Err(error) => shared.complain(error),
    }
}
