//! The estimate of one probability, as its samples come in.

use super::experiment::Experiment;
use super::state::Sampling;
use crate::explorer::job::Feed;
use crate::explorer::theme;
use crate::explorer::widgets::{
    Canvas, Chart, Column, Cursor, Mark, Prose, Scale, Series, columns, rows,
};
use anyhow::bail;
use pivotless::number::grouped;
use pivotless::probability::{Bound, Estimate, GrowthEntries, SampleTally};
use pivotless::report::probability::{Convergence, PrintedEstimate, SimulationRequest};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;
use std::time::{Duration, Instant};

/// The time between two frames, and about the longest batch.
const PACE: Duration = Duration::from_millis(200);

/// The chart spans this ratio of samples. Earlier intervals would dwarf the rest.
const SPAN: f64 = 1000.0;

/// The samples so far, with the cells of their table of steps.
pub struct Found {
    pub convergence: Convergence,
    pub survival: Vec<[String; 4]>,
}

impl From<Convergence> for Found {
    fn from(convergence: Convergence) -> Self {
        Self { survival: convergence.survival(), convergence }
    }
}

pub fn run(wanted: &Experiment, isa: Isa, feed: &Feed<Found>) -> anyhow::Result<Found> {
    let GrowthEntries::Discrete(law) = &wanted.entries else {
        bail!(
            "Such a matrix is strongly non-singular with probability 1. d takes a discrete distribution."
        );
    };
    let mut request = SimulationRequest::new(law.clone(), wanted.n);
    request.seed = wanted.seed;
    request.isa = Some(isa);
    let mut found = Convergence::new(&request, &feed.monitor)?;

    feed.monitor.begin(wanted.samples);
    let mut drawn = 0;
    let mut batch = 10;
    let mut shown = Instant::now();
    while drawn < wanted.samples {
        let start = Instant::now();
        let end = wanted.samples.min(drawn + batch);
        found.draw_until(end, &feed.monitor.part())?;
        feed.monitor.advance(end - drawn)?;
        drawn = end;
        // Batches grow with the samples, since the chart's scale is logarithmic, until one fills a frame's time.
        if start.elapsed() < PACE {
            batch = (drawn / 12).clamp(batch, 2 * batch);
        }
        if shown.elapsed() > PACE {
            feed.show(found.clone().into());
            shown = Instant::now();
        }
    }
    Ok(found.into())
}

pub fn draw(canvas: &mut Canvas, area: Rect, sampling: &Sampling) {
    let Experiment { entries, n, seed, samples } = sampling.experiment();
    let job = &sampling.estimate;
    let found = job.current().map(|found| &found.convergence);
    let prose = found.map(|found| figures(found, *samples));
    // A panel's border and margins take four columns and two rows.
    let height = prose.as_ref().map_or(0, |prose| prose.height(area.width - 4)).max(3) + 2;
    let [top, below] = rows(area, [Length(height), Fill(1)]);
    let inner = canvas.panel(top, &format!("{n}×{n} matrices of {entries}, seed {seed}"));
    match prose {
        Some(prose) => drop(canvas.prose(inner, &prose)),
        None => canvas.absence(inner, job.error(), "Drawing…"),
    }
    if let Some(cursor) = &sampling.step_cursor {
        let inner = canvas.panel(below, "The chance of surviving step k, having reached it");
        let steps = job.current().map_or(&[][..], |found| &found.survival);
        return survival(canvas, inner, steps, cursor);
    }
    let [left, right] = columns(below, [Fill(2), Fill(1)]);
    let left = canvas.panel(left, "Against the samples drawn");
    let right = canvas.panel(right, "First zero minor");
    if let Some(found) = found {
        canvas.chart(left, &convergence(found));
        failures(canvas, right, found.tally());
    }
}

