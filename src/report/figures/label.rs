//! The words and formulas in a figure, as SVG and as LaTeX.

use quick_xml::escape::escape;

/// The characters outside ASCII that LaTeX gets as symbols.
const SYMBOLS: [(char, &str); 6] = [
    ('−', "-"),
    ('×', r"\times "),
    ('±', r"\pm "),
    ('…', r"\dots "),
    ('ξ', r"\xi "),
    ('∞', r"\infty "),
];

/// The size of a superscript or subscript, relative to the text around it.
const SCRIPT_SIZE: f64 = 0.72;

/// A title, the name of an axis or a series, or the number at a tick.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Label {
    /// Our own text. A formula stands between dollar signs, and may hold `^{…}` and `_{…}`, but not nested.
    Marked(String),
    /// Text in which no character has a special meaning, as a user's must be.
    Plain(String),
}

/// Neighbouring characters that SVG sets alike.
#[derive(Clone, Copy, Default, PartialEq)]
struct Font {
    is_italic: bool,
    /// The height above the baseline, relative to the size of the text. Only scripts have one.
    rise: f64,
}

impl Label {
    pub fn new(marked: impl Into<String>) -> Self {
        Self::Marked(marked.into())
    }

    /// The number of characters that a reader sees.
    pub fn length(&self) -> usize {
        self.characters().len()
    }

    pub fn latex(&self) -> String {
        let mut latex = String::new();
        for (piece, is_formula) in self.pieces() {
            if is_formula {
                let formula: String = piece.chars().map(latex_in_formula).collect();
                latex += &format!("${formula}$");
            } else {
                latex.extend(piece.chars().map(latex_in_text));
            }
        }
        latex
    }

    /// The content of a `<text>` element whose font has `size` pixels.
    pub fn svg(&self, size: f64) -> String {
        let mut svg = String::new();
        let mut last_rise = 0.0;
        for alike in self.characters().chunk_by(|a, b| a.1 == b.1) {
            let Font { is_italic, rise } = alike[0].1;
            let mut attributes = String::new();
            if is_italic {
                attributes += r#" font-style="italic""#;
            }
            if rise != 0.0 {
                attributes += &format!(r#" font-size="{:.1}""#, SCRIPT_SIZE * size);
            }
            // Not every viewer knows `baseline-shift`. A `dy` lasts until another undoes it.
            if rise != last_rise {
                attributes += &format!(r#" dy="{:.1}""#, (last_rise - rise) * size);
            }
            last_rise = rise;
            let text: String = alike.iter().map(|&(character, _)| character).collect();
            let text = escape(text.as_str());
            if attributes.is_empty() {
                svg += &text;
            } else {
                svg += &format!("<tspan{attributes}>{text}</tspan>");
            }
        }
        svg
    }

    /// Each piece, and whether it is a formula.
    fn pieces(&self) -> Vec<(&str, bool)> {
        match self {
            Self::Marked(text) => text.split('$').zip([false, true].into_iter().cycle()).collect(),
            Self::Plain(text) => vec![(text, false)],
        }
    }

    fn characters(&self) -> Vec<(char, Font)> {
        let mut characters = Vec::new();
        for (piece, is_formula) in self.pieces() {
            let mut rise = 0.0;
            for character in piece.chars() {
                match character {
                    // XML has no way to write most control characters.
                    _ if character.is_control() => characters.push((' ', Font::default())),
                    _ if !is_formula => characters.push((character, Font::default())),
                    '^' => rise = 0.4,
                    '_' => rise = -0.25,
                    '{' => {}
                    '}' => rise = 0.0,
                    _ => characters
                        .push((character, Font { is_italic: character.is_alphabetic(), rise })),
                }
            }
        }
        characters
    }
}

fn symbol(character: char) -> Option<&'static str> {
    SYMBOLS.into_iter().find(|&(known, _)| known == character).map(|(_, latex)| latex)
}

fn latex_in_formula(character: char) -> String {
    symbol(character).map_or_else(|| character.into(), String::from)
}

fn latex_in_text(character: char) -> String {
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{character}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        // The default font has other glyphs in the places of these.
        '<' | '>' | '|' => format!("${character}$"),
        _ if character.is_whitespace() || character.is_control() => " ".into(),
        _ if character.is_ascii() => character.into(),
        // pdfLaTeX stops at a character that it does not know, so such a one is given by its number.
        _ => match symbol(character) {
            Some(symbol) => format!("${symbol}$"),
            None => format!("[U+{:04X}]", u32::from(character)),
        },
    }
}
