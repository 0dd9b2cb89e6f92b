//! Groups of keys that do one thing, each key with the step that it takes.

use crossterm::event::KeyCode::{self, *};

/// The rows that PgUp and PgDn pass.
const PAGE: i64 = 15;

/// A step to the end of any list.
const FAR: i64 = i64::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    Letter(char),
    /// The steps −1 and 1.
    Pair(char, char),
    Space,
    Confirm,
    Cancel,
    /// Enter, or rightwards.
    Into,
    /// Esc, Backspace, or leftwards.
    Back,
    /// Downwards is positive.
    Vertical,
    Horizontal,
    Pages,
    /// Vertical, by pages, and to either end.
    List,
    Tabs,
    /// The step is the digit, from 1 to this one.
    Digits(u32),
}

impl Keys {
    /// The step that `key` takes, if it is one of these.
    pub fn step(self, key: KeyCode) -> Option<i64> {
        match (self, key) {
            (Self::Letter(letter) | Self::Pair(_, letter), Char(c)) if c == letter => Some(1),
            (Self::Pair(letter, _), Char(c)) if c == letter => Some(-1),
            (Self::Pair(_, '+'), Char('=')) => Some(1),
            (Self::Space, Char(' ')) | (Self::Confirm | Self::Into, Enter) => Some(1),
            (Self::Cancel | Self::Back, Esc) | (Self::Back, Backspace) => Some(-1),
            (Self::Horizontal | Self::Into, Right | Char('l')) => Some(1),
            (Self::Horizontal | Self::Back, Left | Char('h')) => Some(-1),
            (Self::Vertical | Self::List, Down | Char('j')) => Some(1),
            (Self::Vertical | Self::List, Up | Char('k')) => Some(-1),
            (Self::Pages | Self::List, PageDown | Char(']')) => Some(PAGE),
            (Self::Pages | Self::List, PageUp | Char('[')) => Some(-PAGE),
            (Self::List, End | Char('G')) => Some(FAR),
            (Self::List, Home | Char('g')) => Some(-FAR),
            (Self::Tabs, Tab) => Some(1),
            (Self::Tabs, BackTab) => Some(-1),
            (Self::Digits(last), Char(c)) => {
                c.to_digit(10).filter(|digit| (1..=last).contains(digit)).map(i64::from)
            }
            _ => None,
        }
    }

    /// How a hint names them, and the key that a click on that hint presses.
    pub fn label(self) -> (String, KeyCode) {
        let (name, key) = match self {
            Self::Letter(letter) => return (letter.into(), Char(letter)),
            Self::Pair(less, more) => return (format!("{less}/{more}"), Char(more)),
            Self::Digits(last) => return (format!("1-{last}"), Char('1')),
            Self::Space => ("space", Char(' ')),
            Self::Confirm | Self::Into => ("enter", Enter),
            Self::Cancel | Self::Back => ("esc", Esc),
            Self::Vertical | Self::List => ("↑↓", Down),
            Self::Horizontal => ("←→", Right),
            Self::Pages => ("[/]", PageDown),
            Self::Tabs => ("tab", Tab),
        };
        (name.into(), key)
    }
}

/// What a group of keys does: in a word for the foot of the screen, and in full for the help.
#[derive(Clone, Copy)]
pub struct Hint {
    pub keys: Keys,
    /// It is empty for keys that only the help lists.
    pub word: &'static str,
    pub help: &'static str,
}

/// `value + step`, held within the range.
pub fn stepped(value: usize, step: i64, range: std::ops::RangeInclusive<usize>) -> usize {
    value.saturating_add_signed(step as isize).min(*range.end()).max(*range.start())
}

/// `index + step`, going round `length` choices.
pub fn cycled(index: usize, step: i64, length: usize) -> usize {
    (index as i64 + step).rem_euclid(length as i64) as usize
}
