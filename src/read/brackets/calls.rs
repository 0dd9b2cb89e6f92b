//! The constructors of matrices in Python, Julia, R and the computer algebra systems.
//!
//! No other function is evaluated, or ignored.

use super::dtype::Dtype;
use super::syntax::Item;
use crate::BigInt;
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::read::titles::is_in;
use crate::read::{By, Refusal, Result, refuse};
use std::borrow::Cow;

/// Rings whose elements are the numbers as written. Over any other, the minors would differ.
const RINGS: [&str; 6] = ["ZZ", "QQ", "RR", "RDF", "SR", "AA"];

/// Arguments that cannot bear on the values.
const IGNORED_KEYS: &str = "sparse dimnames .Dimnames shape immutable device requires_grad copy";

/// Constructors that take more than the entries, such as sizes, a ring or a dtype.
const WITH_ARGUMENTS: &str = "array asarray tensor matrix Matrix structure asmatrix ImmutableMatrix \
    ImmutableDenseMatrix MutableDenseMatrix fmpz_mat fmpq_mat Mat DataFrame";

/// Names by which a matrix over a finite ring is built.
const FINITE_RINGS: &str = "nmod_mat fmpz_mod_mat GF Zmod Integers IntegerModRing FiniteField Mod";

/// What a call asks for.
pub(super) struct Call<'t, 'a> {
    pub shape: Shape<'t, 'a>,
    pub dtype: Option<Dtype<'a>>,
}

pub(super) enum Shape<'t, 'a> {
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

/// Names whose brackets are just a list, Julia's element types among them.
pub(super) fn is_plain(name: &str) -> bool {
    let kind = name.trim_end_matches(|c: char| c.is_ascii_digit());
    matches!(name, "" | "c" | "rbind" | "List" | "MatrixForm" | "vector" | "ZZ" | "QQ")
        || is_in("Int UInt Float BigInt BigFloat Bool Any Real Rational", kind)
        || name.starts_with("Rational{")
}

/// Whether this name in front of a bracket builds a matrix, be it one that is refused.
pub(in crate::read) fn is_constructor(name: &str) -> bool {
    is_in(WITH_ARGUMENTS, base(name))
        || is_plain(name)
        || matches!(name, "cbind" | "matrix " | "map")
        || name.ends_with("mod_mat")
}

pub(super) fn unknown(item: &Item) -> Refusal {
    let cause = if is_in(FINITE_RINGS, base(item.text)) {
        "means a finite ring, over which the minors differ; give a matrix over the rationals"
    } else {
        "is not understood here; give the entries themselves, as numbers"
    };
    Refusal::at_line(item.line, format!("{} {cause}", quoted(item.key.unwrap_or(item.text))))
}

pub(super) fn interpret<'t, 'a>(call: &'t Item<'a>, items: &'t [Item<'a>]) -> Result<Call<'t, 'a>> {
    // Maxima and Macaulay2 give each row as an argument.
    let is_row = |item: &Item| item.key.is_none() && item.text.is_empty() && item.list.is_some();
    let shape = match call.text {
        "cbind" => Shape::Columns(items),
        name if is_plain(name) => Shape::Plain(items),
        "matrix" if items.len() > 1 && items.iter().all(is_row) => Shape::Plain(items),
        // Macaulay2's `toExternalString` gives `map(ZZ^2, ZZ^2, {{…}})`.
        "map"
            if let [target, source, rows] = items
                && [target, source].into_iter().all(is_free_module) =>
        {
            Shape::Plain(std::slice::from_ref(rows))
        }
        name if is_in(WITH_ARGUMENTS, base(name)) => return with_arguments(call, items),
        _ => return Err(unknown(call)),
    };
    Ok(Call { shape, dtype: None })
}

fn is_free_module(item: &Item) -> bool {
    item.text.split_once('^').is_some_and(|(ring, _)| RINGS.contains(&ring))
}

fn with_arguments<'t, 'a>(call: &'t Item<'a>, arguments: &'t [Item<'a>]) -> Result<Call<'t, 'a>> {
    let mut data = None;
    let mut dtype = None;
    let mut sizes = vec![];
    let mut by_row = false;
    let size = |item: &Item| item.text.trim_end_matches('L').parse().map_err(|_| unknown(item));
    for item in arguments {
        match (item.key, &item.list) {
            (Some(key), _) if is_in(IGNORED_KEYS, key) => {}
            (None, None) if RINGS.contains(&item.text) => {}
            // These are Magma's rings. With an argument, `Integers` is a finite one.
            (None, Some(list))
                if list.is_empty() && matches!(item.text, "Integers" | "Rationals") => {}
            (Some("byrow") | None, None) if matches!(item.text, "TRUE" | "T") => by_row = true,
            (Some("byrow") | None, None) if matches!(item.text, "FALSE" | "F") => by_row = false,
            (Some("dtype") | None, None) if let Some(named) = Dtype::named(item.text) => {
                dtype = Some(named)
            }
            (Some("dim" | ".Dim"), Some(list)) => {
                sizes = list.iter().map(size).collect::<Result<_>>()?
            }
            (None | Some("data"), list) if list.is_some() || item.text.contains([':', ';']) => {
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
    let is_nested = entries.list.iter().flatten().any(is_list);
    let shape = if sizes.is_empty() || is_nested {
        Shape::Plain(std::slice::from_ref(entries))
    } else {
        Shape::Fill { entries, sizes, by: if in_r && !by_row { By::Columns } else { By::Rows } }
    };
    Ok(Call { shape, dtype })
}

/// Whether an item holds several entries, unlike `Fraction(1, 2)` or `np.int64(1)`.
pub(super) fn is_list(item: &Item) -> bool {
    let name = base(item.text);
    let is_scalar =
        matches!(name, "Fraction" | "Rational" | "Decimal" | "Integer" | "fmpz" | "fmpq" | "mpf")
            || ["int", "uint", "float"].iter().any(|kind| name.starts_with(kind));
    item.list.as_ref().is_some_and(|list| !is_scalar || list.len() > 2)
}

/// The text of one entry.
pub(super) fn entry<'a>(item: &Item<'a>) -> Result<Cow<'a, str>> {
    let is_word = |item: &Item| item.list.is_none();
    let is_cut_to_integer = |x: &Item| {
        base(item.text).to_lowercase().contains("int") && x.text.parse::<BigInt>().is_err()
    };
    let is_fraction = matches!(base(item.text), "Fraction" | "Rational" | "fmpq");
    match item.list.as_deref() {
        // R marks an integer with `L`.
        None => {
            let integer = item.text.strip_suffix('L').filter(|x| x.parse::<i64>().is_ok());
            Ok(integer.unwrap_or(item.text).into())
        }
        _ if is_list(item) && item.text.is_empty() => {
            refuse!(item.line, "a list stands where a number should")
        }
        _ if is_list(item) => Err(unknown(item)),
        Some([x]) if is_word(x) && !is_cut_to_integer(x) => Ok(x.text.into()),
        Some([a, b]) if is_word(a) && is_word(b) && is_fraction => {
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
            let ends = item.text.split_once(':');
            let ends = ends.and_then(|(a, b)| a.parse::<i64>().ok().zip(b.parse().ok()));
            let (from, to) = ends.filter(|(from, to)| from <= to).ok_or_else(|| unknown(item))?;
            if from.abs_diff(to) >= RationalMatrix::MAX_SIZE.pow(2) as u64 {
                return Err(Refusal::oversized(item.line));
            }
            Ok((from..=to).map(|k| k.to_string().into()).collect())
        }
    }
}
