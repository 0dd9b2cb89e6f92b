//! The growth factor against n, and the slope of its median between neighbouring sizes.

use super::experiment::Experiment;
use crate::explorer::job::{Feed, Job};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Column, Mark, Prose, Scale, Series, columns};
use pivotless::number::{grouped, power_of_ten};
use pivotless::probability::{CONJECTURED_EXPONENT, Estimate, Growth};
use pivotless::report::probability::{GrowthReport, GrowthRequest};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

pub fn run(
    wanted: &Experiment,
    isa: Isa,
    feed: &Feed<GrowthReport>,
) -> anyhow::Result<GrowthReport> {
    let mut request =
        GrowthRequest::new(wanted.entries.clone(), GrowthRequest::sizes_up_to(wanted.n));
    request.factored = Some(wanted.samples);
    request.seed = wanted.seed;
    request.isa = Some(isa);
    Ok(request.run(&feed.monitor, |so_far| feed.show(so_far.clone()))?)
}

pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    wanted: &Experiment,
    job: &Job<Experiment, GrowthReport>,
) {
    // Only a wide screen has space for the column of samples.
    let table_width = if area.width < 100 { 38 } else { 50 };
    let [left, right] = columns(area, [Fill(1), Length(table_width)]);
    let left = canvas.panel(left, &format!("Growth of {}, against n", wanted.entries));
    let right = canvas.panel(right, "Slope of the median");
    let Some(GrowthReport { sizes: found, exponent, slopes, .. }) = job.current() else {
        return canvas.absence(left, job.error(), "Drawing…");
    };
    canvas.chart(left, &chart(found, wanted.n));

    let mut prose = match exponent {
        Some(Estimate { value, low, high }) => {
            Prose::of(format!("All sizes: {value:.2} ({low:.2} to {high:.2})"), theme::STRONG)
        }
        None => Prose::of("too few samples", theme::MUTED),
    };
    prose.say("Intervals cover sampling error, not the change of slope with n. So they cannot test the 3/2 that is conjectured for large n.", theme::MUTED);
    if let Some(error) = job.error() {
        prose.say(error, theme::BAD);
    }
    let rest = canvas.prose(right, prose.gap());
    let header = [
        Column::number("n"),
        Column::number("samples").optional(),
        Column::number("median"),
        Column::text("slope from above"),
    ];
    canvas.table(rest, &header, (found.len(), None), |row| {
        let median = found[row].log10_quantile(0.5).map(|log| power_of_ten(log, 3));
        let slope = slopes[row]
            .map(|Estimate { value, low, high }| format!("{value:.1} ({low:.1} to {high:.1})"));
        vec![
            grouped(found[row].size()),
            grouped(found[row].factored()),
            median.unwrap_or_default(),
            slope.unwrap_or_default(),
        ]
    });
}

fn chart(found: &[Growth], largest: usize) -> Chart {
    let log = |n: usize| (n as f64).log10();
    let x = Scale::over([log(GrowthRequest::sizes_up_to(largest)[0]) - 0.02, log(largest) + 0.02])
        .logarithmic(true);
    let points = |share| {
        found.iter().filter_map(move |at| Some((log(at.size()), at.log10_quantile(share)?)))
    };
    // The conjecture is about the slope alone, so its line may start anywhere.
    let from = |(x0, y0)| [(x0, y0), (x.high, y0 + CONJECTURED_EXPONENT * (x.high - x0))];
    let conjectured = points(0.5).take(1).flat_map(from);
    let series = vec![
        Series::new("slope 3/2", (Mark::Dashed, theme::REFERENCE), conjectured),
        Series::new(
            "quartiles",
            (Mark::Dots('·'), theme::SAMPLED),
            points(0.25).chain(points(0.75)),
        ),
        Series::new("median", (Mark::Dots('●'), theme::SAMPLED), points(0.5)),
    ];
    let chart = Chart::fitted(x, series);
    Chart { y: chart.y.logarithmic(true), ..chart }
}
