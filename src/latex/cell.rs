//! One value as LaTeX. Numbers keep all their digits, and any other text is escaped.
//!
//! Widths are in points of 10-point Computer Modern. They are exact for digits, and err on the wide side for letters.

const DIGIT_WIDTH: f64 = 5.0;
const TYPEWRITER_WIDTH: f64 = 5.25;
const EXPONENT_DIGIT_WIDTH: f64 = 4.4;
/// A minus sign, or another operator without the space around it.
const SIGN_WIDTH: f64 = 7.8;
/// A multiplication sign with the space around it.
const TIMES_WIDTH: f64 = 12.3;
const WIDEST_CHARACTER: f64 = 10.3;

/// Ends a line whose value goes on in the next.
const CONTINUATION: &str = r"$\,\backslash$";
const CONTINUATION_WIDTH: f64 = 6.7;

/// How the cells of a column are set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// A number as mathematics, and anything else as text.
    Value,
    /// In typewriter type.
    Code,
    /// A matrix such as `110/011/101`, with a line for each of its rows.
    Square,
}

/// Some LaTeX that is not broken, with its width.
#[derive(Default)]
pub struct Line {
    pub tex: String,
    pub width: f64,
}

impl Line {
    fn new(tex: impl Into<String>, width: f64) -> Self {
        Self { tex: tex.into(), width }
    }

    fn joined(pieces: impl IntoIterator<Item = Self>) -> Self {
        let append =
            |line: Self, piece: Self| Self::new(line.tex + &piece.tex, line.width + piece.width);
        pieces.into_iter().fold(Self::default(), append)
    }

    pub fn widest<'a>(lines: impl Iterator<Item = &'a Self>) -> f64 {
        lines.map(|line| line.width).fold(0.0, f64::max)
    }
}

/// The heading for the name that a column has in CSV. A name between dollar signs is mathematics already.
pub fn heading(name: &str) -> Line {
    let tex = match name {
        "det" => r"$|\det|$".into(),
        "automorphisms" => r"$|\mathrm{Aut}|$".into(),
        "t_p_first" => r"$\min T_p$".into(),
        "t_p_last" => r"$\max T_p$".into(),
        "q10" | "q25" | "q75" | "q90" => return heading(&format!("{}%", &name[1..])),
        "dist" => return heading("entries"),
        "d" | "k" | "n" | "p" => format!("${name}$"),
        _ if name.len() > 2 && name.starts_with('$') && name.ends_with('$') => name.into(),
        _ => return Line::joined(name.replace('_', " ").chars().map(character)),
    };
    let visible = tex.replace(r"\mathrm", "").replace(['$', '\\', '_', '{', '}'], "");
    Line::new(tex, Line::joined(visible.chars().map(character)).width)
}

/// A cell as at least one line, of which none is wider than `max_width`.
pub fn lines(text: &str, style: Style, max_width: f64) -> Vec<Line> {
    let code = |piece: &str| {
        // Typewriter type has no ligatures of hyphens, so the name of a class stays as it is cited.
        let tex = Line::joined(piece.chars().map(character)).tex.replace("-{}", "-");
        Line::new(tex, TYPEWRITER_WIDTH * piece.len() as f64)
    };
    let (open, pieces, close) = match (style, text) {
        (_, "") => return vec![Line::default()],
        (Style::Square, _) => {
            return text.split('/').flat_map(|row| lines(row, Style::Code, max_width)).collect();
        }
        (Style::Code, _) => (r"\texttt{", text.split_inclusive('/').map(code).collect(), "}"),
        (_, "true") => ("", words("yes"), ""),
        (_, "false") => ("", words("no"), ""),
        _ => match number(text) {
            Some(pieces) if is_digits(text) => ("", pieces, ""),
            Some(pieces) => ("$", pieces, "$"),
            None => ("", words(text), ""),
        },
    };
    let mut lines = broken(pieces, max_width);
    let last = lines.len() - 1;
    for (index, line) in lines.iter_mut().enumerate() {
        line.tex = format!("{open}{}{close}", line.tex);
        if index < last {
            line.tex += CONTINUATION;
            line.width += CONTINUATION_WIDTH;
        }
    }
    lines
}

/// Whether `text` is a number with a point or an exponent. Such numbers line up on the left.
pub fn is_decimal(text: &str) -> bool {
    text.contains(['.', 'e']) && number(text).is_some()
}

