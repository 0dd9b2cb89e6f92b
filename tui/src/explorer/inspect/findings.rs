//! The library's report, with its numbers turned into text off the drawing thread, since they may be very long.

use super::request::Request;
use pivotless::canon::Canonicalizer;
use pivotless::elimination::{Detail, RationalMatrix, affordable_detail};
use pivotless::read::Refusal;
use pivotless::report::inspection::{ClassSummary, Fact, Report, shortened};
use pivotless::{Monitor, simd::Isa};

/// No terminal shows more rows or columns. L and U are found only up to this size, beyond which they take long.
const MAX_SHOWN: usize = 64;

pub struct Findings {
    pub report: Report,
    pub facts: Vec<Fact>,
    pub minors: Vec<String>,
    /// The matrix that was given comes first.
    pub pictures: Vec<Picture>,
}

/// The upper left corner of a matrix, and what that matrix is.
pub struct Picture {
    pub label: &'static str,
    pub rows: Vec<Vec<String>>,
}

pub fn find(
    request: &Request,
    backend: &dyn Canonicalizer,
    isa: Isa,
    monitor: &Monitor,
) -> anyhow::Result<Result<Findings, Refusal>> {
    let reading = match request.read()? {
        Ok(reading) => reading,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let n = reading.matrix.n();
    let wanted = if n <= MAX_SHOWN { Detail::Factors } else { Detail::Growth };
    let detail = affordable_detail(&reading.matrix).map_or(Detail::Minors, |most| most.min(wanted));
    let mut report = Report::new(reading, detail, isa, monitor)?;
    report.class = ClassSummary::of(&report.reading.matrix, backend, monitor)?;

    let matrix = &report.reading.matrix;
    let mut pictures = vec![picture("A, your matrix as it was read", matrix, 0..n)];
    if let Some(order) = &report.inspection.row_order {
        pictures.push(picture("A with its rows in the new order", matrix, order.iter().copied()));
    }
    if let Some(factors) = &report.inspection.factors {
        pictures.push(picture("L, the lower factor of A = LU", &factors.lower, 0..n));
        pictures.push(picture("U, the upper factor of A = LU", &factors.upper, 0..n));
    }
    let minors = report.inspection.leading_minors.iter().map(shortened).collect();
    Ok(Ok(Findings { facts: report.facts(), minors, pictures, report }))
}

fn picture(
    label: &'static str,
    matrix: &RationalMatrix,
    rows: impl Iterator<Item = usize>,
) -> Picture {
    let row = |i| (0..matrix.n().min(MAX_SHOWN)).map(|j| shortened(&matrix[(i, j)])).collect();
    Picture { label, rows: rows.take(MAX_SHOWN).map(row).collect() }
}
