//! One class of a list that is being read.

use crate::canon::ClassName;
use crate::matrix::BitMatrix;
use crate::number::parse::{count, quoted};
use num_traits::ToPrimitive;

/// A class, with whatever the file claims of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    pub matrix: BitMatrix,
    pub witness: Option<BitMatrix>,
    pub name: Option<ClassName>,
    pub count: Option<u64>,
    pub ones: Option<u64>,
    pub determinant: Option<u64>,
    pub group_order: Option<u64>,
}

impl Record {
    /// A matrix of which nothing is claimed.
    pub fn bare(matrix: BitMatrix) -> Self {
        Self {
            matrix,
            witness: None,
            name: None,
            count: None,
            ones: None,
            determinant: None,
            group_order: None,
        }
    }

    /// A record from the names and the values of its fields. Those that mean nothing here are skipped.
    pub fn from_fields<'a>(
        fields: impl Iterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, String> {
        let mut matrix = None;
        let mut claims = Self::bare(BitMatrix::tabulate(0, |_, _| false));
        for (field, value) in fields {
            let is = |name: &str| field.eq_ignore_ascii_case(name);
            if is("matrix") {
                set(&mut matrix, field, matrix_of(value))?;
            } else if is("witness") {
                set(&mut claims.witness, field, matrix_of(value))?;
            } else if is("count") {
                set(&mut claims.count, field, number_of(value))?;
            } else if is("ones") {
                set(&mut claims.ones, field, number_of(value))?;
            } else if is("det") {
                set(&mut claims.determinant, field, number_of(value))?;
            } else if is("automorphisms") {
                set(&mut claims.group_order, field, number_of(value))?;
            } else if is("name") && ClassName::resembles(value) {
                // A column of this name may also hold the user's own labels, which claim nothing.
                let name = ClassName::spelled(value).map_err(|cause| cause.to_string());
                set(&mut claims.name, field, name)?;
            }
        }
        Ok(Self { matrix: matrix.ok_or("it has no matrix")?, ..claims })
    }
}

fn set<T: PartialEq>(
    slot: &mut Option<T>,
    field: &str,
    value: Result<T, String>,
) -> Result<(), String> {
    let value = value.map_err(|cause| format!("its {field} is unreadable: {cause}"))?;
    if slot.as_ref().is_some_and(|earlier| *earlier != value) {
        return Err(format!("it has two different values of {field}"));
    }
    *slot = Some(value);
    Ok(())
}

fn number_of(text: &str) -> Result<u64, String> {
    // Nearly all are plain digits, and a list may have millions.
    if let Ok(number) = text.parse() {
        return Ok(number);
    }
    let number = count(text).map_err(|cause| cause.to_string())?;
    number.to_u64().ok_or_else(|| format!("{} is too large", quoted(text)))
}

/// Rows joined by `/`, or the list of entries that the JSON of the paper's authors has.
fn matrix_of(text: &str) -> Result<BitMatrix, String> {
    if let Some(list) = text.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
        return matrix_of_list(list).ok_or_else(|| "the entries make no square 0/1 matrix".into());
    }
    text.parse().map_err(|cause| match resembles_date(text) {
        true => format!(
            "a spreadsheet seems to have made it the date {}; import it as text",
            quoted(text)
        ),
        false => format!("{cause}"),
    })
}

fn matrix_of_list(list: &str) -> Option<BitMatrix> {
    let entry = |word: &str| match word.trim_matches('"') {
        "0" | "0.0" => Some(false),
        "1" | "1.0" => Some(true),
        _ => None,
    };
    let words = list.split([',', ' ', '\t', '\r', '\n']).filter(|word| !word.is_empty());
    let entries: Vec<bool> = words.map(entry).collect::<Option<_>>()?;
    let n = entries.len().isqrt();
    BitMatrix::from_fn(n, |i, j| entries[n * i + j]).ok().filter(|_| entries.len() == n * n)
}

/// A spreadsheet mistakes the matrix `10/01` for a date, and saves it as `1-Oct`, `01. Okt`, `2026-10-01` or
/// `10/1/2026`.
fn resembles_date(text: &str) -> bool {
    let words: Vec<_> = text.split(['-', '/', '.', ' ']).filter(|word| !word.is_empty()).collect();
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    let is_month = |word: &&str| word.len() == 3 && word.chars().all(char::is_alphabetic);
    let is_year = |word: &&str| word.len() == 4 && word.starts_with("20");
    (2..=3).contains(&words.len())
        && words.iter().any(is_number)
        && words.iter().any(|word| is_month(word) || is_year(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(fields: &[(&str, &str)]) -> Result<Record, String> {
        Record::from_fields(fields.iter().copied())
    }

    #[test]
    fn fields_are_read_as_other_programs_write_them() {
        let fields = [
            ("Matrix", r#"[1, 0.0, "1", 1]"#),
            ("COUNT", "1,024"),
            ("det", "1.0"),
            ("name", "mine"),
        ];
        let record = record(&fields).unwrap();
        assert_eq!(record.matrix.to_string(), "10/11");
        assert_eq!((record.count, record.determinant, record.name), (Some(1024), Some(1), None));
    }

    #[test]
    fn a_bad_field_is_refused_with_its_cause() {
        for (field, cause) in [
            (("matrix", "1-Oct"), "the date"),
            (("witness", "10/1/2026"), "the date"),
            (("matrix", "[1, 0, 1]"), "no square"),
            (("matrix", "0"), "two different values"),
            (("count", "1.5"), "not a whole number"),
            (("count", "99999999999999999999"), "too large"),
            (("name", "c3-c"), "2 digits"),
        ] {
            let message = record(&[("matrix", "1"), field]).err().unwrap();
            assert!(message.contains(cause), "{message}");
        }
    }
}
