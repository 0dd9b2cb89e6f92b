//! The figures.

use crate::call::Call;
use crate::number::Number;
use crate::probability::chance_of_a_one;
use pivotless::report::figures::{Figure, FigureKind, FigureRequest};
use pyo3::prelude::*;

/// The fields of a Python `Figure`.
#[derive(IntoPyObject)]
pub struct FigureFields {
    svg: String,
    tex: String,
    csv: String,
    findings: Vec<String>,
    notes: Vec<String>,
}

/// How a figure is drawn.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FigureStyle {
    title: bool,
    log: bool,
    floor: Option<Number>,
}

/// Computes and draws a figure. What is not given keeps the figure's own default.
#[pyfunction]
pub fn plot(
    call: Call<'_>,
    kind: String,
    sizes: Option<Vec<usize>>,
    samples: Option<u64>,
    seed: u64,
    style: FigureStyle,
) -> PyResult<FigureFields> {
    call.run(move |monitor| {
        let mut request = FigureRequest::new(kind.parse()?);
        match (request.kind, sizes) {
            (_, None) => {}
            (FigureKind::Exact, Some(sizes)) => request.exact_sizes = sizes,
            (_, Some(sizes)) => request.sizes = sizes,
        }
        request.titles = style.title;
        request.logarithmic = style.log;
        request.floor = style.floor.map(chance_of_a_one).transpose()?;
        request.samples = samples.unwrap_or(request.samples);
        request.seed = seed;
        let Figure { svg, tex, data, findings, notes, .. } = request.draw(monitor)?;
        Ok(FigureFields { svg, tex, csv: data.csv(), findings, notes })
    })
}
