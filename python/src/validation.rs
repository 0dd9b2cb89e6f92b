//! The audit of a list of classes, and backends against each other.

use crate::backends::Backend;
use crate::call::Call;
use crate::matrix::Bits;
use crate::statistics::equivalence;
use pivotless::enumerate::classes::{Crosscheck, Verifier};
use pivotless::simd::Isa;
use pivotless::{BigUint, Error};
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::fs::File;
use std::path::PathBuf;

/// The fields of a Python `Verification`.
#[derive(IntoPyObject)]
pub struct VerificationFields {
    valid: bool,
    n: Option<usize>,
    classes: u64,
    total: u128,
    fault: Option<String>,
    record: Option<u64>,
    skipped_lines: Vec<usize>,
}

/// Audits the list in a file.
#[pyfunction]
pub fn verify(
    call: Call<'_>,
    path: PathBuf,
    transpose: bool,
    backend: Backend,
) -> PyResult<VerificationFields> {
    call.run(move |monitor| {
        let file = File::open(&path).map_err(Error::io(&path))?;
        let verifier = Verifier::new(&*backend.0, equivalence(transpose), Isa::from_env()?);
        let found = verifier.audit(file, &path, monitor)?;
        Ok(VerificationFields {
            valid: found.fault.is_none(),
            n: found.n,
            classes: found.classes,
            total: found.total,
            record: found.fault.as_ref().and_then(|fault| fault.record),
            fault: found.fault.map(|fault| fault.reason),
            skipped_lines: found.skipped_lines,
        })
    })
}

/// What a Python `Crosscheck` is made from.
#[derive(IntoPyObject)]
pub struct CrosscheckFields {
    agree: bool,
    seconds: Vec<(String, f64)>,
    passed: Vec<String>,
    counts: BTreeMap<usize, (BigUint, BigUint)>,
    disagreement: Option<String>,
    counterexample: Vec<Bits>,
}

/// Compares the backends, and the methods of counting.
#[pyfunction]
pub fn crosscheck(
    call: Call<'_>,
    n: usize,
    backends: Vec<Backend>,
    seed: u64,
) -> PyResult<CrosscheckFields> {
    call.run(move |monitor| {
        let backends: Vec<_> = backends.into_iter().map(|backend| backend.0).collect();
        let found = Crosscheck::run(n, &backends, seed, Isa::from_env()?, monitor)?;
        let agree = found.agree();
        let speeds = found.speeds.into_iter();
        let counts = found.counts.into_iter();
        let (disagreement, matrices) =
            found.disagreement.map(|fault| (fault.reason, fault.witness)).unzip();
        Ok(CrosscheckFields {
            agree,
            seconds: speeds.map(|speed| (speed.name, speed.time.as_secs_f64())).collect(),
            passed: found.passed,
            counts: counts.map(|of| (of.n, (of.strongly_nonsingular, of.invertible))).collect(),
            disagreement,
            counterexample: matrices.into_iter().flatten().map(Bits).collect(),
        })
    })
}
