//! The ratio of Theorem 1.3 on `geometric:K`, against K.

use super::Experiment;
use crate::explorer::job::{Feed, Job};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Chart, Column, Mark, Scale, Series, columns};
use crate::output::grouped;
use pivotless::probability::{
    Distribution, Estimate, Property, RATIO_LIMIT, Sampler, Tally, failure_ratio,
};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

pub const EXPONENTS: [usize; 12] = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128];

/// The most samples at each K between two frames.
const MAX_ROUND: u64 = 200_000;

#[derive(Clone, Default)]
pub struct Ratios {
    /// At each K.
    pub samples: u64,
    ratios: Vec<Estimate>,
}

/// Goes round all K, so that the whole curve sharpens at once.
pub fn run(wanted: &Experiment, isa: Isa, feed: &Feed<Ratios>) -> anyhow::Result<Ratios> {
    let mut laws = Vec::new();
    for k in EXPONENTS {
        let law = Distribution::geometric(k as u32)?;
        let sampler =
            Sampler::new(&law, wanted.n, Property::StronglyNonsingular, wanted.seed, isa)?;
        laws.push((law, sampler, Tally::default()));
    }
    feed.monitor.begin(wanted.samples * EXPONENTS.len() as u64);
    let mut found = Ratios::default();
    while found.samples < wanted.samples {
        let start = found.samples;
        let end = wanted.samples.min(start + start.clamp(1000, MAX_ROUND));
        found = Ratios { samples: end, ratios: Vec::new() };
        for (law, sampler, tally) in &mut laws {
            tally.merge(&sampler.run(start..end, &feed.monitor.part())?);
            found.ratios.push(failure_ratio(law, tally.estimate()));
            feed.monitor.advance(end - start)?;
        }
        feed.show(found.clone());
    }
    Ok(found)
}

pub fn draw(canvas: &mut Canvas, area: Rect, wanted: &Experiment, job: &Job<Experiment, Ratios>) {
    let (n, found) = (wanted.n, job.current());
    let [left, right] = columns(area, [Fill(1), Length(28)]);
    let left = canvas.panel(left, &format!("{n}×{n}, uniform on 0, 1, 2, 4, … 2^K, against K"));
    let right = canvas
        .panel(right, &format!("{} at each K", grouped(found.map_or(0, |found| found.samples))));
    let Some(Ratios { ratios, .. }) = found else {
        return canvas.absence(left, job.error(), "Drawing…");
    };
    let x = Scale::over([-0.05, 2.15]).logarithmic(true);
    let points = |of: fn(&Estimate) -> f64| {
        EXPONENTS.iter().map(|&k| (k as f64).log10()).zip(ratios.iter().map(of))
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
            let Estimate { value, low, high } = ratios[row];
            [EXPONENTS[row].to_string()]
                .into_iter()
                .chain([value, low, high].map(|x| format!("{x:.3}")))
                .collect()
        },
    );
}
