//! The growth factor against n, and below it the slope of its median between neighbouring sizes.

use super::chart::{Axis, Chart, Series, Style, extent};
use super::figure::Content;
use super::label::Label;
use crate::probability::{CONJECTURED_EXPONENT, Estimate, Growth, PROVED_EXPONENT};
use crate::report::Table;
use crate::report::probability::{GrowthReport, GrowthRequest};
use crate::{Error, Monitor, Result};

/// The bars of different distributions are set apart by so much, in decades.
const SPACING: f64 = 0.015;

/// The label of the conjectured line, in both panels.
const CONJECTURE: &str = "slope $3/2$, conjectured for large $n$";

pub(super) fn compute(requests: &[GrowthRequest], monitor: &Monitor) -> Result<Content> {
    let steps = requests.iter().map(GrowthRequest::steps).collect::<Result<Vec<_>>>()?;
    monitor.begin(steps.into_iter().fold(0, u64::saturating_add));
    let run = |request: &GrowthRequest| request.run_within_stage(monitor, |_| ());
    let reports = requests.iter().map(run).collect::<Result<Vec<_>>>()?;
    let quartiles = quartile_chart(&reports)?;
    let slopes = slope_chart(&reports, quartiles.x.clone());
    let charts: Vec<_> = [quartiles].into_iter().chain(slopes).collect();
    Ok(Content {
        findings: reports.iter().map(finding).collect(),
        notes: reports.iter().flat_map(GrowthReport::notes).collect(),
        ..Content::new(charts, data(&reports))
    })
}

/// The name of the distribution, cut short if it is long.
fn label(report: &GrowthReport) -> String {
    format!("{:.40}", report.entries)
}

/// Names that are cut short could be equal, so they get the place of the distribution in the list.
fn series_label(report: &GrowthReport, index: usize) -> Label {
    let mut name = label(report);
    if name != report.entries.to_string() {
        name += &format!("… (distribution {})", index + 1);
    }
    Label::Plain(name)
}

fn finding(report: &GrowthReport) -> String {
    let print = |Estimate { value, low, high }| format!("{value:.2} ({low:.2} to {high:.2})");
    let Some(overall) = report.exponent.map(print) else { return label(report) };
    let last = report
        .neighbours()
        .last()
        .map(|([from, to], slope)| format!(", and {} from n = {from} to {to}", print(slope)));
    format!(
        "{}: the median has slope {overall} over all sizes{}; the intervals cover sampling error only",
        label(report),
        last.unwrap_or_default()
    )
}

/// How far the dots of one of `count` distributions are moved sideways.
fn shift(index: usize, count: usize) -> f64 {
    SPACING * (index as f64 - (count - 1) as f64 / 2.0)
}

fn log_size(found: &Growth) -> f64 {
    (found.size() as f64).log10()
}

fn quartile_chart(reports: &[GrowthReport]) -> Result<Chart> {
    let mut series = Vec::new();
    for (index, report) in reports.iter().enumerate() {
        let shift = shift(index, reports.len());
        let quartiles = |found: &Growth| {
            let [median, low, high] = [0.5, 0.25, 0.75].map(|share| found.log10_quantile(share));
            Some((log_size(found) + shift, [median?, low?, high?]))
        };
        series.push(Series::with_bars(
            series_label(report, index),
            report.sizes.iter().filter_map(quartiles),
        ));
    }
    let Some(&(x0, y0)) = series.iter().find_map(|series| series.points.first()) else {
        return Err(Error::Unavailable(
            "no sample has an LU factorization, so there is nothing to draw".into(),
        ));
    };
    let sizes = &reports[0].sizes;
    let first = log_size(&sizes[0]);
    let last = log_size(&sizes[sizes.len() - 1]);
    // The power in the theorem has no constant. The conjecture is about the slope alone, so its line may start anywhere.
    let power = [first - 0.1, last + 0.1].map(|x| (x, PROVED_EXPONENT * x));
    let conjectured = [(x0, y0), (last, y0 + CONJECTURED_EXPONENT * (last - x0))];
    series.extend([
        Series::new(
            Label::new(
                "$n^{5/2}$, for scale: Theorem 1.1 bounds some share of matrices, not the median",
            ),
            Style::Guide(3),
            power,
        ),
        Series::new(Label::new(CONJECTURE), Style::Guide(10), conjectured),
    ]);
    let top = 1.03 * extent(&series).end + 0.1;
    Ok(Chart {
        title: Label::new("Growth without pivoting, among the matrices with an $LU$ factorization"),
        x: Axis { label: "$n$", range: first - 0.15..last + 0.15, logarithmic: true },
        y: Axis {
            label: "growth factor: median and quartiles",
            range: 0.0..top,
            logarithmic: true,
        },
        series,
    })
}

/// Each slope stands midway between its two sizes. `None` if there is no slope.
fn slope_chart(reports: &[GrowthReport], x: Axis) -> Option<Chart> {
    let mut series = Vec::new();
    for (index, report) in reports.iter().enumerate() {
        let dot = |([from, to], slope): ([usize; 2], Estimate)| {
            let middle = ((from * to) as f64).log10() / 2.0;
            (middle + shift(index, reports.len()), [slope.value, slope.low, slope.high])
        };
        series.push(Series::with_bars(series_label(report, index), report.neighbours().map(dot)));
    }
    if series.iter().all(|series| series.points.is_empty()) {
        return None;
    }
    let conjectured = [x.range.start, x.range.end].map(|x| (x, CONJECTURED_EXPONENT));
    series.push(Series::new(Label::new(CONJECTURE), Style::Guide(10), conjectured));
    let heights = extent(&series);
    Some(Chart {
        title: Label::new(
            "The 95% bars cover sampling error, not the change of slope at larger $n$",
        ),
        x,
        y: Axis {
            label: "slope of the median between neighbouring sizes",
            range: heights.start - 0.1..heights.end + 0.1,
            logarithmic: false,
        },
        series,
    })
}

/// The tables of all distributions, one below another, with the distribution in a first column.
fn data(reports: &[GrowthReport]) -> Table {
    let tables: Vec<_> = reports.iter().map(|report| report.table(6)).collect();
    let columns = tables.iter().take(1).flat_map(Table::header).map(String::as_str);
    let header: Vec<_> = ["dist"].into_iter().chain(columns).collect();
    let rows = reports.iter().zip(&tables).flat_map(|(report, table)| {
        table.rows().iter().map(|row| [&[report.entries.to_string()], &row[..]].concat())
    });
    Table::new(&header, rows)
}
