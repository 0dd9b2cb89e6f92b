//! Reading a table of counts from JSON or CSV.

use super::Counts;
use crate::elimination::{parse_rational, text};
use crate::tables::ByOnes;
use crate::{BigUint, Error, Result};
use num_traits::Signed;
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

type Reading<T> = Result<T, String>;

#[derive(Default)]
struct Fields {
    n: Option<usize>,
    total: Option<BigUint>,
    by_ones: ByOnes,
}

impl Fields {
    fn add(&mut self, n: Option<&str>, k: Option<&str>, count: Option<&str>) -> Reading<()> {
        if let Some(n) = n.map(integer::<usize>).transpose()?
            && let Some(other) = self.n.replace(n).filter(|&other| other != n)
        {
            return Err(format!("a table holds one size, not n = {other} and n = {n}"));
        }
        let Some(count) = count.map(integer).transpose()? else { return Ok(()) };
        let repeated = match k {
            Some(k) => self.by_ones.insert(integer(k)?, count).map(|_| format!("k = {k}")),
            None => self.total.replace(count).map(|_| "the total".into()),
        };
        repeated.map_or(Ok(()), |what| Err(format!("{what} is given twice")))
    }
}

/// A whole number, perhaps quoted or in groups of three digits.
fn integer<T: std::str::FromStr>(text: &str) -> Reading<T> {
    let bare = text.trim().trim_matches(['"', '\'']).trim();
    let groups: Vec<_> =
        bare.split([',', '.', ' ', '_', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let grouped = groups[1..].iter().all(|group| group.len() == 3) && !bare.contains(['e', 'E']);
    let plain = if grouped { groups.concat() } else { bare.replace(',', ".") };
    let value =
        parse_rational(&plain).ok().filter(|value| value.is_integer() && !value.is_negative());
    match value.map(|value| value.to_string()) {
        _ if bare.is_empty() => Err("a cell is empty".into()),
        Some(digits) if digits.len() > 15 && bare.contains(['e', 'E']) => {
            Err(format!("`{bare:.40}` has been rounded; a count needs all its digits"))
        }
        digits => digits
            .and_then(|digits| digits.parse().ok())
            .ok_or_else(|| format!("`{bare:.40}` is not a whole number in range")),
    }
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
    let (object, mut fields) = (json::<Object>(text)?, Fields::default());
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
        let Some((n, k, count)) = rows.find_map(|row| columns(&row)) else { continue };
        let mut fields = Fields::default();
        for row in
            rows.filter(|row| row.iter().any(|cell| !cell.is_empty()) && columns(row).is_none())
        {
            let cell = |column: Option<usize>| column.map(|column| row.get(column).unwrap_or(""));
            let is_total = row.iter().any(|cell| cell.eq_ignore_ascii_case("total"));
            let (n, k) =
                if is_total { (None, None) } else { (cell(n), cell(k).filter(|k| !k.is_empty())) };
            let line = row.position().map_or(0, csv::Position::line);
            fields.add(n, k, cell(Some(count))).map_err(|cause| format!("line {line}: {cause}"))?;
        }
        return Ok(fields);
    }
    Err("not a table of counts: expected JSON, or CSV with the header n,k,count".into())
}

/// The columns of n, k and the count, if `row` is a header.
fn columns(row: &csv::StringRecord) -> Option<(Option<usize>, Option<usize>, usize)> {
    let find =
        |name: &str| row.iter().position(|cell| cell.trim_matches('"').eq_ignore_ascii_case(name));
    let (n, k) = (find("n"), find("k"));
    n.or(k).and(Some((n, k, find("count").or_else(|| find("total"))?)))
}
