//! Nested brackets, in one grammar that covers JSON, Python, Julia, MATLAB, Mathematica and R.

use crate::number::parse::quoted;
use crate::read::grid::is_ellipsis;
use crate::read::{Line, Refusal, Result};

const MAX_DEPTH: usize = 16;
/// Room for 500×500 entries, each written as `Fraction(1, 2)`.
const MAX_ITEMS: usize = 800_000;

/// What comes before an item, from the weakest to the strongest.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(in crate::read) enum Gap {
    #[default]
    Space,
    Newline,
    Comma,
    Semicolon,
}

#[derive(Default)]
pub(in crate::read) struct Item<'a> {
    pub line: usize,
    pub gap: Gap,
    /// Of `"key": item` or `key = item`.
    pub key: Option<&'a str>,
    /// A word, a string without its quotes, or the name in front of a bracket.
    pub text: &'a str,
    /// What the brackets hold, if there are any.
    pub list: Option<Vec<Item<'a>>>,
}

/// The whole input, as one list.
pub(in crate::read) fn parse<'a>(lines: &[Line<'a>]) -> Result<Item<'a>> {
    let mut parser = Parser::default();
    for line in lines {
        // Maxima ends a statement with `$`.
        let mut rest = line.text.trim().trim_end_matches('$');
        rest = rest
            .strip_suffix("MatrixForm")
            .and_then(|r| r.trim_end().strip_suffix("//"))
            .unwrap_or(rest);
        // MATLAB continues a row after `...`.
        let continued = rest
            .strip_suffix("...")
            .filter(|r| !r.is_empty() && parser.open.len() <= 1 && !r.contains("[["));
        rest = continued.unwrap_or(rest);
        while !rest.is_empty() {
            rest = parser.token(line.number, rest)?.trim_start();
        }
        if continued.is_none() && parser.next.gap == Gap::Space {
            parser.next.gap = Gap::Newline;
        }
    }
    match parser.open.pop() {
        Some(Bracket { item, close, .. }) => {
            Err(Refusal::at_line(item.line, format_args!("a bracket lacks its `{close}`")))
        }
        None => Ok(Item {
            line: lines.first().map_or(1, |line| line.number),
            list: Some(parser.items),
            ..Item::default()
        }),
    }
}

/// A bracket that is still open.
struct Bracket<'a> {
    item: Item<'a>,
    /// The items before it in the enclosing list.
    before: Vec<Item<'a>>,
    close: char,
}

#[derive(Default)]
struct Parser<'a> {
    open: Vec<Bracket<'a>>,
    items: Vec<Item<'a>>,
    /// The gap and key of the coming item.
    next: Item<'a>,
    count: usize,
}

impl<'a> Parser<'a> {
    /// Takes one token from the start of `text`, and returns the rest.
    fn token(&mut self, line: usize, text: &'a str) -> Result<&'a str> {
        let mut chars = text.chars();
        let first = chars.next().unwrap_or(' ');
        let rest = chars.as_str();
        let unexpected = || Refusal::at_line(line, format_args!("unexpected {}", quoted(text)));
        match first {
            ',' | ';' if self.items.is_empty() => return Err(unexpected()),
            ',' if self.next.gap >= Gap::Comma => {
                return Err(Refusal::at_line(line, "an entry is missing between commas"));
            }
            // Julia's `;;` joins columns, but also ends `[5;;]`.
            ';' if self.next.gap == Gap::Semicolon && !rest.starts_with(']') => {
                return Err(unexpected());
            }
            ',' => self.next.gap = Gap::Comma,
            ';' => self.next.gap = Gap::Semicolon,
            // Sage draws the subdivisions of a matrix.
            '|' => {}
            ':' | '=' => {
                let key = self.items.pop_if(|item| item.list.is_none() && item.key.is_none());
                let key = key.ok_or_else(unexpected)?;
                self.next.key = Some(key.text);
                self.next.gap = key.gap;
            }
            ']' | ')' | '}' => {
                let Bracket { mut item, before, .. } =
                    self.open.pop_if(|open| open.close == first).ok_or_else(unexpected)?;
                item.list = Some(std::mem::replace(&mut self.items, before));
                self.items.push(item);
                self.next = Item::default();
            }
            '"' | '\'' => {
                let end = closing_quote(rest, first).ok_or_else(unexpected)?;
                let item = self.item(line, &rest[..end])?;
                self.items.push(item);
                return Ok(&rest[end + 1..]);
            }
            _ => return self.word(line, text),
        }
        Ok(rest)
    }

    /// A word, a bracket, or a name with its bracket.
    fn word(&mut self, line: usize, text: &'a str) -> Result<&'a str> {
        let (word, rest) = text.split_at(word_length(text));
        if is_ellipsis(word) {
            return Err(Refusal::truncated(line));
        }
        let item = self.item(line, word)?;
        // Macaulay2 and Maxima allow a blank before the bracket.
        let rest = if word == "matrix" { rest.trim_start() } else { rest };
        let Some(&(_, close)) =
            [('[', ']'), ('(', ')'), ('{', '}')].iter().find(|pair| rest.starts_with(pair.0))
        else {
            self.items.push(item);
            return Ok(rest);
        };
        if self.open.len() == MAX_DEPTH {
            return Err(Refusal::at_line(line, "the brackets are nested too deeply for a matrix"));
        }
        self.open.push(Bracket { item, before: std::mem::take(&mut self.items), close });
        Ok(&rest[1..])
    }

    fn item(&mut self, line: usize, text: &'a str) -> Result<Item<'a>> {
        self.count += 1;
        if self.count > MAX_ITEMS {
            return Err(Refusal::oversized(line));
        }
        Ok(Item { line, text, ..std::mem::take(&mut self.next) })
    }
}

fn word_length(text: &str) -> usize {
    let ends = |c: char| c.is_whitespace() || "[](){},;=|\"'".contains(c);
    let mut end = text.find(ends).unwrap_or(text.len());
    let below = [" / ", " // "].iter().find_map(|bar| text[end..].strip_prefix(bar));
    if let Some(below) = below.filter(|_| end > 0) {
        end = text.len() - below.len() + below.find(ends).unwrap_or(below.len());
    } else if &text[..end] == "Rational" && text[end..].starts_with('{') {
        // Julia's `Rational{Int64}[…]`.
        end = text.find('}').map_or(end, |close| close + 1);
    }
    end
}

fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let mut escaped = false;
    text.find(|c| {
        let closes = c == quote && !escaped;
        escaped = c == '\\' && !escaped;
        closes
    })
}
