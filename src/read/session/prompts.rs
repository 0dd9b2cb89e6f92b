//! The marks with which programs set off what is typed from what they print.

use crate::read::passage::opens;

const PROMPTS: [&str; 9] = [">>>", ">>", "> ", "julia>", "sage:", "gap>", "gp >", "? ", "-->"];

/// These continue a call or declare a separator, and so name no variable.
const KEYWORDS: [&str; 9] =
    ["sep", "dim", "dimnames", "nrow", "ncol", "byrow", "dtype", "shape", "sparse"];

/// The command on a line that starts with a prompt.
pub(super) fn after_prompt(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let ipython = || numbered(line, "In [", "]:");
    let mathematica = || numbered(line, "In[", "]:").map(|rest| rest.trim_start_matches('='));
    let maxima = || numbered(line, "(%i", ")");
    let macaulay2 = || numbered(line, "i", " :");
    let octave = || numbered(line, "octave:", ">").or_else(|| line.strip_prefix("octave>"));
    let shell = || {
        let is_command =
            |rest: &&str| rest.starts_with(char::is_alphabetic) && !rest.contains(['\\', '=', '$']);
        line.strip_prefix("$ ").filter(is_command)
    };
    let plain = PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt));
    let bare = (line == ">").then_some("");
    let with_number = || ipython().or_else(mathematica).or_else(maxima).or_else(macaulay2);
    plain.or(bare).or_else(with_number).or_else(octave).or_else(shell)
}

/// What follows the dots with which Python, IPython and Sage continue a command.
pub(super) fn after_dots(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix("...")?.trim_start_matches('.');
    Some(rest.strip_prefix(':').unwrap_or(rest))
}

/// What follows the label of an answer: `Out[1]:`, `Out[1]//MatrixForm=`, `(%o1)` or `o1 =`.
pub(super) fn after_answer_label(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let out = numbered(line, "Out[", "]").and_then(|rest| Some(rest.split_once(['=', ':'])?.1));
    out.or_else(|| numbered(line, "(%o", ")")).or_else(|| numbered(line, "o", " ="))
}

/// The ring in Macaulay2's `o1 : Matrix QQ  <-- QQ`.
pub(super) fn macaulay2_ring(line: &str) -> Option<&str> {
    numbered(line.trim_start(), "o", " : Matrix")?.split_whitespace().next()
}

/// The name and the value of `A = …`, `A <- …`, `A := …` or `A: [… `.
pub(super) fn assignment(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_name(line.trim_start());
    let rest = rest.trim_start();
    let value = ["=", "<-", ":="].iter().find_map(|sign| rest.strip_prefix(sign));
    let value = value.or_else(|| rest.strip_prefix(':').filter(|value| opens(value)))?;
    let is_variable = name.starts_with(char::is_alphabetic) && !KEYWORDS.contains(&name);
    (is_variable && !value.starts_with('=')).then_some((name, value))
}

/// The name with which `text` starts, and the rest.
pub(super) fn split_name(text: &str) -> (&str, &str) {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    text.split_at(text.find(|c| !is_letter(c)).unwrap_or(text.len()))
}

/// What follows `before`, a number and `after`.
fn numbered<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    let number = line.strip_prefix(before)?;
    let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = if before.ends_with('[') { rest.trim_start_matches([' ', '*']) } else { rest };
    rest.strip_prefix(after).filter(|_| rest.len() < number.len())
}
