//! The layout of Sampling, and the commands that give the same.

use super::experiment::Experiment;
use super::state::{Page, Sampling};
use super::{estimate, growth, keys, matrices, ratio};
use crate::explorer::job::Work;
use crate::explorer::screen::{Binding, Screen, Shared, ShownMatrix};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Target, rows};
use crate::output::quoted;
use pivotless::probability::MAX_SAMPLED_SIZE;
use pivotless::report::probability::GrowthRequest;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

/// In a click, the names of the pages are numbered after the rows of the longest table of steps.
const FIRST_PAGE_ITEM: usize = MAX_SAMPLED_SIZE;

impl Screen for Sampling {
    const NAME: &str = "Sampling";
    const MATHEMATICS: &str = "Entries are drawn independently, and the verdict on each matrix is exact; the interval \
        is Clopper and Pearson's. By Theorem 1.3, on entries uniform on 0, 1, 2, 4, … 2^K the chance of a zero leading \
        minor tends to 5/3 of the chance 1/(K + 2) of one value. The growth factor is the largest entry of L, or of U \
        over that of A. Theorem 1.1 keeps it below n^(5/2 + δ) for some constant fraction of large matrices, which may \
        be small; it says nothing of the median.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        self.all_jobs()
    }

    fn update(&mut self, shared: &mut Shared) {
        let settings = &shared.job_settings;
        let isa = shared.context.isa;
        let wanted = self.experiment().clone();
        if let Some(cursor) = self.step_cursor.as_mut().filter(|_| self.page == Page::Estimate) {
            cursor.step(0, wanted.n);
        }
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
            Page::Matrices => self.matrices.update(wanted, shared),
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let [top, body] = rows(area, [Length(1), Fill(1)]);
        let pages = Page::ALL.map(|page| {
            let label = match page == self.page {
                true => Span::styled(format!("‹ {} ›", page.name()), theme::TITLE),
                false => Span::styled(format!("  {}  ", page.name()), theme::MUTED),
            };
            (label.into(), Some(Target::Item(FIRST_PAGE_ITEM + page as usize)))
        });
        canvas.flow(top.inner(Margin::new(1, 0)), pages);
        match self.page {
            Page::Estimate => estimate::draw(canvas, body, self),
            Page::Ratio => ratio::draw(canvas, body, self.experiment(), &self.ratio),
            Page::Growth => growth::draw(canvas, body, self.experiment(), &self.growth),
            Page::Matrices => matrices::draw(canvas, body, self.experiment(), &self.matrices),
        }
    }

    fn caption(&self) -> String {
        let caption = match self.page {
            Page::Estimate => "The fraction of random matrices that are strongly non-singular.",
            Page::Ratio => {
                "The chance of a zero leading minor, over the chance of the likeliest value."
            }
            Page::Growth => "How large the entries of L and U become without pivoting.",
            Page::Matrices => "Random matrices that need no pivoting, independent of each other.",
        };
        caption.into()
    }

    fn commands(&self, _: &Shared) -> Vec<String> {
        let Experiment { entries, n, samples, seed } = self.experiment();
        let dist = quoted(entries.to_string());
        let command = match self.page {
            Page::Estimate => {
                let drawn = self
                    .estimate
                    .current()
                    .map_or(*samples, |found| found.convergence.tally().samples());
                format!("simulate --dist {dist} --n {n} --samples {drawn}")
            }
            Page::Matrices => format!("sample {n} --dist {dist} --count {samples}"),
            Page::Ratio => format!("plot ratio --n {n} --samples {samples}"),
            Page::Growth => {
                let sizes: Vec<_> =
                    GrowthRequest::sizes_up_to(*n).iter().map(usize::to_string).collect();
                format!("growth --dist {dist} --n {} --factored {samples}", sizes.join(","))
            }
        };
        vec![format!("pivotless {command} --seed {seed}")]
    }

    fn matrix(&self, _: &Shared) -> anyhow::Result<ShownMatrix> {
        anyhow::ensure!(
            self.page == Page::Matrices,
            "This page shows no matrix. Turn to Matrices."
        );
        self.matrices.shown()
    }

    fn click(&mut self, item: usize) {
        match (item.checked_sub(FIRST_PAGE_ITEM), &mut self.step_cursor) {
            (Some(page), _) => self.turn_to(Page::ALL[page]),
            (None, Some(cursor)) if self.page == Page::Estimate => cursor.index = item,
            (None, _) => {}
        }
    }
}
