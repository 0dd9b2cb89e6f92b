//! Which text beside a matrix cannot bear on its values.
//!
//! A title is harmless if it is made of plain words, and of numbers that are accounted for: sizes, dates, versions and
//! labels such as `Table 2`. Any other number or operator may be a factor. Words can only be judged by a vocabulary,
//! which is English, so every skipped title is also reported.

use crate::number::parse::is_rational;

/// Words that change the entries all by themselves.
const OPERATIONS: &str = "hundreds thousand thousands million millions billion billions tenths hundredths \
    thousandths percent permille halved doubled negated modulo gf zmod pmod bmod transposed column-major \
    column_major columnwise column-wise fortran_order triangle hex hexadecimal octal astype '000 '000s 000s";

/// The beginnings of words that do so together with a number anywhere in the line.
const ARITHMETIC: &str = "scale scaling multipl divid divisor denominator times offset shifted subtract exponent \
    modulus prefactor normali";

/// Words that do so when a number follows them.
const BEFORE_OPERAND: &str = "factor unit units base mod over per plus minus add shift power field prime \
    characteristic x";

/// Words that may stand between one of those and its number.
const FILLERS: &str = "of is are by with size a the";

/// Words after which a number names or describes the matrix.
const BEFORE_LABEL: &str = "table figure fig example exercise problem section chapter equation eq page no number \
    matrix order size n dimension rows columns version v step run iteration trial epoch sample case test seed det determinant rank trace cond norm ans";

const TRUNCATIONS: &str = "reached getOption|reached 'max'|.str()| more rows| more variable|rows omitted|\
    columns omitted";

const OPERATORS: [char; 9] = ['*', '×', '·', '⋅', '^', '√', '÷', '/', '%'];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Whether a print says that it leaves entries out, as those of R, Julia and Sage do.
pub(super) fn reports_truncation(text: &str) -> bool {
    TRUNCATIONS.split('|').any(|phrase| text.contains(phrase))
}

/// Whether a title or a footer can be skipped.
pub(super) fn is_harmless(text: &str) -> bool {
    let words = words(text);
    let is_dangling = words.last().is_some_and(|word| is_operator(word)) || words == ["-"];
    // These continue a formula: `'`, `.T`, `^-1`.
    let is_postfix =
        matches!(text.trim(), "'" | ".'" | ".T" | "ᵀ") || text.trim_start().starts_with('^');
    let unexplained = |k: usize| {
        !is_label(&words, k) && !is_parameter(text, &words[k]) && may_be_operand(&words, k)
    };
    !is_dangling && !is_postfix && !(0..words.len()).any(unexplained) && !names_operation(text)
}

/// Whether `text` says that something is to be done to the entries.
pub(crate) fn names_operation(text: &str) -> bool {
    let words = words(text);
    let has_number = (0..words.len()).any(|k| is_quantity(&words[k]) && !is_label(&words, k));
    words.iter().enumerate().any(|(k, word)| {
        let next = words[k + 1..].iter().take(4).find(|word| !is_in(FILLERS, word));
        let has_operand = next.is_some_and(|next| is_quantity(next));
        // These name a finite ring, as in `over F_2` and `mod p`.
        let has_ring = next.is_some_and(|next| match word.as_str() {
            "over" => next.contains(char::is_numeric) || next == "finite",
            "in" => ["z_", "f_"].iter().any(|ring| next.strip_prefix(ring).is_some_and(is_integer)),
            "mod" => next.len() == 1,
            _ => false,
        });
        let is_cast =
            word == "dtype" && next.is_some_and(|next| !next.contains("float") && next != "object");
        is_in(OPERATIONS, word)
            || is_cast
            || has_number && ARITHMETIC.split(' ').any(|stem| word.starts_with(stem))
            || has_operand && (is_in(BEFORE_OPERAND, word) || is_operator(word))
            || has_ring
            || word == "column" && next.is_some_and(|next| next == "major")
            || words.len() <= 6 && word.strip_prefix(['x', '×', '*']).is_some_and(is_scale)
    })
}

