//! Classes: the lists of Algorithm 1, walks through their children and parents, and a matrix of the user's own.

// Each module leans only on those in the groups above it.
mod editor;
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
use super::screen::{Binding, Screen, Shared};
use super::widgets::{Canvas, columns, rows};
use pivotless::number::grouped;
use pivotless::report::classes::Membership;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use source::Source;
use view::View;

impl Screen for Classes {
    const NAME: &str = "Classes";
    const MATHEMATICS: &str = "A class holds the matrices that differ by the order of rows and columns, or by \
        transposition. Its name can be cited, its count is the number of its strongly non-singular members, and a \
        witness is one of them. A child is a matrix A with a border: a column x, a row y and a corner α. A parent has a \
        row and a column fewer. The ways are the multiplicity with which a child or a parent arises.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        let of_the_view: &mut dyn Work = match &mut self.here {
            View::List(browser) => &mut browser.arrangement,
            View::Given(given) => &mut given.report,
        };
        vec![&mut self.export, of_the_view, &mut self.membership]
    }

    fn update(&mut self, shared: &mut Shared) {
        match &mut self.here {
            View::List(browser) => browser.update(shared, &mut self.full_lists),
            View::Given(given) => given.update(shared),
        }
        match self.selected_matrix() {
            Some(selected) => {
                shared.matrix = Some(selected.matrix());
                let backend = shared.backend();
                let key = (selected, shared.active);
                self.membership.want(&shared.job_settings, key, move |(selected, _), feed| {
                    Ok(Membership::of(&selected.matrix(), &*backend, &feed.monitor)?)
                });
            }
            None => self.membership.clear(),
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
        let Some(browser) = self.browser().filter(|_| self.editor.is_none()) else {
            return given::draw(canvas, body, self);
        };
        if self.zoomed {
            return details::draw(canvas, body, self);
        }
        let width_of_class = (area.width * 2 / 5).max(38).min(area.width / 2);
        let [left, right] = columns(body, [Fill(1), Length(width_of_class)]);
        list::draw(canvas, left, browser);
        let spare = right.height.saturating_sub(details::height(browser.source));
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
            return "Leading minors belong to one matrix: they change when it is reordered.".into();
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
            None => self.change_list(|browser| browser.cursor.index = item),
        }
    }

    fn sort(&mut self, column: usize) {
        self.change_list(|browser| browser.sort_by(column));
    }

    fn point(&mut self, _: usize, ones: f64) {
        self.change_list(|browser| browser.go_to_ones(ones as u64));
    }

    fn paste(&mut self, shared: &mut Shared, text: &str) -> anyhow::Result<()> {
        self.find(shared, text)
    }

    fn close(&mut self) -> Vec<String> {
        let unfinished = self.export.is_running();
        self.export.linger(true);
        let cut_short = unfinished && self.export.current().is_none();
        cut_short.then(|| "The export was cancelled.".into()).into_iter().collect()
    }
}
