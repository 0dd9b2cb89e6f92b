//! The constructors of NumPy, SymPy, Sage, Julia and R. No other function is evaluated, or ignored.

use super::options::{By, at_line, oversized};
use super::syntax::Item;
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::{Error, Result};
use std::borrow::Cow;

/// Rings whose elements are the numbers as written. Over any other, the minors would differ.
const RINGS: [&str; 6] = ["ZZ", "QQ", "RR", "RDF", "SR", "AA"];
const IGNORED_KEYS: [&str; 6] = ["dtype", "sparse", "dimnames", ".Dimnames", "shape", "immutable"];

/// What a call asks for.
pub(super) enum Call<'t, 'a> {
    /// These items, as they would be read in plain brackets.
    Plain(&'t [Item<'a>]),
    /// The same, transposed.
    Columns(&'t [Item<'a>]),
    /// A flat list that fills a matrix, with the sizes that were stated.
    Fill { entries: &'t Item<'a>, sizes: Vec<usize>, by: By },
}

/// The name without its module: `np.array` is `array`.
fn base(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn takes_arguments(name: &str) -> bool {
    matches!(base(name), "array" | "asarray" | "tensor" | "matrix" | "Matrix" | "structure")
}

/// Names whose brackets are just a list, Julia's element types among them.
pub(super) fn is_plain(name: &str) -> bool {
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    matches!(name, "" | "c" | "rbind" | "List" | "MatrixForm" | "vector")
        || matches!(
            kind,
            "Int" | "UInt" | "Float" | "BigInt" | "BigFloat" | "Bool" | "Any" | "Real" | "Rational"
        )
        || name.starts_with("Rational{")
}

pub(super) fn is_constructor(name: &str) -> bool {
    takes_arguments(name) || is_plain(name) || name == "cbind"
}

pub(super) fn unknown(item: &Item) -> Error {
    let cause = format!("{} is not understood here", quoted(item.key.unwrap_or(item.text)));
    at_line(item.line, cause + "; give the entries themselves, as numbers")
}

pub(super) fn interpret<'t, 'a>(call: &'t Item<'a>, items: &'t [Item<'a>]) -> Result<Call<'t, 'a>> {
    match call.text {
        "cbind" => return Ok(Call::Columns(items)),
        name if is_plain(name) => return Ok(Call::Plain(items)),
        name if !takes_arguments(name) => return Err(unknown(call)),
        _ => {}
    }
    let (mut data, mut sizes, mut by_row) = (None, vec![], false);
    let size = |item: &Item| item.text.trim_end_matches('L').parse().map_err(|_| unknown(item));
    for item in items {
        match (item.key, &item.list) {
            (Some(key), _) if IGNORED_KEYS.contains(&key) => {}
            (None, None) if RINGS.contains(&item.text) => {}
            (Some("byrow") | None, None) if matches!(item.text, "TRUE" | "T") => by_row = true,
            (Some("byrow") | None, None) if matches!(item.text, "FALSE" | "F") => by_row = false,
            (Some("dim" | ".Dim"), Some(list)) => {
                sizes = list.iter().map(size).collect::<Result<_>>()?
            }
            (None | Some("data"), list) if list.is_some() || item.text.contains(':') => {
                if let Some(earlier) = data.replace(item) {
                    return Err(unknown(earlier));
                }
            }
            (None | Some("nrow" | "ncol" | "nrows" | "ncols"), None) => sizes.push(size(item)?),
            _ => return Err(unknown(item)),
        }
    }
    let entries = data.ok_or_else(|| unknown(call))?;
    let in_r = entries.text == "c" || entries.list.is_none();
    let nested = entries.list.iter().flatten().any(is_list);
    Ok(if sizes.is_empty() || nested {
        Call::Plain(std::slice::from_ref(entries))
    } else {
        Call::Fill { entries, sizes, by: if in_r && !by_row { By::Columns } else { By::Rows } }
    })
}

/// Whether an item holds several entries, unlike `Fraction(1, 2)` or `np.int64(1)`.
pub(super) fn is_list(item: &Item) -> bool {
    let name = base(item.text);
    let scalar = matches!(name, "Fraction" | "Rational" | "Decimal" | "Integer")
        || ["int", "uint", "float"].iter().any(|kind| name.starts_with(kind));
    item.list.as_ref().is_some_and(|list| !scalar || list.len() > 2)
}

/// The text of one entry.
pub(super) fn entry<'a>(item: &Item<'a>) -> Result<Cow<'a, str>> {
    let word = |item: &Item| item.list.is_none();
    match item.list.as_deref() {
        // R marks an integer with `L`.
        None => Ok(item
            .text
            .strip_suffix('L')
            .filter(|x| x.parse::<i64>().is_ok())
            .unwrap_or(item.text)
            .into()),
        _ if is_list(item) && item.text.is_empty() => {
            Err(at_line(item.line, "a list stands where a number should"))
        }
        _ if is_list(item) => Err(unknown(item)),
        Some([x]) if word(x) && !(base(item.text).contains("nt") && x.text.contains('.')) => {
            Ok(x.text.into())
        }
        Some([a, b])
            if word(a) && word(b) && matches!(base(item.text), "Fraction" | "Rational") =>
        {
            Ok(format!("{}/{}", a.text, b.text).into())
        }
        _ => Err(unknown(item)),
    }
}

/// The entries of a flat list, or of R's range `1:9`.
pub(super) fn flat_entries<'a>(item: &Item<'a>) -> Result<Vec<Cow<'a, str>>> {
    match &item.list {
        Some(list) if is_plain(item.text) => list.iter().map(entry).collect(),
        Some(_) => Err(unknown(item)),
        None => {
            let ends = item
                .text
                .split_once(':')
                .and_then(|(a, b)| Some((a.parse::<i64>().ok()?, b.parse::<i64>().ok()?)));
            let (from, to) = ends.filter(|(from, to)| from <= to).ok_or_else(|| unknown(item))?;
            if from.abs_diff(to) >= RationalMatrix::MAX_SIZE.pow(2) as u64 {
                return Err(oversized(item.line));
            }
            Ok((from..=to).map(|k| k.to_string().into()).collect())
        }
    }
}
