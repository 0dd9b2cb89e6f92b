//! Exact elimination of a user's own matrix.

use crate::call::Call;
use crate::matrix::Rationals;
use crate::number::Exact;
use crate::reading::{Settings, Source};
use pivotless::elimination::{Detail, LuExistence};
use pivotless::report::inspection::Report;
use pivotless::simd::Isa;
use pivotless::{Error, Monitor};
use pyo3::prelude::*;
use rayon::prelude::*;

/// The fields of a Python `Inspection`.
#[derive(IntoPyObject)]
pub struct InspectionFields {
    matrix: Rationals,
    leading_minors: Vec<Exact>,
    strongly_nonsingular: bool,
    first_zero_minor: Option<usize>,
    rank: usize,
    lu: &'static str,
    growth: Option<Exact>,
    lower: Option<Rationals>,
    upper: Option<Rationals>,
    row_order: Option<Vec<usize>>,
    depends_on_reading: bool,
    /// The verdict under each fair reading of the floats, in words, if they differ.
    readings: Vec<String>,
    verdict: String,
    notes: Vec<String>,
}

impl From<Report> for InspectionFields {
    fn from(report: Report) -> Self {
        let verdict = report.verdict();
        let depends_on_reading = report.depends_on_reading();
        let found = report.inspection;
        let strongly_nonsingular = found.is_strongly_nonsingular();
        let first_zero_minor = found.first_zero_minor();
        let (lower, upper) = found.factors.map(|factors| (factors.lower, factors.upper)).unzip();
        Self {
            matrix: Rationals(report.reading.matrix),
            leading_minors: found.leading_minors.into_iter().map(Exact).collect(),
            strongly_nonsingular,
            first_zero_minor,
            rank: found.rank,
            lu: match found.lu {
                LuExistence::Unique => "unique",
                LuExistence::Many => "many",
                LuExistence::None => "none",
            },
            growth: found.growth.map(Exact),
            lower: lower.map(Rationals),
            upper: upper.map(Rationals),
            row_order: found.row_order,
            depends_on_reading,
            readings: report.verdicts.iter().map(ToString::to_string).collect(),
            verdict,
            notes: report.reading.notes,
        }
    }
}

/// Reads each matrix, and eliminates it.
#[pyfunction]
pub fn inspect(
    call: Call<'_>,
    sources: Vec<Source>,
    settings: Settings,
    factors: bool,
    minors_only: bool,
) -> PyResult<Vec<InspectionFields>> {
    let detail = match (factors, minors_only) {
        (true, _) => Detail::Factors,
        (false, true) => Detail::Minors,
        (false, false) => Detail::Growth,
    };
    call.run(move |monitor| {
        let (reader, isa) = (settings.reader()?, Isa::from_env()?);
        let inspect = |source: Source, monitor: &Monitor| {
            Ok(Report::new(source.read(&reader)?, detail, isa, monitor)?.into())
        };
        if sources.len() == 1 {
            return sources.into_iter().map(|source| inspect(source, monitor)).collect();
        }
        monitor.begin(sources.len() as u64);
        let inspect_part = |(index, source)| {
            monitor.run_part(1, |part| inspect(source, part)).map_err(|error| match error {
                Error::Input(cause) => {
                    Error::Input(format!("matrix {index} of the stack: {cause}"))
                }
                _ => error,
            })
        };
        sources.into_par_iter().enumerate().map(inspect_part).collect()
    })
}
