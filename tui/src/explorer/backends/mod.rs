//! Backends: which are loaded, what each makes of a matrix, and whether they agree.

mod crosscheck;
mod forms;
mod keys;
mod list;
mod meter;
#[cfg(test)]
mod tests;

use super::job::{Job, Work};
use super::screen::{Binding, Screen, Shared};
use super::widgets::{Canvas, Cursor, Scroll, columns, rows};
use meter::Meter;
use pivotless::canon::Canonical;
use pivotless::enumerate::classes::Crosscheck;
use pivotless::matrix::BitMatrix;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use std::sync::Arc;

/// Shown until a matrix is selected among the classes.
const EXAMPLE: &str = "11000/01101/10110/00011/10101";

/// The default of `crosscheck`.
const SEED: u64 = 1;

pub struct Backends {
    /// Over the backends, and then the plugins that failed.
    cursor: Cursor,
    /// Each backend's answer, or its refusal.
    forms: Job<BitMatrix, Vec<Result<Canonical, String>>>,
    /// The size for the next crosscheck.
    n: usize,
    /// The size of the crosscheck that was asked for.
    checking: Option<usize>,
    crosscheck: Job<usize, Crosscheck>,
    meters: Vec<Arc<Meter>>,
    report: Scroll,
}

impl Backends {
    pub fn new() -> Self {
        Self {
            cursor: Cursor::default(),
            forms: Job::serial("Canonicalizing"),
            n: 4,
            checking: None,
            crosscheck: Job::parallel("The crosscheck"),
            meters: Vec::new(),
            report: Scroll::default(),
        }
    }

    fn activate(&mut self, shared: &mut Shared, _: i64) {
        if self.cursor.index < shared.registry.backends().len() {
            shared.active = self.cursor.index;
            shared.tell(format!(
                "Classes and new counts by classes now use {}.",
                shared.backend().name()
            ));
        }
    }

    fn start_crosscheck(&mut self, _: &mut Shared, _: i64) {
        self.crosscheck.clear();
        (self.checking, self.report) = (Some(self.n), Scroll::default());
    }
}

impl Screen for Backends {
    const NAME: &str = "Backends";
    const MATHEMATICS: &str = "A backend picks one matrix of each class, its canonical form. Backends pick different \
        ones, so a crosscheck compares the partitions that they induce, with the counts and the group orders. If they \
        disagree, it gives a witness: the smallest matrices that show it.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.crosscheck, &mut self.forms]
    }

    fn update(&mut self, shared: &mut Shared) {
        let backends =
            shared.registry.backends().iter().map(|backend| backend.canonicalizer.clone());
        if let Some(matrix) = shared.matrix.or_else(|| EXAMPLE.parse().ok()) {
            let backends: Vec<_> = backends.clone().collect();
            self.forms.want(&shared.job_settings, matrix, move |matrix, _| {
                let answers = backends.iter().map(|backend| backend.canonical(&matrix));
                Ok(answers.map(|answer| answer.map_err(|error| error.to_string())).collect())
            });
        }
        if let Some(n) = self.checking.filter(|_| self.crosscheck.wanted().is_none()) {
            self.meters = backends.map(Meter::new).collect();
            let metered: Vec<_> = self.meters.iter().map(|meter| meter.clone() as _).collect();
            let isa = shared.context.isa;
            self.crosscheck.want(&shared.job_settings, n, move |n, feed| {
                Ok(Crosscheck::run(n, &metered, SEED, isa, &feed.monitor)?)
            });
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        let n = self.forms.latest().map_or(0, |(matrix, _)| matrix.size() as u16);
        let height = (n + 4).max(area.height * 2 / 5).max(10).min(area.height - 5);
        let [top, bottom] = rows(area, [Length(height), Fill(1)]);
        let [left, right] = columns(top, [Length((area.width / 3).max(30)), Fill(1)]);
        list::draw(canvas, left, &self.cursor, shared);
        match list::failure(&self.cursor, shared) {
            Some(failure) => list::explain(canvas, right, failure),
            None => forms::draw(canvas, right, self, shared),
        }
        crosscheck::draw(canvas, bottom, self);
    }

    fn caption(&self) -> String {
        "Backends may choose different forms, but must agree on the classes.".into()
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        let plugins = shared.plugin_flags();
        let mut commands = vec![format!("pivotless backends{plugins}")];
        let canon = |matrix| format!("echo {matrix} | pivotless canon{}", shared.backend_flags());
        commands.extend(self.forms.wanted().map(canon));
        commands.push(format!("pivotless crosscheck {}{plugins}", self.n));
        commands
    }

    fn click(&mut self, item: usize) {
        self.cursor.index = item;
    }
}
