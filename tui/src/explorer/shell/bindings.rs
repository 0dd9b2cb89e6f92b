//! The keys that work on every screen.

use super::popup::Popup;
use crate::explorer::keys::{Hint, Keys};

#[derive(Clone, Copy)]
pub enum Action {
    Next,
    Goto,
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

pub const BINDINGS: [(Hint, Action); 8] = [
    bind(Keys::Tabs, "", "next screen", Action::Next),
    bind(Keys::Digits(6), "", "that screen", Action::Goto),
    bind(Keys::Letter('c'), "command", "the command line", Action::Show(Popup::Commands)),
    bind(Keys::Letter('R'), "", "redo cancelled work", Action::Retry),
    bind(Keys::Letter('m'), "", "mouse on or off", Action::Mouse),
    bind(Keys::Letter('u'), "", "braille, blocks or ASCII", Action::Glyphs),
    bind(Keys::Letter('?'), "help", "help", Action::Show(Popup::Help)),
    bind(Keys::Letter('q'), "quit", "quit", Action::Quit),
];
