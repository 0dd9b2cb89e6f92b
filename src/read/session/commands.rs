//! What a command does to a variable, as far as its form shows.

use super::prompts::split_name;

/// Functions that show their argument.
const PRINTS: [&str; 8] =
    ["print", "pprint", "println", "disp", "display", "show", "MatrixForm", "latex"];

/// Functions whose argument is the matrix in question, while their answer is none.
const QUERIES: [&str; 9] =
    ["det", "Det", "determinant", "matdet", "rank", "matrix_rank", "MatrixRank", "trace", "cond"];

/// Parts of the names of functions that work in place.
const IN_PLACE: [&str; 15] = [
    "swap",
    "set",
    "fill",
    "sort",
    "resize",
    "rescale",
    "add_multiple",
    "echelonize",
    "_op",
    "_del",
    "put",
    "shuffle",
    "append",
    "reverse",
    "pop",
];

/// What builds a ring in which the minors would differ from those over the rationals.
const FINITE_RINGS: [&str; 9] = [
    "GF(",
    "Zmod(",
    "IntegerModRing(",
    "Integers(",
    "FiniteField(",
    "ZZ/",
    "Mod(",
    "nmod_mat(",
    "Modulus",
];

/// The argument of `print(…)` or `np.linalg.det(…)`, or else the command itself.
pub(super) fn subject(command: &str) -> &str {
    inside(command, &QUERIES).or_else(|| inside(command, &PRINTS)).map_or(command, subject_once)
}

/// The variable that a command shows, as `A` and `print(A)` do.
pub(super) fn shown_variable(command: &str) -> Option<&str> {
    let shown = inside(command, &PRINTS).unwrap_or(command);
    let (name, rest) = split_name(shown.trim());
    let is_variable = name.starts_with(char::is_alphabetic) && !name.contains('.');
    (is_variable && matches!(rest.trim(), "" | ";" | "// MatrixForm")).then_some(name)
}

/// Whether a command may give `variable` another value: `A = A.T`, `A[0, 0] = 5`, `A *= 2` or `A.swap_rows(0, 1)`.
pub(super) fn changes(command: &str, variable: &str) -> bool {
    let mentions = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == variable)
    };
    match assignment_target(command) {
        // R's `colnames(A) <- …` changes only labels.
        Some(target) => mentions(target) && !target.contains("names("),
        None => {
            let function = command.split('(').next().unwrap_or(command).trim();
            let in_place = function.ends_with(['!', '_'])
                || IN_PLACE.iter().any(|part| function.contains(part));
            in_place && mentions(command)
        }
    }
}

pub(super) fn names_finite_ring(command: &str) -> bool {
    FINITE_RINGS.iter().any(|ring| command.contains(ring) && !command.contains("Integers()"))
}

/// A print may hold a query, as in `print(det(…))`.
fn subject_once(argument: &str) -> &str {
    inside(argument, &QUERIES).unwrap_or(argument)
}

/// The argument, if the whole command is a call of one of `functions`.
fn inside<'a>(command: &'a str, functions: &[&str]) -> Option<&'a str> {
    let (name, rest) = split_name(command.trim().trim_end_matches(';'));
    let argument = rest.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    functions.contains(&name.rsplit('.').next()?).then_some(argument)
}

/// What stands before an `=` or `<-` that is outside all brackets and is no comparison.
fn assignment_target(command: &str) -> Option<&str> {
    let mut depth = 0usize;
    for (at, c) in command.char_indices() {
        let (before, rest) = command.split_at(at);
        let is_comparison =
            || before.ends_with(['=', '<', '>', '!', '~']) || rest.starts_with("==");
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '=' if depth == 0 && !is_comparison() => return Some(before),
            '<' if depth == 0 && rest.starts_with("<-") => return Some(before),
            // Maxima assigns with a colon.
            ':' if depth == 0 && !before.trim().contains(' ') => return Some(before),
            _ => {}
        }
    }
    None
}
