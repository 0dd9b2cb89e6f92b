//! Canonical forms, audits and crosschecks as JSON. Counts are strings.

use crate::Result;
use crate::canon::{Canonical, Canonicalizer, ClassName};
use crate::enumerate::classes::{AgreedCounts, Crosscheck, Speed, Verification};
use crate::matrix::BitMatrix;
use itertools::izip;
use serde_json::{Value, json};

/// An object for each of `matrices`: the answer of `backend` for it, and the name of its class.
pub fn canonical_json(matrices: &[BitMatrix], backend: &dyn Canonicalizer) -> Result<Vec<Value>> {
    let answers = backend.canonical_all(matrices)?;
    let forms: Vec<_> = answers.iter().map(Canonical::form).collect();
    let all = izip!(matrices, &answers, ClassName::of_forms(&forms, backend));
    Ok(all.map(|(matrix, answer, name)| answer_json(matrix, answer, name)).collect())
}

fn answer_json(matrix: &BitMatrix, answer: &Canonical, name: ClassName) -> Value {
    let labelling = answer.labelling();
    json!({
        "matrix": matrix,
        "canonical": answer.form(),
        "automorphisms": answer.group_order().to_string(),
        "transposed": labelling.transposes(),
        "rows": labelling.rows(),
        "columns": labelling.columns(),
        "name": name,
    })
}

/// The verdict on a class list.
pub fn audit_json(audit: &Verification) -> Value {
    let fault = audit.fault.as_ref();
    json!({
        "valid": fault.is_none(),
        "n": audit.n,
        "classes": audit.classes.to_string(),
        "total": audit.total.to_string(),
        "record": fault.and_then(|fault| fault.record),
        "reason": fault.map(|fault| &fault.reason),
    })
}

/// The outcome of a crosscheck that was run up to size `n` with `seed`.
pub fn crosscheck_json(report: &Crosscheck, n: usize, seed: u64) -> Value {
    let speed = |speed: &Speed| {
        json!({
            "name": speed.name,
            "version": speed.version,
            "classes": speed.classes.to_string(),
            "matrices": speed.matrices.to_string(),
            "seconds": speed.time.as_secs_f64(),
            "matrices_per_second": speed.rate().round(),
        })
    };
    let counts = |counts: &AgreedCounts| {
        json!({
            "n": counts.n,
            "total": counts.strongly_nonsingular.to_string(),
            "invertible": counts.invertible.to_string(),
        })
    };
    json!({
        "agree": report.agree(),
        "n": n,
        "seed": seed.to_string(),
        "backends": report.speeds.iter().map(speed).collect::<Vec<_>>(),
        "passed": report.passed,
        "caveat": report.caveat(),
        "disagreement": report.disagreement,
        "counts": report.counts.iter().map(counts).collect::<Vec<_>>(),
    })
}
