//! Reading a table of counts from JSON or CSV.

use super::Counts;
use crate::number::parse;
use crate::read::text;
use crate::tables::ByOnes;
use crate::{BigUint, Error, Result};
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;

impl Counts {
    /// Reads and checks a table, in UTF-8 or UTF-16, in one of three forms:
    ///
    /// - `{"n": 2, "total": "4", "by_ones": {"2": "1", "3": "3"}}`, where one of `total` and `by_ones` may be absent;
    /// - `[{"k": 2, "count": 1}, {"k": 3, "count": 3}]`;
    /// - CSV with the columns `n`, `k` and `count`, or `n` and `total`.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes)?;
        let is_remark = |line: &str| ["```", "//", "# "].iter().any(|mark| line.starts_with(mark));
        let text = text
            .lines()
            .map(|line| if is_remark(line) { "" } else { line })
            .collect::<Vec<_>>()
            .join("\n");
        let fields = match text.trim_start().chars().next() {
            Some('{') => from_object(&text),
            Some('[') => from_list(&text),
            _ => from_csv(&text),
        };
        let Fields { n, total, by_ones } = fields.map_err(Error::Input)?;
        // The identity is the sparsest matrix, so the least k is n.
        let sparsest = by_ones.iter().find(|(_, count)| **count != BigUint::ZERO).map(|(&k, _)| k);
        let sum = sparsest.map(|_| by_ones.values().sum());
        match (n.or(sparsest), total.or(sum)) {
            (Some(n), Some(total)) => Self::new(n, total, (!by_ones.is_empty()).then_some(by_ones)),
            _ => Err(Error::Input("a table needs n and a total, or counts by ones".into())),
        }
    }
}

/// A value, or the cause of a refusal, to which the caller may add a line number.
type Reading<T> = Result<T, String>;

/// What has been read so far.
#[derive(Default)]
struct Fields {
    n: Option<usize>,
    total: Option<BigUint>,
    by_ones: ByOnes,
}

impl Fields {
    /// Takes in the cells of one row. A count without a k is the total.
    fn add(&mut self, n: Option<&str>, k: Option<&str>, count: Option<&str>) -> Reading<()> {
        if let Some(n) = n.map(small_number).transpose()?
            && let Some(other) = self.n.replace(n).filter(|&other| other != n)
        {
            return Err(format!("a table holds one size, not n = {other} and n = {n}"));
        }
        let Some(count) = count.map(whole_number).transpose()? else { return Ok(()) };
        let repeated = match k {
            Some(k) => self.by_ones.insert(small_number(k)?, count).map(|_| format!("k = {k}")),
            None => self.total.replace(count).map(|_| "the total".into()),
        };
        repeated.map_or(Ok(()), |what| Err(format!("{what} is given twice")))
    }
}

fn whole_number(text: &str) -> Reading<BigUint> {
    parse::count(text).map_err(|cause| cause.to_string())
}

/// An n or a k.
fn small_number(text: &str) -> Reading<usize> {
    let number = whole_number(text)?;
    number.try_into().map_err(|_| format!("{} is too large for an n or a k", parse::quoted(text)))
}

fn json<'a, T: Deserialize<'a>>(text: &'a str) -> Reading<T> {
    serde_json::from_str(text).map_err(|cause| format!("not a table of counts: {cause}"))
}

fn from_object(text: &str) -> Reading<Fields> {
    #[derive(Deserialize)]
    struct Object {
        n: Option<Box<RawValue>>,
        total: Option<Box<RawValue>>,
        by_ones: Option<BTreeMap<String, Box<RawValue>>>,
    }
    let object: Object = json(text)?;
    let mut fields = Fields::default();
    let [n, total] = [&object.n, &object.total].map(|raw| raw.as_deref().map(RawValue::get));
    fields.add(n, None, total)?;
    for (k, count) in object.by_ones.iter().flatten() {
        fields.add(None, Some(k), Some(count.get()))?;
    }
    Ok(fields)
}

fn from_list(text: &str) -> Reading<Fields> {
    #[derive(Deserialize)]
    struct Entry {
        k: Box<RawValue>,
        count: Box<RawValue>,
    }
    let mut fields = Fields::default();
    for entry in json::<Vec<Entry>>(text)? {
        fields.add(None, Some(entry.k.get()), Some(entry.count.get()))?;
    }
    Ok(fields)
}

/// Takes the first separator that reveals a header. Whatever stands above the header is a title.
fn from_csv(text: &str) -> Reading<Fields> {
    for separator in *b",;\t| " {
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
        let mut rows = reader.from_reader(text.as_bytes()).into_records().flatten();
        let Some(Columns { n, k, count }) = rows.find_map(|row| columns(&row)) else { continue };
        let mut fields = Fields::default();
        for row in
            rows.filter(|row| row.iter().any(|cell| !cell.is_empty()) && columns(row).is_none())
        {
            let cell = |column: Option<usize>| column.map(|column| row.get(column).unwrap_or(""));
            let is_total = row.iter().any(|cell| cell.eq_ignore_ascii_case("total"));
            let n = cell(n).filter(|_| !is_total);
            let k = cell(k).filter(|k| !is_total && !k.is_empty());
            let line = row.position().map_or(0, csv::Position::line);
            fields.add(n, k, cell(Some(count))).map_err(|cause| format!("line {line}: {cause}"))?;
        }
        return Ok(fields);
    }
    Err("not a table of counts: expected JSON, or CSV with the header n,k,count".into())
}

/// The place of each field in a row.
struct Columns {
    n: Option<usize>,
    k: Option<usize>,
    count: usize,
}

/// `None` unless `row` is a header.
fn columns(row: &csv::StringRecord) -> Option<Columns> {
    let find =
        |name: &str| row.iter().position(|cell| cell.trim_matches('"').eq_ignore_ascii_case(name));
    let count = find("count").or_else(|| find("total"))?;
    let columns = Columns { n: find("n"), k: find("k"), count };
    (columns.n.is_some() || columns.k.is_some()).then_some(columns)
}