/// Joins the pieces into lines that leave room for the mark of continuation, unless they all fit on one.
fn broken(pieces: Vec<Line>, max_width: f64) -> Vec<Line> {
    if pieces.iter().map(|piece| piece.width).sum::<f64>() <= max_width {
        return vec![Line::joined(pieces)];
    }
    let mut lines: Vec<Line> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.width + piece.width + CONTINUATION_WIDTH <= max_width => {
                line.tex += &piece.tex;
                line.width += piece.width;
            }
            _ => lines.push(piece),
        }
    }
    lines
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// An integer, a fraction, a decimal or `inf` for math mode, in the pieces between which a line may break.
fn number(text: &str) -> Option<Vec<Line>> {
    if text == "inf" {
        return Some(vec![Line::new(r"\infty", WIDEST_CHARACTER)]);
    }
    let (mantissa, exponent) = text.split_once('e').map_or((text, None), |(m, e)| (m, Some(e)));
    let unsigned = mantissa.strip_prefix('-').unwrap_or(mantissa);
    if !unsigned.splitn(2, ['.', '/']).all(is_digits) {
        return None;
    }
    let symbol = |symbol: char| match symbol {
        '-' => Line::new(symbol, SIGN_WIDTH),
        _ => character(symbol),
    };
    let mut pieces: Vec<_> = mantissa.chars().map(symbol).collect();
    let Some(exponent) = exponent else { return Some(pieces) };
    let exponent = exponent.strip_prefix('+').unwrap_or(exponent);
    if !is_digits(exponent.strip_prefix('-').unwrap_or(exponent)) {
        return None;
    }
    // The minus sign of an exponent is nearly as wide as two of its digits.
    let places = exponent.len() + usize::from(exponent.starts_with('-'));
    let width = 2.0 * DIGIT_WIDTH + EXPONENT_DIGIT_WIDTH * places as f64 + 0.5;
    let power = Line::new(format!("10^{{{exponent}}}"), width);
    if mantissa == "1" {
        return Some(vec![power]);
    }
    pieces.push(Line::joined([Line::new(r"\times", TIMES_WIDTH), power]));
    Some(pieces)
}

/// Text in pieces. The ends of an interval such as `1e-9 to 2e-9` are set as numbers.
fn words(text: &str) -> Vec<Line> {
    let end = |text: &str| {
        let Line { tex, width } = Line::joined(number(text)?);
        Some(Line::new(format!("${tex}$"), width))
    };
    let interval = text.split_once(" to ").and_then(|(low, high)| end(low).zip(end(high)));
    match interval {
        Some((low, high)) => vec![low, Line::joined(" to ".chars().map(character)), high],
        None => text.chars().map(character).collect(),
    }
}

/// One character for text mode, in the default font encoding.
fn character(symbol: char) -> Line {
    match symbol {
        '0'..='9' | '/' => Line::new(symbol, DIGIT_WIDTH),
        '.' | ',' | ':' | ';' | 'i' | 'l' => Line::new(symbol, 2.8),
        ' ' | '(' | ')' | 'f' | 'j' | 'r' | 's' | 't' => Line::new(symbol, 4.0),
        'm' | 'w' | 'M' | 'W' => Line::new(symbol, WIDEST_CHARACTER),
        'a'..='z' => Line::new(symbol, 5.6),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Line::new(format!(r"\{symbol}"), 8.4),
        '\\' => Line::new(r"\textbackslash{}", DIGIT_WIDTH),
        '^' => Line::new(r"\textasciicircum{}", SIGN_WIDTH),
        '~' => Line::new(r"\textasciitilde{}", SIGN_WIDTH),
        '"' => Line::new(r#"\texttt{"}"#, TYPEWRITER_WIDTH),
        '<' | '>' | '|' => Line::new(format!("${symbol}$"), SIGN_WIDTH),
        '−' => Line::new("$-$", SIGN_WIDTH),
        // Braces keep `\\` from taking these as its options, and keep quotes and hyphens from forming ligatures.
        '[' | '*' | '`' | '\'' => Line::new(format!("{{{symbol}}}"), DIGIT_WIDTH),
        '-' => Line::new("-{}", 3.4),
        _ if symbol.is_ascii_graphic() => Line::new(symbol, 7.9),
        _ if symbol.is_whitespace() => character(' '),
        // LaTeX stops at most other characters unless a package defines them.
        _ => Line::joined(format!("(U+{:04X})", u32::from(symbol)).chars().map(character)),
    }
}
