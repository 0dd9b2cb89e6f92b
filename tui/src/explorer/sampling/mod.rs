//! Sampling: an estimate as it converges, the ratio that tends to 5/3, and the growth factor.

mod estimate;
mod growth;
mod keys;
mod ratio;
#[cfg(test)]
mod tests;

use super::job::{Job, Work};
use super::screen::{Binding, Screen, Shared};
use super::theme;
use super::widgets::{Canvas, Target, rows};
use crate::output::quoted;
use pivotless::probability::{Distribution, Entries, Probability};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Estimate,
    Ratio,
    Growth,
}

impl Page {
    const ALL: [Self; 3] = [Self::Estimate, Self::Ratio, Self::Growth];

    fn name(self) -> &'static str {
        ["Estimate", "The 5/3 ratio", "Growth"][self as usize]
    }
}

/// What a page draws.
#[derive(Clone, PartialEq)]
struct Experiment {
    entries: Entries,
    n: usize,
    /// For growth, the matrices with an LU factorization at each size.
    samples: u64,
    seed: u64,
}

pub struct Sampling {
    page: Page,
    /// One for each page.
    experiments: [Experiment; 3],
    estimate: Job<Experiment, estimate::Convergence>,
    ratio: Job<Experiment, ratio::Ratios>,
    growth: Job<Experiment, growth::Sizes>,
}

impl Sampling {
    pub fn new() -> Self {
        let entries = Entries::Discrete(Distribution::bernoulli(&Probability::half()));
        let experiment =
            |(n, samples)| Experiment { entries: entries.clone(), n, samples, seed: 0 };
        Self {
            page: Page::Estimate,
            experiments: [(30, 10_000_000), (16, 100_000), (256, 100)].map(experiment),
            estimate: Job::parallel("Sampling"),
            ratio: Job::parallel("Sampling"),
            growth: Job::parallel("Sampling"),
        }
    }

    fn experiment(&self) -> &Experiment {
        &self.experiments[self.page as usize]
    }

    fn experiment_mut(&mut self) -> &mut Experiment {
        &mut self.experiments[self.page as usize]
    }

    /// A page that is left stops its work, which would only slow the next.
    fn turn_to(&mut self, page: Page) {
        if page != self.page {
            for job in self.jobs() {
                job.collect();
                job.cancel();
                job.retry();
            }
            self.page = page;
        }
    }
}

impl Screen for Sampling {
    const NAME: &str = "Sampling";
    const MATHEMATICS: &str = "Entries are drawn independently, and the verdict on each matrix is exact; the interval \
        is Clopper and Pearson's. By Theorem 1.3, on entries uniform on 0, 1, 2, 4, … 2^K the chance of a zero leading \
        minor tends to 5/3 of the chance 1/(K + 2) of one value. The growth factor is the largest entry of L, or of U \
        over that of A.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self.page)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.estimate, &mut self.ratio, &mut self.growth]
    }

    fn update(&mut self, shared: &mut Shared) {
        let (settings, wanted, isa) =
            (&shared.job_settings, self.experiment().clone(), shared.context.isa);
        match self.page {
            Page::Estimate => self
                .estimate
                .want(settings, wanted, move |wanted, feed| estimate::run(&wanted, isa, feed)),
            Page::Ratio => self
                .ratio
                .want(settings, wanted, move |wanted, feed| ratio::run(&wanted, isa, feed)),
            Page::Growth => self
                .growth
                .want(settings, wanted, move |wanted, feed| growth::run(&wanted, isa, feed)),
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let [top, body] = rows(area, [Length(1), Fill(1)]);
        let pages = Page::ALL.map(|page| {
            let label = match page == self.page {
                true => Span::styled(format!("‹ {} ›", page.name()), theme::TITLE),
                false => Span::styled(format!("  {}  ", page.name()), theme::MUTED),
            };
            (label.into(), Some(Target::Item(page as usize)))
        });
        canvas.flow(top.inner(Margin::new(1, 0)), pages);
        match self.page {
            Page::Estimate => estimate::draw(canvas, body, self.experiment(), &self.estimate),
            Page::Ratio => ratio::draw(canvas, body, self.experiment(), &self.ratio),
            Page::Growth => growth::draw(canvas, body, self.experiment(), &self.growth),
        }
    }

    fn caption(&self) -> String {
        let caption = match self.page {
            Page::Estimate => "The share of random matrices that are strongly non-singular.",
            Page::Ratio => {
                "The chance of a zero leading minor, over the chance of the likeliest value."
            }
            Page::Growth => "How large the entries of L and U become without pivoting.",
        };
        caption.into()
    }

    fn commands(&self, _: &Shared) -> Vec<String> {
        let Experiment { entries, n, samples, seed } = self.experiment();
        let dist = quoted(entries.to_string());
        let listed = |values: &[usize], mark| {
            values.iter().map(usize::to_string).collect::<Vec<_>>().join(mark)
        };
        let simulate = |dist: &str, drawn: Option<u64>| {
            format!(
                "pivotless simulate --dist {dist} --n {n} --samples {} --seed {seed}",
                drawn.unwrap_or(*samples)
            )
        };
        vec![match self.page {
            Page::Estimate => {
                simulate(&dist, self.estimate.current().map(|found| found.tally.samples()))
            }
            Page::Ratio => {
                let each =
                    simulate("geometric:$K", self.ratio.current().map(|found| found.samples));
                format!(
                    "for K in {}; do {each} --format json; done",
                    listed(&ratio::EXPONENTS, " ")
                )
            }
            Page::Growth => {
                let sizes = listed(&growth::sizes(*n), ",");
                format!(
                    "pivotless growth --dist {dist} --n {sizes} --factored {samples} --seed {seed}"
                )
            }
        }]
    }

    fn click(&mut self, item: usize) {
        self.turn_to(Page::ALL[item % Page::ALL.len()]);
    }
}
