//! Classes: the lists of Algorithm 1, walks through their children and parents, and a matrix of the user's own.

// Each module leans only on those in the groups above it.
mod editor;
mod findings;
mod members;
mod random;
mod selected;
mod source;

mod browser;
mod facts;
mod pictures;

mod view;

mod state;

mod breadcrumbs;
mod commands;
mod details;
mod export;
mod given;
mod list;
mod parts;

mod keys;

#[cfg(test)]
mod tests;

pub use state::Classes;

use super::job::Work;
use super::screen::{Binding, Screen, Shared, ShownMatrix};
use super::widgets::{Canvas, columns, rows};
use anyhow::Context;
use findings::Findings;
use pivotless::elimination::RationalMatrix;
use pivotless::number::grouped;
use pivotless::report::classes::binary;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use selected::SelectedMatrix;
use source::Source;
use std::sync::Arc;
use view::{Given, View};

impl Screen for Classes {
    const NAME: &str = "Classes";
    const MATHEMATICS: &str = "A class holds the matrices that differ by the order of rows and columns, or by \
        transposition. Its name can be cited, its count is the number of its strongly non-singular members, and a \
        witness is one of them. Its share is its count over all its members. The growth factor depends on the order of \
        rows and columns, so the witness does not stand for its class there. A child is a matrix A with a border: a column x, a row y and a corner α. A parent has a \
        row and a column fewer. The ways are the multiplicity with which a child or a parent arises.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.export, self.here.job(), &mut self.findings]
    }

    fn update(&mut self, shared: &mut Shared) {
        match &mut self.here {
            View::List(browser) => browser.update(shared, &mut self.full_lists),
            View::Members(list) => list.update(shared),
            View::Random(list) => list.update(shared),
            View::Given(given) => given.update(shared),
        }
        match self.selected_matrix() {
            Some(selected) => {
                shared.matrix = Some(selected.matrix());
                let backend = shared.backend();
                let key = (selected, shared.active);
                let isa = shared.context.isa;
                let latest = self.findings.latest();
                let earlier =
                    latest.map(|(_, found)| (found.membership.name, found.class_growth.clone()));
                self.findings.want(&shared.job_settings, key, move |(selected, _), feed| {
                    Findings::of(&selected.matrix(), earlier, &*backend, isa, feed)
                });
            }
            None => self.findings.clear(),
        }
        match self.export.take() {
            Some(Ok(message)) => shared.tell(message),
            Some(Err(error)) => shared.complain(error),
            None => {}
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let [top, body] = rows(area, [Length(1), Fill(1)]);
        breadcrumbs::draw(canvas, top, self);
        if self.editor.is_some() || !self.here.has_table() {
            return given::draw(canvas, body, self);
        }
        if self.zoomed {
            return details::draw(canvas, body, self);
        }
        let width_of_class = (area.width * 2 / 5).max(38).min(area.width / 2);
        let [left, right] = columns(body, [Fill(1), Length(width_of_class)]);
        match &self.here {
            View::List(browser) => list::draw(canvas, left, browser),
            View::Members(list) => list.draw(canvas, left),
            View::Random(list) => list.draw(canvas, left),
            View::Given(_) => {}
        }
        let Some(browser) = self.browser() else { return details::draw(canvas, right, self) };
        let spare = right.height.saturating_sub(details::height(browser.source.size()));
        let height_of_bars = if spare < 7 { 0 } else { spare.min(20) };
        let [upper, lower] = rows(right, [Fill(1), Length(height_of_bars)]);
        details::draw(canvas, upper, self);
        list::by_ones(canvas, lower, browser);
    }

    fn caption(&self) -> String {
        if self.editor.is_some() {
            return "Toggle cells, and see the minors and the class change.".into();
        }
        let Some(browser) = self.browser() else {
            let caption = match self.here {
                View::Members(_) => {
                    "The first two rows repeat a member of least, and one of greatest growth."
                }
                View::Random(_) => {
                    "Drawn uniformly from the strongly non-singular matrices, not from the classes."
                }
                _ => "Leading minors belong to one matrix: they change when it is reordered.",
            };
            return caption.into();
        };
        let Some(selection) = browser.selection() else { return String::new() };
        let sum = grouped(selection.total_weight());
        let filter = &selection.query().filter;
        match browser.source {
            _ if !filter.is_empty() => format!("With {filter}, the last column adds up to {sum}."),
            Source::All(n) => {
                format!("The counts add up to N_{n} = {sum} strongly non-singular matrices.")
            }
            Source::Part(_) => {
                format!("This part has {sum} strongly non-singular matrices.")
            }
            Source::Children(_) => {
                format!(
                    "{sum} ways to add a column x, a row y and a corner α to A are non-singular."
                )
            }
            Source::Parents(_) => {
                format!("{sum} ways to delete a row and a column leave it non-singular.")
            }
        }
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        commands::of(self, shared)
    }

    fn click(&mut self, item: usize) {
        match &mut self.editor {
            Some(editor) => editor.toggle(item),
            None => self.here.cursor().into_iter().for_each(|cursor| cursor.index = item),
        }
    }

    fn sort(&mut self, column: usize) {
        match &mut self.here {
            View::Random(list) => list.sort_by(column),
            _ => self.change_list(|browser| browser.sort_by(column)),
        }
    }

    fn point(&mut self, _: usize, ones: f64) {
        self.change_list(|browser| browser.go_to_ones(ones as u64));
    }

    fn paste(&mut self, shared: &mut Shared, text: &str) -> anyhow::Result<()> {
        self.find(shared, text)
    }

    /// A listed class hands over its witness, since its canonical form usually needs pivoting.
    fn matrix(&self, _: &Shared) -> anyhow::Result<ShownMatrix> {
        match (self.selected_matrix(), &self.here) {
            (Some(listed @ SelectedMatrix::Listed(_)), _) => {
                ShownMatrix::of_bits(&listed.to_border(), "the witness".into())
            }
            (Some(SelectedMatrix::Yours(matrix)), _) => {
                ShownMatrix::of_bits(&matrix, "your matrix".into())
            }
            (Some(other), _) => {
                ShownMatrix::of_bits(&other.matrix(), format!("the {} matrix", other.label()))
            }
            (None, View::Given(given)) => {
                let reading = given.reading.as_ref().context("There is no matrix here.")?;
                Ok(ShownMatrix {
                    matrix: Arc::new(reading.matrix.clone()),
                    description: "your matrix".into(),
                })
            }
            (None, _) => anyhow::bail!("No class is selected."),
        }
    }

    fn receive(&mut self, matrix: Arc<RationalMatrix>) -> anyhow::Result<()> {
        let bits = binary(&matrix).map_err(|why| anyhow::anyhow!("No class: {why}."))?;
        self.go(View::Given(Given::new(SelectedMatrix::Yours(bits))));
        Ok(())
    }

    fn close(&mut self) -> Vec<String> {
        let unfinished = self.export.is_running();
        self.export.linger(true);
        let cut_short = unfinished && self.export.current().is_none();
        cut_short.then(|| "The export was cancelled.".into()).into_iter().collect()
    }
}
