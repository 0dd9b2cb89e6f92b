//! Colours by role, and the reduction of a frame to what the terminal can show.
//!
//! Text keeps the terminal's own colours, and the rest are middle tones that read on black and on white. Nothing is
//! told by colour alone.

use pivotless::Error;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

const fn tone(index: u8) -> Style {
    Style::new().fg(Color::Indexed(index))
}

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.bold();
pub const MUTED: Style = tone(244);
pub const BORDER: Style = tone(243);
pub const DATA: Style = tone(32);
pub const TITLE: Style = DATA.bold();
pub const KEY: Style = DATA.bold();
pub const SELECTED: Style = DATA.bold().reversed();
/// What data is compared with.
pub const REFERENCE: Style = tone(166);
pub const SAMPLED: Style = tone(134);
pub const GOOD: Style = tone(29).bold();
pub const NOTICE: Style = REFERENCE.bold();
pub const BAD: Style = tone(161).bold();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glyphs {
    Braille,
    /// For fonts that draw braille as boxes.
    Blocks,
    Ascii,
}

impl Glyphs {
    const NAMED: [(&str, Self); 3] =
        [("braille", Self::Braille), ("blocks", Self::Blocks), ("ascii", Self::Ascii)];

    pub fn next(self) -> Self {
        Self::NAMED[(self as usize + 1) % Self::NAMED.len()].1
    }

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// What the terminal can do, and what its user wants of it.
#[derive(Clone, Copy)]
pub struct Look {
    pub glyphs: Glyphs,
    pub colour: bool,
    pub mouse: bool,
}

impl Look {
    pub fn from_env() -> Result<Self, Error> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
        let unicode =
            locale.is_some_and(|name| name.to_lowercase().replace('-', "").contains("utf8"));
        let glyphs = match variable("PIVOTLESS_GLYPHS") {
            Some(wanted) => {
                let known =
                    Glyphs::NAMED.iter().find(|(name, _)| wanted.eq_ignore_ascii_case(name));
                let refusal =
                    format!("PIVOTLESS_GLYPHS is braille, blocks or ascii, not {wanted:?}");
                known.ok_or(Error::Input(refusal))?.1
            }
            None if !unicode => Glyphs::Ascii,
            None if variable("TERM").is_some_and(|name| name == "linux") => Glyphs::Blocks,
            None => Glyphs::Braille,
        };
        let mouse = variable("PIVOTLESS_MOUSE").is_some_and(|value| value != "0");
        Ok(Self { glyphs, colour: variable("NO_COLOR").is_none(), mouse })
    }

    /// Panels draw with every glyph and colour. This one pass takes away what is not wanted, so none can forget to.
    pub fn apply(self, frame: &mut Buffer) {
        if !self.colour {
            frame.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
        }
        if self.glyphs == Glyphs::Braille {
            return;
        }
        // `≤` and `≥` become two characters, of which the second takes the space after them.
        let mut after_or_equal = false;
        for cell in &mut frame.content {
            let glyph = cell.symbol().chars().next().unwrap_or(' ');
            if self.glyphs == Glyphs::Blocks {
                if let Some(halves) = braille_halves(glyph) {
                    cell.set_char([' ', '▀', '▄', '█'][halves]);
                }
            } else if std::mem::replace(&mut after_or_equal, matches!(glyph, '≤' | '≥')) {
                cell.set_char('=');
            } else if !cell.symbol().is_ascii() {
                cell.set_char(ascii(glyph));
            }
        }
    }
}

/// Bit 0 tells of dots in the upper half of a braille pattern, and bit 1 of dots in the lower.
fn braille_halves(glyph: char) -> Option<usize> {
    let dots = u32::from(glyph).checked_sub(0x2800).filter(|&dots| dots < 256)?;
    Some(usize::from(dots & 0x1B != 0) | usize::from(dots & 0xE4 != 0) << 1)
}

fn ascii(glyph: char) -> char {
    const STAND_INS: &[(&str, char)] = &[
        ("─╌−", '-'),
        ("│┊", '|'),
        ("╭╮╰╯└┤┬┴┼├✓±", '+'),
        ("━", '='),
        ("█▇▆▅┃", '#'),
        ("▄▃", ':'),
        ("▂▁·", '.'),
        ("■", '1'),
        ("●○", 'o'),
        ("×✗", 'x'),
        ("↑", '^'),
        ("↓", 'v'),
        ("←‹≤", '<'),
        ("→›≥", '>'),
        ("…≈", '~'),
        ("░", '/'),
        ("◆", '*'),
        ("α", 'a'),
        ("ᵀ", 'T'),
        ("Σ", 'S'),
        ("∏", 'P'),
        ("∞", '8'),
        ("²", '2'),
    ];
    match braille_halves(glyph) {
        Some(halves) => [' ', '\'', '.', ':'][halves],
        None => STAND_INS.iter().find(|(all, _)| all.contains(glyph)).map_or('?', |found| found.1),
    }
}
