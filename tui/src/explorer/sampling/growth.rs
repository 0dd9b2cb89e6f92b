//! The growth factor against n, beside the proved and the conjectured exponent.

use super::Experiment;
use crate::explorer::job::{Feed, Job};
use crate::explorer::theme;
use crate::explorer::widgets::{
    Canvas, Chart, Column, Mark, Prose, Scale, Series, columns, significant,
};
use crate::output::grouped;
use pivotless::probability::{
    CONJECTURED_EXPONENT, Estimate, Growth, GrowthOptions, PROVED_EXPONENT, fit_exponent, growth,
};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

/// As `growth --factored` has it.
const MOST_DRAWN: u64 = 10_000_000;

#[derive(Clone, Default)]
pub struct Sizes {
    found: Vec<Growth>,
    exponent: Option<Estimate>,
}

/// Three octaves up to `largest`, in half steps.
pub fn sizes(largest: usize) -> Vec<usize> {
    let size = |step| ((largest as f64 * (f64::from(step) / 2.0).exp2()).round() as usize).max(2);
    let mut sizes: Vec<_> = (-6..=0).map(size).collect();
    sizes.dedup();
    sizes
}

pub fn run(wanted: &Experiment, isa: Isa, feed: &Feed<Sizes>) -> anyhow::Result<Sizes> {
    let (mut options, mut sampled) = (GrowthOptions::new(MOST_DRAWN, isa), Sizes::default());
    (options.factored, options.seed) = (Some(wanted.samples), wanted.seed);
    for n in sizes(wanted.n) {
        sampled.found.push(growth(&wanted.entries, n, &options, &feed.monitor)?);
        sampled.exponent = fit_exponent(&sampled.found);
        feed.show(sampled.clone());
    }
    Ok(sampled)
}

pub fn draw(canvas: &mut Canvas, area: Rect, wanted: &Experiment, job: &Job<Experiment, Sizes>) {
    let [left, right] = columns(area, [Fill(1), Length(28)]);
    let left = canvas.panel(left, &format!("Growth of {}, against n", wanted.entries));
    let right = canvas.panel(right, "Exponent");
    let Some(Sizes { found, exponent }) = job.current() else {
        return canvas.absence(left, job.error(), "Drawing…");
    };
    canvas.chart(left, &chart(found, wanted.n));

    let mut prose = match exponent {
        Some(Estimate { value, low, high }) => {
            Prose::of(format!("{value:.2} ({low:.2} to {high:.2})"), theme::STRONG)
        }
        None => Prose::of("too few samples", theme::MUTED),
    };
    prose.say("3/2 is conjectured, and 5/2 is proved.", theme::MUTED);
    if let Some(error) = job.error() {
        prose.say(error, theme::BAD);
    }
    let rest = canvas.prose(right, prose.gap());
    canvas.table(
        rest,
        &["n", "samples", "median"].map(Column::number),
        (found.len(), None),
        |row| {
            let median = found[row].log10_quantile(0.5).map(|log| match log {
                ..300.0 => significant(10f64.powf(log), 3),
                _ => format!("1e{log:.0}"),
            });
            vec![
                grouped(found[row].size()),
                grouped(found[row].factored()),
                median.unwrap_or_default(),
            ]
        },
    );
}

fn chart(found: &[Growth], largest: usize) -> Chart {
    let log = |n: usize| (n as f64).log10();
    let x = Scale::over([log(sizes(largest)[0]) - 0.02, log(largest) + 0.02]).logarithmic(true);
    let points = |share| {
        found.iter().filter_map(move |at| Some((log(at.size()), at.log10_quantile(share)?)))
    };
    let slope = |exponent: f64| {
        points(0.5)
            .take(1)
            .flat_map(move |(x0, y0)| [(x0, y0), (x.high, y0 + exponent * (x.high - x0))])
    };
    let series = vec![
        Series::new("n^5/2", (Mark::Dashed, theme::DATA), slope(PROVED_EXPONENT)),
        Series::new("n^3/2", (Mark::Dashed, theme::REFERENCE), slope(CONJECTURED_EXPONENT)),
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