/// The words in lower case, without punctuation and without sizes such as `3 × 3`.
fn words(text: &str) -> Vec<String> {
    // Mathematica's comments and Markdown's emphasis are no products.
    let text = text.to_lowercase().replace("(*", " ").replace("*)", " ").replace("***", " ");
    // A decimal comma would tear `0,001` in two.
    let text = text.replace(" 0,0", " 0.0");
    let is_gap = |c: char| c.is_whitespace() || ",;:=()[]{}<>\"|\\$".contains(c);
    let mut words: Vec<String> = vec![];
    for word in text.split(is_gap).map(|word| word.trim_end_matches('.')) {
        let is_size = word.split_once(['x', '×']).is_some_and(|(m, n)| is_integer(m) && m == n);
        match &words[..] {
            [.., rows, by] if is_integer(word) && rows == word && is_in("x × by", by) => {
                words.truncate(words.len() - 2);
            }
            // pandas prints `[3 rows x 3 columns]`.
            [.., rows] if rows == "rows" && is_in("x ×", word) => words.push("columns".into()),
            _ if word.is_empty() || is_size => {}
            _ => words.push(word.into()),
        }
    }
    words
}

/// Whether `word` is in a `vocabulary`, whose words are separated by blanks.
pub(super) fn is_in(vocabulary: &str, word: &str) -> bool {
    vocabulary.split(' ').any(|known| known == word)
}

fn is_integer(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_operator(word: &str) -> bool {
    word.strip_prefix(OPERATORS) == Some("")
}

/// Whether the word at `k` is a number that names or describes the matrix.
fn is_label(words: &[String], k: usize) -> bool {
    k > 0 && is_in(BEFORE_LABEL, &words[k - 1]) && is_rational(&words[k])
}

/// Whether `number` is given to a name, as in `p = 0.3`. A power of ten may be a scale under any name.
fn is_parameter(text: &str, number: &str) -> bool {
    let mut values = text.split('=').skip(1).take(20);
    is_rational(number)
        && !is_scale(number)
        && values.any(|value| value.trim_start().starts_with(number))
}

/// Whether the word at `k` is a number that could be a factor. A plain integer is taken for a count or a year.
fn may_be_operand(words: &[String], k: usize) -> bool {
    let word = &words[k];
    if is_integer(word) {
        // R labels its columns `[,9] [,10]`.
        let counts_on = k > 0 && words[k - 1].bytes().all(|byte| byte == b'9');
        let is_multiplied = words.get(k + 1).is_some_and(|next| is_operator(next));
        // These count things: `3 of 10`, `100 samples`.
        let before = |steps| k.checked_sub(steps).map_or("", |at| words[at].as_str());
        let is_plural = words.get(k + 1).is_some_and(|next| next.len() > 3 && next.ends_with('s'));
        let is_count = before(1) == "of" && (is_plural || is_integer(before(2)));
        let is_size = words.get(k + 1).is_some_and(|next| is_in("rows columns", next));
        return is_scale(word) && !counts_on && !is_count && !is_size || is_multiplied;
    }
    is_quantity(word) || word == "%"
}

/// Whether a word is a number, or arithmetic on numbers. Dates, versions, paths and names like `V1` are not.
fn is_quantity(word: &str) -> bool {
    let is_date = word.split('/').count() == 3 && word.split('/').all(is_integer);
    let is_path = word.contains('/') && word.contains('.') && word.contains(char::is_alphabetic);
    let is_arithmetic =
        word.contains(char::is_numeric) && word.trim_matches('*').contains(OPERATORS);
    is_rational(word) || is_scale(word) || is_arithmetic && !is_date && !is_path
}

/// Whether a word is a power of ten, such as `1000`, `1000s`, `0.01`, `10³`, `1e3` or `E-03`.
fn is_scale(word: &str) -> bool {
    let is_exponent = |text: &str| text.strip_prefix(['+', '-']).is_some_and(is_integer);
    let is_small = word.strip_prefix("0.0").is_some_and(|rest| rest.trim_start_matches('0') == "1");
    if is_small || word.strip_prefix('e').is_some_and(is_exponent) {
        return true;
    }
    let Some(rest) = word.strip_prefix("10").or_else(|| word.strip_prefix("1e")) else {
        return false;
    };
    // A copy from a typeset page loses the raising of an exponent, as in `10-3`.
    let is_flattened = rest.len() == 2 && is_exponent(rest);
    let is_power = rest.starts_with(['^', '⁻']) || rest.starts_with(|c| SUPERSCRIPTS.contains(c));
    let is_round = rest.trim_end_matches('s').bytes().all(|byte| byte == b'0');
    is_power || is_flattened || is_round || word.starts_with("1e") && is_rational(word)
}
