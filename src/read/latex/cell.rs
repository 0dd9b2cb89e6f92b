//! The numbers of LaTeX, and the groups in which they stand.

use crate::number::parse;

/// Commands and marks that only space, size or rule what is there. A longer one comes before its beginning.
pub(super) const LAYOUT: &str = "\\displaystyle \\textstyle \\centering \\nonumber \\hline \\toprule \\midrule \\bottomrule \\endhead \
    \\hfill \\phantom{-} \\hphantom{-} \\phantom- \\mathbf \\mathrm \\textbf \\boldsymbol \\, \\; \\! \\: ~ $";

/// A cell as a table would have it: `- \frac{2}{3}` is `-2/3`. What is not understood stays, and is refused later.
pub(super) fn number(cell: &str) -> String {
    let text = without(cell, LAYOUT).replace("{,}", ",").replace("\\%", "%").replace("\\ ", "");
    let text = ungrouped(&text);
    if text.starts_with('\\') && text.ends_with("dots") {
        return "…".into();
    }
    // The entries of a Hadamard matrix may be bare signs.
    if let "+" | "-" = text {
        return format!("{text}1");
    }
    let (sign, size) = match text.strip_prefix(parse::MINUS_SIGNS) {
        Some(size) => ("-", ungrouped(size)),
        None => ("", text),
    };
    let is_signed = |size: &str| size.starts_with(parse::MINUS_SIGNS);
    match fraction(size).or_else(|| scientific(size)) {
        // Two signs cancel, as in `-\frac{-1}{2}`.
        Some(size) if sign == "-" && is_signed(&size) => size.chars().skip(1).collect(),
        number => format!("{sign}{}", number.as_deref().unwrap_or(size)),
    }
}

/// `\frac{1}{2}`, `\frac12` or `{1}\over{2}` as `1/2`.
fn fraction(text: &str) -> Option<String> {
    let names = ["\\frac", "\\tfrac", "\\dfrac", "\\nicefrac", "\\sfrac"];
    let (numerator, denominator, rest) = match text.split_once("\\over") {
        Some((above, below)) => (ungrouped(above), ungrouped(below), ""),
        None => {
            let (numerator, rest) =
                argument(names.iter().find_map(|name| text.strip_prefix(name))?)?;
            let (denominator, rest) = argument(rest)?;
            (numerator, denominator, rest)
        }
    };
    let is_decimal = |part: &str| parse::is_rational(part) && !part.contains('/');
    let is_whole = rest.trim().is_empty() && is_decimal(numerator) && is_decimal(denominator);
    is_whole.then(|| format!("{}/{}", numerator.trim(), denominator.trim()))
}

/// `1.5 \times 10^{-3}` as `1.5e-3`.
fn scientific(text: &str) -> Option<String> {
    let (front, exponent) = text.split_once("10^")?;
    let front = front.trim();
    let mantissa = front.strip_suffix("\\times").or_else(|| front.strip_suffix("\\cdot"));
    let mantissa = mantissa.or(front.is_empty().then_some("1"))?;
    let (exponent, rest) = argument(exponent)?;
    let number = format!("{}e{}", mantissa.trim(), exponent.trim());
    (rest.trim().is_empty() && parse::is_rational(&number)).then_some(number)
}

/// The argument of a command, which is a group or one character, and the rest.
fn argument(text: &str) -> Option<(&str, &str)> {
    group(text).or_else(|| text.trim_start().split_at_checked(1))
}

/// What the braces at the start of `text` hold, and the rest.
pub(super) fn group(text: &str) -> Option<(&str, &str)> {
    let inside = text.trim_start().strip_prefix('{')?;
    let mut depth = 1;
    let end = inside.find(|c| {
        depth += i64::from(c == '{') - i64::from(c == '}');
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn ungrouped(text: &str) -> &str {
    group(text).filter(|(_, rest)| rest.trim().is_empty()).map_or(text, |(inside, _)| inside).trim()
}

/// What follows an optional argument such as `[r]`.
pub(super) fn after_option(text: &str) -> &str {
    let option = text.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
    option.map_or(text, |(_, rest)| rest)
}

/// `text` without any of the `marks`, which are separated by blanks.
pub(super) fn without(text: &str, marks: &str) -> String {
    marks
        .split(' ')
        .filter(|mark| text.contains(mark))
        .fold(text.into(), |text: String, mark| text.replace(mark, ""))
}
