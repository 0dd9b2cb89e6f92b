//! Reading a table of counts. [`crate::read`] unpacks and decodes it, and splits it into records.

use super::Counts;
use crate::number::parse::{self, quoted};
use crate::read::records::{Body, Fields, Records, members};
use crate::read::stream::Stream;
use crate::tables::ByOnes;
use crate::{BigUint, Error, Result};
use std::io::{self, Read};

/// The most text that a table may unpack to. A table for n = 32 takes a third of it.
const MAX_TEXT_BYTES: u64 = 1 << 20;

impl Counts {
    /// Reads and checks a table in one of three forms:
    ///
    /// - `{"n": 2, "total": "4", "by_ones": {"2": "1", "3": "3"}}`, where one of `total` and `by_ones` may be absent;
    /// - `[{"k": 2, "count": 1}, {"k": 3, "count": 3}]`;
    /// - columns named `k` and `count`, with or without `n`; `ones` and `matrices`; or `n` and `total`.
    ///
    /// It may have been through a spreadsheet, pandas or R, and may be compressed.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let text = unpacked(bytes).map_err(input_error)?;
        let mut partial = PartialTable::default();
        for record in Records::new(&text[..], is_header) {
            let record = record.map_err(input_error)?;
            let added = match &record.body {
                Body::Fields(fields) => partial.add_record(fields),
                Body::Line(line) => partial.skip(line),
            };
            added.map_err(|cause| Error::Input(format!("line {}: {cause}", record.line)))?;
        }
        partial.finish()
    }
}

fn unpacked(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    Stream::open(bytes)?.into_text().take(MAX_TEXT_BYTES + 1).read_to_end(&mut text)?;
    if text.len() as u64 > MAX_TEXT_BYTES {
        return Err(io::Error::other("a table is at most 1 MB of text"));
    }
    Ok(text)
}

fn is_header(names: &[&str]) -> bool {
    let has = |name| names.contains(&name);
    let has_count = has("count") || has("total");
    (has_count && (has("n") || has("k") || has("ones"))) || (has("ones") && has("matrices"))
}

fn input_error(cause: impl ToString) -> Error {
    Error::Input(cause.to_string())
}

/// What has been read so far.
#[derive(Default)]
struct PartialTable {
    n: Option<usize>,
    total: Option<BigUint>,
    by_ones: ByOnes,
}

impl PartialTable {
    fn add_record(&mut self, fields: &Fields) -> Result<()> {
        // A row of units holds no number, and so no count is lost with it.
        if !fields.iter().any(|(_, value)| value.contains(char::is_numeric)) {
            return Ok(());
        }
        // A spreadsheet's last row often has the word "Total" in place of n or k.
        let is_sum = fields.iter().any(|(_, value)| value.eq_ignore_ascii_case("total"));
        let label = |name| fields.get(name).filter(|value| !is_sum && !value.is_empty());
        if let Some(n) = label("n") {
            self.set_size(small_number(n)?)?;
        }
        if let Some(table) = label("by_ones") {
            let counts = members(table).map_err(|_| input_error("by_ones is not an object"))?;
            counts.iter().try_for_each(|(k, count)| self.add_count(k, count))?;
        }
        // In JSON, `matrices` is no number, but says which kind was counted.
        let matrices = fields.get("matrices").filter(|_| fields.get("ones").is_some());
        let count = fields.get("count").or(matrices).or(fields.get("total"));
        match (label("k").or(label("ones")), count) {
            (Some(k), Some(count)) => self.add_count(k, count),
            (Some(k), None) => Err(Error::Input(format!("k = {} has no count", quoted(k)))),
            (None, None | Some("")) => Ok(()),
            (None, Some(total)) => match self.total.replace(parse::count(total)?) {
                Some(_) => Err(input_error("the total is given twice")),
                None => Ok(()),
            },
        }
    }

    fn set_size(&mut self, n: usize) -> Result<()> {
        match self.n.replace(n).filter(|&other| other != n) {
            Some(other) => {
                Err(Error::Input(format!("a table holds one size, not n = {other} and n = {n}")))
            }
            None => Ok(()),
        }
    }

    fn add_count(&mut self, k: &str, count: &str) -> Result<()> {
        let k = small_number(k)?;
        match self.by_ones.insert(k, parse::count(count)?) {
            Some(_) => Err(Error::Input(format!("k = {k} is given twice"))),
            None => Ok(()),
        }
    }

    /// Titles and notes can be skipped safely, since a table that lacks a row is refused. A line that has numbers and
    /// no words is taken as a damaged row.
    fn skip(&self, line: &str) -> Result<()> {
        if self.is_empty() || line.contains(char::is_alphabetic) || !line.contains(char::is_numeric)
        {
            return Ok(());
        }
        Err(Error::Input(format!("{} does not fit the header", quoted(line))))
    }

    fn is_empty(&self) -> bool {
        self.n.is_none() && self.total.is_none() && self.by_ones.is_empty()
    }

    fn finish(self) -> Result<Counts> {
        if self.is_empty() {
            return Err(input_error(
                "not a table of counts: expected the JSON of a count, or rows under the header n,k,count",
            ));
        }
        let Self { n, total, by_ones } = self;
        // The identity is the sparsest matrix, so the least k is n.
        let sparsest = by_ones.iter().find(|(_, count)| **count != BigUint::ZERO).map(|(&k, _)| k);
        let sum = sparsest.map(|_| by_ones.values().sum());
        match (n.or(sparsest), total.or(sum)) {
            (Some(n), Some(total)) => {
                Counts::new(n, total, (!by_ones.is_empty()).then_some(by_ones))
            }
            _ => Err(input_error("a table needs n and a total, or counts by ones")),
        }
    }
}

/// An n or a k.
fn small_number(text: &str) -> Result<usize> {
    let too_large = |_| Error::Input(format!("{} is too large for an n or a k", quoted(text)));
    parse::count(text)?.try_into().map_err(too_large)
}
