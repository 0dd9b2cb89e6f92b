//! The ratio of Theorem 1.3 on `geometric:K`, against K.

use super::experiment::Experiment;
use crate::explorer::job::{Feed, Job};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Column, Mark, Scale, Series, columns};
use pivotless::number::grouped;
use pivotless::probability::{Estimate, RATIO_LIMIT};
use pivotless::report::probability::{RatioExperiment, RatioPoint};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

/// The fewest samples at each K between two frames.
const MIN_ROUND: u64 = 1000;

/// The most samples at each K between two frames.
const MAX_ROUND: u64 = 200_000;

/// The experiment so far.
#[derive(Clone)]
pub struct Ratios {
    /// The samples at each K.
    samples: u64,
    points: Vec<RatioPoint>,
}

/// Goes round all K, so that the whole curve sharpens at once.
pub fn run(wanted: &Experiment, isa: Isa, feed: &Feed<Ratios>) -> anyhow::Result<Ratios> {
    let mut experiment =
        RatioExperiment::new(wanted.n, wanted.samples, wanted.seed, isa, &feed.monitor)?;
    loop {
        experiment.draw(experiment.drawn().clamp(MIN_ROUND, MAX_ROUND), &feed.monitor)?;
        let found = Ratios { samples: experiment.drawn(), points: experiment.points() };
        if found.samples == wanted.samples {
            return Ok(found);
        }
        feed.show(found);
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, wanted: &Experiment, job: &Job<Experiment, Ratios>) {
    let n = wanted.n;
    let found = job.current();
    let [left, right] = columns(area, [Fill(1), Length(28)]);
    let left = canvas.panel(left, &format!("{n}×{n}, uniform on 0, 1, 2, 4, … 2^K, against K"));
    let right = canvas
        .panel(right, &format!("{} at each K", grouped(found.map_or(0, |found| found.samples))));
    let Some(Ratios { points: ratios, .. }) = found else {
        return canvas.absence(left, job.error(), "Drawing…");
    };
    let x = Scale::over([-0.05, 2.35]).logarithmic(true);
    let points = |of: fn(&Estimate) -> f64| {
        ratios.iter().map(move |point| (f64::from(point.exponent).log10(), of(&point.ratio)))
    };
    let series = vec![
        Series::new("", (Mark::Line, theme::MUTED), points(|ratio| ratio.low)),
        Series::new("95% interval", (Mark::Line, theme::MUTED), points(|ratio| ratio.high)),
        Series::new(
            "5/3",
            (Mark::Dashed, theme::REFERENCE),
            [x.low, x.high].map(|x| (x, RATIO_LIMIT)),
        ),
        Series::new("ratio", (Mark::Dots('●'), theme::SAMPLED), points(|ratio| ratio.value)),
    ];
    canvas.chart(left, &Chart::fitted(x, series));
    canvas.table(
        right,
        &["K", "ratio", "low", "high"].map(Column::number),
        (ratios.len(), None),
        |row| {
            let Estimate { value, low, high } = ratios[row].ratio;
            [ratios[row].exponent.to_string()]
                .into_iter()
                .chain([value, low, high].map(|x| format!("{x:.3}")))
                .collect()
        },
    );
}
