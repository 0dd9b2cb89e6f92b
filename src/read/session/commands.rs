//! What a command does to a variable, as far as its form shows.

use super::prompts::split_name;
use crate::read::titles::is_in;

/// Functions that show their argument.
const PRINTS: &str = "print pprint println disp display show MatrixForm latex";

/// Functions whose first argument is the matrix in question. If one answers with a matrix, the session has several.
const QUERIES: &str = "det Det determinant matdet rank matrix_rank MatrixRank trace cond lu lu_factor \
    LUDecomposition ldl ldlt chol cholesky qr svd eig eigen eigvals";

/// Parts of the names of functions that work in place.
const IN_PLACE: &str = "swap set fill sort resize rescale add_multiple echelonize _op _del put shuffle append \
    reverse pop";

/// What builds a ring in which the minors would differ from those over the rationals.
const FINITE_RINGS: &str =
    "GF( Zmod( IntegerModRing( Integers( FiniteField( ZZ/ Mod( nmod_mat( Modulus";

/// The argument of `print(…)`, or the first one of `np.linalg.det(…)` or `lu(…)`, or else the command itself.
pub(super) fn subject(command: &str) -> &str {
    // A print may hold a query, as in `print(det(…))`.
    let shown = inside(command, PRINTS).unwrap_or(command);
    let Some(arguments) = inside(shown, QUERIES) else { return shown };
    let comma = outside_brackets(arguments).find(|(_, rest)| rest.starts_with([',', ';']));
    comma.map_or(arguments, |(first, _)| first)
}

/// The variable that a command shows, as `A` and `print(A)` do.
pub(super) fn shown_variable(command: &str) -> Option<&str> {
    let shown = inside(command, PRINTS).unwrap_or(command);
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
                || IN_PLACE.split(' ').any(|part| function.contains(part));
            in_place && mentions(command)
        }
    }
}

pub(super) fn names_finite_ring(command: &str) -> bool {
    FINITE_RINGS.split(' ').any(|ring| command.contains(ring) && !command.contains("Integers()"))
}

/// The argument, if the whole command is a call of one of `functions`.
fn inside<'a>(command: &'a str, functions: &str) -> Option<&'a str> {
    let (name, rest) = split_name(command.trim().trim_end_matches(';'));
    let argument = rest.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    is_in(functions, name.rsplit('.').next()?).then_some(argument)
}

/// What stands before an `=` or `<-` that is outside all brackets and is no comparison.
fn assignment_target(command: &str) -> Option<&str> {
    let is_assignment = |&(before, rest): &(&str, &str)| {
        let is_comparison = before.ends_with(['=', '<', '>', '!', '~']) || rest.starts_with("==");
        // Maxima assigns with a colon.
        let is_colon = rest.starts_with(':') && !before.trim().contains(' ');
        rest.starts_with('=') && !is_comparison || rest.starts_with("<-") || is_colon
    };
    outside_brackets(command).find(is_assignment).map(|(before, _)| before)
}

/// `text` cut in two before each character that is outside all brackets.
fn outside_brackets(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut depth = 0usize;
    text.char_indices().filter_map(move |(at, c)| {
        depth += usize::from("([{".contains(c));
        depth = depth.saturating_sub(usize::from(")]}".contains(c)));
        (depth == 0).then(|| text.split_at(at))
    })
}
