//! The report for programs. Exact numbers are strings, so that no reader rounds them.

use super::class::Summary;
use pivotless::BigRational;
use pivotless::elimination::{Inspection, RationalMatrix};
use rayon::prelude::*;
use serde_json::{Value, json};

pub fn report(found: &Inspection, class: Option<&Summary>) -> Value {
    let order = found.row_order.as_ref().map(|rows| rows.iter().map(|i| i + 1).collect::<Vec<_>>());
    let mut report = json!({
        "n": found.leading_minors.len(),
        "leading_minors": strings(&found.leading_minors),
        "strongly_nonsingular": found.is_strongly_nonsingular(),
        "first_zero_minor": found.first_zero_minor(),
        "rank": found.rank,
        "lu": found.lu,
        "growth": found.growth.as_ref().map(BigRational::to_string),
        "row_order": order,
        "class": class,
    });
    if let Some(factors) = &found.factors {
        report["l"] = table(&factors.lower).into();
        report["u"] = table(&factors.upper).into();
    }
    report
}

pub fn strings(numbers: &[BigRational]) -> Vec<String> {
    numbers.par_iter().map(BigRational::to_string).collect()
}

pub fn table(matrix: &RationalMatrix) -> Vec<Vec<String>> {
    matrix.rows().map(strings).collect()
}
