//! The pages of Sampling, each with its experiment and its work.

use super::estimate::Found;
use super::experiment::Experiment;
use super::matrices::Matrices;
use super::ratio::Ratios;
use crate::explorer::job::{Job, Work};
use crate::explorer::widgets::Cursor;
use pivotless::probability::{Distribution, GrowthEntries, Probability};
use pivotless::report::probability::{GrowthReport, RatioExperiment};

#[derive(Clone, Copy, PartialEq)]
pub enum Page {
    Estimate,
    Ratio,
    Growth,
    Matrices,
}

impl Page {
    pub const ALL: [Self; 4] = [Self::Estimate, Self::Ratio, Self::Growth, Self::Matrices];

    pub fn name(self) -> &'static str {
        ["Estimate", "The 5/3 ratio", "Growth", "Matrices"][self as usize]
    }
}

pub struct Sampling {
    pub(super) page: Page,
    /// One for each page.
    experiments: [Experiment; Page::ALL.len()],
    pub(super) estimate: Job<Experiment, Found>,
    /// The selected step, while the page of the estimate shows its table of steps.
    pub(super) step_cursor: Option<Cursor>,
    pub(super) ratio: Job<Experiment, Ratios>,
    pub(super) growth: Job<Experiment, GrowthReport>,
    pub(super) matrices: Matrices,
}

impl Sampling {
    pub fn new() -> Self {
        let entries = GrowthEntries::Discrete(Distribution::bernoulli(&Probability::half()));
        let experiment =
            |(n, samples)| Experiment { entries: entries.clone(), n, samples, seed: 0 };
        Self {
            page: Page::Estimate,
            experiments: [
                (30, 10_000_000),
                (RatioExperiment::DEFAULT_SIZE, 100_000),
                (256, 100),
                (12, Matrices::MAX_COUNT),
            ]
            .map(experiment),
            estimate: Job::parallel("Sampling"),
            step_cursor: None,
            ratio: Job::parallel("Sampling"),
            growth: Job::parallel("Sampling"),
            matrices: Matrices::new(),
        }
    }

    pub(super) fn experiment(&self) -> &Experiment {
        &self.experiments[self.page as usize]
    }

    pub(super) fn experiment_mut(&mut self) -> &mut Experiment {
        &mut self.experiments[self.page as usize]
    }

    pub(super) fn all_jobs(&mut self) -> Vec<&mut dyn Work> {
        let Matrices { drawn, chosen, .. } = &mut self.matrices;
        vec![&mut self.estimate, &mut self.ratio, &mut self.growth, drawn, chosen]
    }

    /// A page that is left stops its work, which would only slow the next.
    pub(super) fn turn_to(&mut self, page: Page) {
        if page != self.page {
            for job in self.all_jobs() {
                job.collect();
                job.cancel();
                job.retry();
            }
            self.page = page;
        }
    }
}
