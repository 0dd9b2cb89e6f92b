//! The growth factor against n, beside the proved ceiling and the conjectured slope.

use super::chart::{Axis, Chart, Series, Style, extent};
use super::figure::Figure;
use crate::probability::{CONJECTURED_EXPONENT, Growth, PROVED_EXPONENT};
use crate::report::Table;
use crate::report::probability::{GrowthReport, GrowthRequest};
use crate::{Error, Monitor, Result};
use plotters::chart::SeriesLabelPosition;

/// The bars of different laws are set apart by so much, in decades.
const SPACING: f64 = 0.015;

pub(super) fn draw(requests: &[GrowthRequest], monitor: &Monitor) -> Result<Figure> {
    let steps = requests.iter().map(GrowthRequest::steps).collect::<Result<Vec<_>>>()?;
    monitor.begin(steps.into_iter().fold(0, u64::saturating_add));
    let run = |request: &GrowthRequest| request.run_within_stage(monitor, |_| ());
    let reports = requests.iter().map(run).collect::<Result<Vec<_>>>()?;
    Ok(Figure {
        findings: reports.iter().map(label).collect(),
        notes: reports.iter().flat_map(GrowthReport::notes).collect(),
        ..Figure::new(&[chart(&reports)?], data(&reports))?
    })
}

fn label(report: &GrowthReport) -> String {
    let fit = report
        .exponent
        .map(|fit| format!(", exponent {:.2} ({:.2} to {:.2})", fit.value, fit.low, fit.high));
    format!("{:.40}{}", report.entries, fit.unwrap_or_default())
}

fn log_size(found: &Growth) -> f64 {
    (found.size() as f64).log10()
}

fn chart(reports: &[GrowthReport]) -> Result<Chart> {
    let mut series = Vec::new();
    for (index, report) in reports.iter().enumerate() {
        let shift = SPACING * (index as f64 - (reports.len() - 1) as f64 / 2.0);
        let quartiles = |found: &Growth| {
            let [median, low, high] = [0.5, 0.25, 0.75].map(|share| found.log10_quantile(share));
            Some((log_size(found) + shift, [median?, low?, high?]))
        };
        series.push(Series::with_bars(label(report), report.sizes.iter().filter_map(quartiles)));
    }
    let Some(&(x0, y0)) = series.iter().find_map(|series| series.points.first()) else {
        return Err(Error::Unavailable(
            "no sample has an LU factorization, so there is nothing to draw".into(),
        ));
    };
    let sizes = &reports[0].sizes;
    let first = log_size(&sizes[0]);
    let last = log_size(&sizes[sizes.len() - 1]);
    // The theorem bounds the growth itself, with no constant, and says nothing of the slope between two sizes. The
    // conjecture is about the slope alone, so its line may start anywhere.
    let ceiling = [first - 0.1, last + 0.1].map(|x| (x, PROVED_EXPONENT * x));
    let conjectured = [(x0, y0), (last, y0 + CONJECTURED_EXPONENT * (last - x0))];
    series.extend([
        Series::new(
            "n^(5/2): by Theorem 1.1, a constant share stays below n^(5/2 + δ)",
            Style::Guide(3),
            ceiling,
        ),
        Series::new("slope 3/2, conjectured", Style::Guide(10), conjectured),
    ]);
    // The space above the ceiling holds the legend.
    let top = 1.2 * extent(&series).end + 0.3;
    Ok(Chart {
        title: "Growth without pivoting, among the matrices with an LU factorization".into(),
        x: Axis { label: "n", range: first - 0.15..last + 0.15, logarithmic: true },
        y: Axis {
            label: "growth factor: median and quartiles",
            range: 0.0..top,
            logarithmic: true,
        },
        legend: SeriesLabelPosition::UpperLeft,
        series,
    })
}

/// The tables of all laws, one below another, with the law in a first column.
fn data(reports: &[GrowthReport]) -> Table {
    let tables: Vec<_> = reports.iter().map(|report| report.table(6)).collect();
    let columns = tables.iter().take(1).flat_map(Table::header).map(String::as_str);
    let header: Vec<_> = ["dist"].into_iter().chain(columns).collect();
    let rows = reports.iter().zip(&tables).flat_map(|(report, table)| {
        table.rows().iter().map(|row| [&[report.entries.to_string()], &row[..]].concat())
    });
    Table::new(&header, rows)
}
