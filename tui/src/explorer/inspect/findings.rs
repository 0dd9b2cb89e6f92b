//! The library's report, with its numbers turned into text off the drawing thread, since they may be very long.

use super::request::Request;
use crate::explorer::widgets::Numbers;
use pivotless::canon::Canonicalizer;
use pivotless::elimination::{Detail, RationalMatrix, affordable_detail};
use pivotless::read::Refusal;
use pivotless::report::inspection::{ClassSummary, Fact, Report, shortened};
use pivotless::{Monitor, simd::Isa};
use std::sync::Arc;

pub struct Findings {
    pub report: Report,
    pub facts: Vec<Fact>,
    pub minors: Vec<String>,
    /// The matrix that was given comes first.
    pub pictures: Vec<Picture>,
}

/// A matrix, and what it is.
pub struct Picture {
    pub label: &'static str,
    pub matrix: Arc<RationalMatrix>,
    pub numbers: Numbers,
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
    // L and U take long at the sizes that no terminal shows.
    let wanted = if n <= Numbers::MAX_SHOWN { Detail::Factors } else { Detail::Growth };
    let detail = affordable_detail(&reading.matrix).map_or(Detail::Minors, |most| most.min(wanted));
    let mut report = Report::new(reading, detail, isa, monitor)?;
    report.class = ClassSummary::of(&report.reading.matrix, backend, monitor)?;

    let matrix = &report.reading.matrix;
    let mut pictures = vec![picture("A, your matrix as it was read", matrix.clone())];
    if let Some(order) = &report.inspection.row_order {
        let rows: Vec<_> = matrix.rows().collect();
        let entries = order.iter().flat_map(|&i| rows[i]).cloned().collect();
        pictures
            .push(picture("A with its rows in the new order", RationalMatrix::new(n, entries)?));
    }
    if let Some(factors) = &report.inspection.factors {
        pictures.push(picture("L, the lower factor of A = LU", factors.lower.clone()));
        pictures.push(picture("U, the upper factor of A = LU", factors.upper.clone()));
    }
    let minors = report.inspection.leading_minors.iter().map(shortened).collect();
    Ok(Ok(Findings { facts: report.facts(), minors, pictures, report }))
}

fn picture(label: &'static str, matrix: RationalMatrix) -> Picture {
    let numbers = Numbers::of(matrix.n(), |i, j| &matrix[(i, j)]);
    Picture { label, matrix: Arc::new(matrix), numbers }
}
