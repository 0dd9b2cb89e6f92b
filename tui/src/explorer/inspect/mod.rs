//! The Inspect screen: can the user's own matrix be eliminated without pivoting?

mod findings;
mod keys;
mod request;
mod state;
#[cfg(test)]
mod tests;
mod verdict;

pub use state::Inspect;

use super::job::Work;
use super::screen::{Binding, Screen, Shared, ShownMatrix};
use super::widgets::{Canvas, columns, rows};
use anyhow::Context;
use pivotless::elimination::RationalMatrix;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use request::Source;
use std::sync::Arc;

/// From this width on, the matrix stands beside the verdict and not above it.
const WIDE: u16 = 130;

const WELCOME: &str = "Paste a matrix or the name of a class, press f to type one, or press o to open a file.\n\n\
    It may have integers, decimals or fractions, up to 500×500: a table, a workbook, LaTeX, or what Python, Julia, \
    MATLAB, Mathematica, R or Sage has printed or saved.";

impl Screen for Inspect {
    const NAME: &str = "Inspect";
    const MATHEMATICS: &str = "The leading minor k is the determinant of the first k rows and columns. If none \
        vanishes, A = LU without pivoting, with L unit lower triangular and U upper triangular. The growth factor is \
        max(|L|, |U| / |A|), where |·| is the largest absolute entry. All is exact, so it can matter whether a saved \
        float stands for its digits, for the shortest decimal that rounds to it, or for its binary value.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.job]
    }

    fn update(&mut self, shared: &mut Shared) {
        self.ask_for_work(shared);
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let (place, title, prose) = match (self.request(), self.job.current()) {
            (Some(request), Some(Ok(findings))) => {
                let n = findings.report.reading.matrix.n();
                let [matrix, rest] = if area.width >= WIDE {
                    columns(area, [Fill(1), Fill(1)])
                } else {
                    rows(area, [Length((n as u16 + 2).min(area.height / 2)), Fill(1)])
                };
                let picture = &findings.pictures[self.picture];
                let inner = canvas.panel(matrix, picture.label);
                canvas.numbers(inner, &picture.numbers);
                (rest, "The verdict on A", verdict::of_findings(findings, request))
            }
            (Some(request), Some(Err(refusal))) => {
                (area, "Not read", verdict::of_refusal(refusal, request))
            }
            (request, _) => {
                let inner = canvas.panel(area, "Your matrix");
                let otherwise = if request.is_some() { "Not eliminated yet…" } else { WELCOME };
                return canvas.absence(inner, self.job.error(), otherwise);
            }
        };
        let inner = canvas.panel(place, title);
        canvas.excerpt(inner, &prose, &self.scroll, "… ↓ shows more");
    }

    fn caption(&self) -> String {
        "Can your matrix be eliminated without pivoting? ≈ marks what is rounded.".into()
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        let has_factors =
            self.findings().is_some_and(|found| found.report.inspection.factors.is_some());
        let more =
            format!("{}{}", if has_factors { " --factors" } else { "" }, shared.backend_flags());
        vec![
            self.request()
                .map_or("pivotless inspect MATRIX".into(), |request| request.command(&more)),
        ]
    }

    fn paste(&mut self, _: &mut Shared, text: &str) -> anyhow::Result<()> {
        keys::take(self, text)
    }

    fn matrix(&self, _: &Shared) -> anyhow::Result<ShownMatrix> {
        let picture =
            &self.findings().context("There is no matrix here yet.")?.pictures[self.picture];
        Ok(ShownMatrix { matrix: picture.matrix.clone(), description: picture.label.into() })
    }

    fn receive(&mut self, matrix: Arc<RationalMatrix>) -> anyhow::Result<()> {
        self.open(Source::Matrix(matrix));
        Ok(())
    }
}
