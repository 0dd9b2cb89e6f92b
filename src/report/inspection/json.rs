//! The report for programs. Exact numbers are strings, so that no reader rounds them.

use super::class::ClassSummary;
use super::findings::Report;
use super::verdict::Verdict;
use crate::BigRational;
use crate::elimination::RationalMatrix;
use crate::number::fractions;
use serde_json::{Value, json};

impl Report {
    /// The report as a JSON object, in which rows count from 1.
    pub fn json(&self) -> Value {
        let found = &self.inspection;
        let order =
            found.row_order.as_ref().map(|rows| rows.iter().map(|i| i + 1).collect::<Vec<_>>());
        let mut report = json!({
            "n": self.reading.matrix.n(),
            "leading_minors": fractions(&found.leading_minors),
            "strongly_nonsingular": found.is_strongly_nonsingular(),
            "depends_on_reading": self.depends_on_reading(),
            "first_zero_minor": found.first_zero_minor(),
            "rank": found.rank,
            "lu": found.lu,
            "growth": found.growth.as_ref().map(BigRational::to_string),
            "row_order": order,
            "class": self.class.as_ref().map(class),
            "readings": self.verdicts.iter().map(verdict).collect::<Vec<_>>(),
            "notes": self.reading.notes,
        });
        if let Some(factors) = &found.factors {
            report["l"] = table(&factors.lower).into();
            report["u"] = table(&factors.upper).into();
        }
        report
    }
}

fn verdict(verdict: &Verdict) -> Value {
    json!({
        "floats": verdict.floats.name(),
        "strongly_nonsingular": verdict.is_strongly_nonsingular(),
        "first_zero_minor": verdict.first_zero_minor,
        "leading_minors": fractions(&verdict.leading_minors),
    })
}

fn class(summary: &ClassSummary) -> Value {
    let class = &summary.class;
    json!({
        "canonical": class.canonical.to_string(),
        "automorphisms": class.automorphisms.order().to_string(),
        "members": class.members.to_string(),
        "count": class.count.map(|count| count.to_string()),
        "share": class.share().map(|share| share.to_string()),
        "permanent": class.permanent().to_string(),
        "name": class.name(),
        "backend": summary.backend,
    })
}

fn table(matrix: &RationalMatrix) -> Vec<Vec<String>> {
    matrix.rows().map(fractions).collect()
}
