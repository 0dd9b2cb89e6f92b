//! The figures.

use crate::call::Call;
use pivotless::report::figures::FigureRequest;
use pyo3::prelude::*;

/// The fields of a Python `Figure`.
#[derive(IntoPyObject)]
pub struct FigureFields {
    svg: String,
    csv: String,
    findings: Vec<String>,
    notes: Vec<String>,
}

/// Computes and draws a figure. What is not given keeps the figure's own default.
#[pyfunction]
pub fn plot(
    call: Call<'_>,
    kind: String,
    sizes: Option<Vec<usize>>,
    samples: Option<u64>,
    seed: u64,
) -> PyResult<FigureFields> {
    call.run(move |monitor| {
        let mut request = FigureRequest::new(kind.parse()?);
        request.sizes = sizes.unwrap_or(request.sizes);
        request.samples = samples.unwrap_or(request.samples);
        request.seed = seed;
        let figure = request.draw(monitor)?;
        let csv = figure.data.csv();
        Ok(FigureFields { svg: figure.svg, csv, findings: figure.findings, notes: figure.notes })
    })
}