fn figures(found: &Convergence, samples: u64) -> Prose {
    let mut prose = Prose::default();
    let Some((drawn, estimate)) = found.history().last() else { return prose };
    let PrintedEstimate { value, interval } = (*estimate).into();
    let [low, high] = interval.unwrap_or_default();
    let aim = if *drawn < samples {
        format!(", on the way to {}", grouped(samples))
    } else {
        String::new()
    };
    prose.styled_fact(
        "estimate",
        format!("{value}, with the 95% interval {low} to {high}"),
        theme::STRONG,
    );
    prose.fact("passed", format!("{} of {}{aim}", grouped(found.tally().hits()), grouped(drawn)));
    match found.bound() {
        Some(Bound { upper, exact: Some(_), .. }) => {
            prose.fact("exact", format!("{upper}, rounded up"))
        }
        Some(Bound { upper, base, .. }) => {
            prose.fact("proved", format!("at most {upper}, by Theorem 5.1 from base {base}"))
        }
        None => {
            prose.styled_fact("proved", "a bound is known only for Bernoulli entries", theme::MUTED)
        }
    };
    prose
}

fn convergence(found: &Convergence) -> Chart {
    let history = found.history();
    let last = 10f64.powf((found.tally().samples() as f64).log10().ceil()).max(100.0);
    let x = Scale::over([(last / SPAN).max(10.0).log10(), last.log10()]).logarithmic(true);
    let points = |of: fn(&Estimate) -> f64| {
        let all =
            history.iter().map(move |(drawn, estimate)| ((*drawn as f64).log10(), of(estimate)));
        all.filter(move |point| point.0 >= x.low)
    };
    let mut series = vec![
        Series::new("", (Mark::Line, theme::MUTED), points(|estimate| estimate.low)),
        Series::new("95% interval", (Mark::Line, theme::MUTED), points(|estimate| estimate.high)),
        Series::new("estimate", (Mark::Line, theme::SAMPLED), points(|estimate| estimate.value)),
    ];
    if let Some(Bound { upper, exact: Some(_), .. }) = found.bound() {
        let level = [x.low, x.high].map(|x| (x, upper.to_f64()));
        series.insert(0, Series::new("exact", (Mark::Dashed, theme::REFERENCE), level));
    }
    Chart::fitted(x, series)
}

fn survival(canvas: &mut Canvas, area: Rect, steps: &[[String; 4]], cursor: &Cursor) {
    let header = [
        Column::number("k"),
        Column::text("sampled"),
        Column::text("95% interval").optional(),
        Column::text("exact, from tables"),
    ];
    canvas.table(area, &header, (steps.len(), Some(cursor)), |row| {
        let [sampled, low, high, exact] = steps[row].clone();
        let interval = if low.is_empty() { low } else { format!("{low} to {high}") };
        vec![(row + 1).to_string(), sampled, interval, exact]
    });
}

/// A bar for each size of minor, with its fraction of all samples. The last row gathers the sizes that find no space.
fn failures(canvas: &mut Canvas, area: Rect, tally: &SampleTally) {
    let counts = tally.failures();
    let room = usize::from(area.height).max(1);
    let (own, rest) = counts.split_at(if counts.len() > room { room - 1 } else { counts.len() });
    let mut bars: Vec<_> = (1..).zip(own).map(|(k, &count)| (format!("{k}×{k}"), count)).collect();
    bars.extend((!rest.is_empty()).then(|| ("later".into(), rest.iter().sum())));
    let top = bars.iter().map(|bar| bar.1).max().unwrap_or(0).max(1);
    let width = f64::from(area.width.saturating_sub(13));
    for ((name, count), row) in bars.into_iter().zip(area.rows()) {
        let percent = 100.0 * count as f64 / tally.samples() as f64;
        let share =
            if count > 0 && percent < 0.05 { "<0.1".into() } else { format!("{percent:.1}") };
        let bar = "━".repeat((width * count as f64 / top as f64).round() as usize);
        let parts = [
            (format!("{name:>5}"), theme::MUTED),
            (format!("{share:>6}% "), theme::PLAIN),
            (bar, theme::DATA),
        ];
        canvas.line(row, parts.map(|(text, style)| Span::styled(text, style)).to_vec());
    }
}
