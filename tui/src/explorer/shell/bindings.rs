//! The keys that work on every screen.

use super::popup::Popup;
use crate::explorer::keys::{Hint, Keys};

/// The indices of the two screens that take a matrix.
pub const CLASSES: usize = 1;
pub const INSPECT: usize = 5;

#[derive(Clone, Copy)]
pub enum Action {
    Next,
    Goto,
    /// Takes the matrix on the screen to the screen with this index.
    Take(usize),
    Show(Popup),
    Retry,
    Mouse,
    Glyphs,
    Quit,
}

const fn bind(
    keys: Keys,
    word: &'static str,
    help: &'static str,
    action: Action,
) -> (Hint, Action) {
    (Hint { keys, word, help }, action)
}

pub const BINDINGS: [(Hint, Action); 10] = [
    bind(Keys::Tabs, "", "next screen", Action::Next),
    bind(Keys::Digits(6), "", "that screen", Action::Goto),
    bind(Keys::Letter('I'), "", "take the matrix to Inspect", Action::Take(INSPECT)),
    bind(Keys::Letter('C'), "", "take it to Classes", Action::Take(CLASSES)),
    bind(Keys::Letter('c'), "command", "the command line", Action::Show(Popup::Commands)),
    bind(Keys::Letter('R'), "", "redo cancelled work", Action::Retry),
    bind(Keys::Letter('m'), "", "mouse on or off", Action::Mouse),
    bind(Keys::Letter('u'), "", "braille, blocks or ASCII", Action::Glyphs),
    bind(Keys::Letter('?'), "help", "help", Action::Show(Popup::Help)),
    bind(Keys::Letter('q'), "quit", "quit", Action::Quit),
];
