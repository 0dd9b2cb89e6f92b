//! Backends: which are loaded, what each makes of a matrix, and whether they agree.

mod crosscheck;
mod forms;
mod keys;
mod list;
mod state;
#[cfg(test)]
mod tests;

pub use state::Backends;

use super::job::Work;
use super::screen::{Binding, Screen, Shared, ShownMatrix};
use super::widgets::{Canvas, columns, rows};
use anyhow::Context;
use pivotless::canon::{Canonicalizer, Meter};
use pivotless::enumerate::classes::Crosscheck;
use pivotless::report::classes::Forms;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use state::column;
use std::sync::Arc;

/// Shown until a matrix is selected among the classes.
const EXAMPLE: &str = "11000/01101/10110/00011/10101";

/// The seed that the command uses by default.
const SEED: u64 = 1;

impl Screen for Backends {
    const NAME: &str = "Backends";
    const MATHEMATICS: &str = "A backend picks one matrix of each class, its canonical form. Backends pick different \
        ones, so a crosscheck compares the partitions that they induce, with the counts and the group orders. If they \
        disagree, it gives a counterexample: the smallest matrices that show it.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.crosscheck, &mut self.forms]
    }

    fn update(&mut self, shared: &mut Shared) {
        if let Some(matrix) = shared.matrix.or_else(|| EXAMPLE.parse().ok()) {
            let registry = shared.registry.clone();
            self.forms.want(&shared.job_settings, matrix, move |matrix, _| {
                Ok(Forms::of(&matrix, &registry))
            });
        }
        if let Some(n) = self.checked_size.filter(|_| self.crosscheck.wanted().is_none()) {
            let backends = shared.registry.backends().iter();
            self.meters = backends
                .map(|backend| Arc::new(Meter::new(backend.canonicalizer.clone())))
                .collect();
            let metered: Vec<_> =
                self.meters.iter().map(|meter| meter.clone() as Arc<dyn Canonicalizer>).collect();
            let isa = shared.context.isa;
            self.crosscheck.want(&shared.job_settings, n, move |n, feed| {
                Ok(Crosscheck::run(n, &metered, SEED, isa, &feed.monitor)?)
            });
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        let list_width = (area.width / 3).max(30);
        let wanted = forms::height(area.width - list_width, self, shared);
        let wanted = wanted.max(area.height * 2 / 5).max(10);
        // The verdict of a crosscheck needs more rows than the offer to run one.
        let kept = if self.checked_size.is_some() { (area.height / 2).min(9) } else { 5 };
        let [top, bottom] = rows(area, [Length(wanted.min(area.height - kept)), Fill(1)]);
        let [left, right] = columns(top, [Length(list_width), Fill(1)]);
        list::draw(canvas, left, self, shared);
        match self.selected(shared) {
            Ok(_) => forms::draw(canvas, right, self, shared),
            Err(failure) => list::explain(canvas, right, failure),
        }
        crosscheck::draw(canvas, bottom, self);
    }

    fn caption(&self) -> String {
        "Backends may choose different forms, but must agree on the classes.".into()
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        let plugins = shared.plugin_flags();
        let mut commands = vec![format!("pivotless backends{plugins}")];
        let canon = |matrix| format!("pivotless canon {matrix}{}", shared.backend_flags());
        commands.extend(self.forms.wanted().map(canon));
        commands.push(format!("pivotless crosscheck {}{plugins}", self.next_size));
        commands.push("pivotless --plugin FILE   # opens the explorer with another backend".into());
        commands
    }

    fn matrix(&self, shared: &Shared) -> anyhow::Result<ShownMatrix> {
        let matrix = self.forms.wanted().context("There is no matrix here yet.")?;
        ShownMatrix::of_bits(matrix, format!("the {} matrix", forms::label(shared)))
    }

    fn click(&mut self, item: usize) {
        self.cursor.index = item;
    }

    fn sort(&mut self, clicked: usize) {
        match clicked {
            column::NAME | column::STATE => self.list_sort.by(clicked),
            _ => self.speed_sort.by(clicked),
        }
    }
}
