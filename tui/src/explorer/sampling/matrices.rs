//! Strongly non-singular matrices that were drawn at random, one at a time.

use super::experiment::Experiment;
use crate::explorer::job::Job;
use crate::explorer::screen::{Shared, ShownMatrix};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Numbers, Prose, columns};
use anyhow::{Context, anyhow, bail};
use pivotless::Monitor;
use pivotless::elimination::RationalMatrix;
use pivotless::number::grouped;
use pivotless::probability::{GrowthEntries, SampleRequest, SampledMatrix};
use pivotless::simd::Isa;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use std::sync::Arc;
use std::time::Duration;

/// Matrices that would take longer to draw are refused.
const MAX_TIME: Duration = Duration::from_secs(60);

pub struct Matrices {
    pub drawn: Job<Experiment, Arc<Vec<SampledMatrix>>>,
    /// The index of the matrix that is shown.
    pub index: usize,
    /// Prepares the matrix with an index for the screen.
    pub chosen: Job<(Experiment, usize), Chosen>,
}

pub struct Chosen {
    numbers: Numbers,
    /// The whole matrix, or the reason why no other screen takes it.
    whole: Result<Arc<RationalMatrix>, String>,
}

impl Matrices {
    /// All the matrices are held in memory, so the page draws at most this many.
    pub const MAX_COUNT: u64 = 100;

    pub fn new() -> Self {
        Self {
            drawn: Job::parallel("Sampling"),
            index: 0,
            chosen: Job::serial("Printing the matrix"),
        }
    }

    pub fn update(&mut self, wanted: Experiment, shared: &Shared) {
        let settings = &shared.job_settings;
        let isa = shared.context.isa;
        self.index = self.index.min(wanted.samples as usize - 1);
        self.drawn
            .want(settings, wanted.clone(), move |wanted, feed| run(wanted, isa, &feed.monitor));
        let Some(drawn) = self.drawn.current().cloned() else { return self.chosen.clear() };
        self.chosen.want(settings, (wanted, self.index), move |(_, index), _| {
            let matrix = &drawn[index];
            let whole = matrix.to_rational().map(Arc::new).map_err(|why| why.to_string());
            Ok(Chosen { numbers: Numbers::of(matrix.n(), |i, j| &matrix[(i, j)]), whole })
        });
    }

    /// The matrix on the screen, which for a moment may be the one before a step.
    pub fn shown(&self) -> anyhow::Result<ShownMatrix> {
        let ((wanted, index), chosen) = self.chosen.latest().context("No matrix is drawn yet.")?;
        let Experiment { entries, seed, .. } = wanted;
        Ok(ShownMatrix {
            matrix: chosen.whole.clone().map_err(|why| anyhow!(why))?,
            description: format!("matrix {} of {entries}, seed {seed}", index + 1),
        })
    }
}

fn run(wanted: Experiment, isa: Isa, monitor: &Monitor) -> anyhow::Result<Arc<Vec<SampledMatrix>>> {
    let GrowthEntries::Discrete(law) = wanted.entries else {
        bail!("Only exact entries are drawn here. d takes a discrete distribution.");
    };
    let mut request = SampleRequest::new(law, wanted.n, wanted.samples);
    request.seed = wanted.seed;
    request.isa = Some(isa);
    request.max_time = MAX_TIME;
    Ok(Arc::new(request.run(monitor)?))
}

pub fn draw(canvas: &mut Canvas, area: Rect, wanted: &Experiment, matrices: &Matrices) {
    let Experiment { entries, n, seed, samples } = wanted;
    let [left, right] = columns(area, [Fill(1), Length(28)]);
    let mut prose = Prose::default();
    prose.fact("entries", entries).fact("size", format!("{n}×{n}")).fact("seed", seed).gap();
    let method = "The entries are drawn independently, and a matrix is kept only if no leading minor is zero.";
    prose
        .say(method, theme::MUTED)
        .gap()
        .say("I shows its minors, its growth, L and U.", theme::MUTED);
    let inner = canvas.panel(right, "How it was drawn");
    canvas.prose(inner, &prose);

    let Some(((_, index), chosen)) = matrices.chosen.latest() else {
        let inner = canvas.panel(left, "Matrices");
        return canvas.absence(inner, matrices.drawn.error(), "Drawing…");
    };
    let inner = canvas.panel(left, &format!("Matrix {} of {}", index + 1, grouped(samples)));
    canvas.numbers(inner, &chosen.numbers);
}
