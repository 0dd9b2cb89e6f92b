//! Classes: the lists of Algorithm 1, and walks through their children and parents.

mod details;
mod editor;
mod export;
mod keys;
mod list;
mod listing;
mod place;
mod query;
#[cfg(test)]
mod tests;

use super::job::{Job, Work};
use super::keys::stepped;
use super::screen::{Binding, Screen, Shared};
use super::widgets::{Canvas, Scroll, columns, rows};
use crate::output::grouped;
use editor::Editor;
use listing::{Listing, Source};
use pivotless::canon::Class;
use pivotless::determinant::MAX_PARENT_SIZE;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;
use place::Place;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use std::collections::HashMap;
use std::sync::Arc;

pub struct Classes {
    /// Where the walk began, and each step before the present one.
    trail: Vec<Place>,
    here: Place,
    /// The full lists so far, by backend and size: the largest takes a while to build.
    built: HashMap<(usize, usize), Arc<Listing>>,
    class: Job<(BitMatrix, usize), Class>,
    editor: Option<Editor>,
    /// Set while the selected class has the whole width.
    zoom: Option<Scroll>,
    /// It gives the message to show.
    export: Job<(), String>,
}

impl Classes {
    pub fn new() -> Self {
        Self {
            trail: Vec::new(),
            here: Place::new(Source::All(4)),
            built: HashMap::new(),
            class: Job::serial("Counting the class"),
            editor: None,
            zoom: None,
            export: Job::parallel("Exporting"),
        }
    }

    fn selected(&self) -> Option<BitMatrix> {
        self.editor.map(|editor| editor.matrix).or_else(|| self.here.selected())
    }

    fn go(&mut self, source: Source) {
        self.zoom = matches!(source, Source::Given(_)).then(Scroll::default);
        self.editor = None;
        self.trail.push(std::mem::replace(&mut self.here, Place::new(source)));
    }

    fn back(&mut self, shared: &mut Shared, _: i64) {
        if self.zoom.take().is_some() && !matches!(self.here.source, Source::Given(_)) {
            return;
        }
        match self.trail.pop() {
            Some(place) => self.here = place,
            None => shared.tell("The trail begins here. p shows this class's parents."),
        }
        self.zoom = matches!(self.here.source, Source::Given(_)).then(Scroll::default);
    }

    fn descend(&mut self, shared: &mut Shared, _: i64) {
        match self.selected() {
            Some(matrix) if matrix.size() <= MAX_PARENT_SIZE => self.go(Source::Children(matrix)),
            Some(_) => {
                shared.tell(format!("Children are listed for up to {MAX_PARENT_SIZE} rows."))
            }
            None => {
                shared.tell("There was no class to go from. Try again once the list shows one.")
            }
        }
    }

    fn ascend(&mut self, shared: &mut Shared, _: i64) {
        match self.selected() {
            Some(matrix) if matrix.size() > 1 => self.go(Source::Parents(matrix)),
            Some(_) => shared.tell("A 1×1 matrix has no parents."),
            None => {}
        }
    }

    fn resize(&mut self, shared: &mut Shared, step: i64) {
        let n = stepped(self.here.source.size(), step, 1..=ClassList::MAX_SIZE);
        if self.here.source != Source::All(n) {
            (self.trail, self.here, self.zoom) = (Vec::new(), Place::new(Source::All(n)), None);
        } else if step > 0 {
            shared.tell("The next size has billions of classes. Enter goes on, a class at a time.");
        }
    }

    fn step(&mut self, _: &mut Shared, step: i64) {
        match &mut self.zoom {
            Some(scroll) => scroll.step(step),
            None => self.here.step(step),
        }
    }

    fn find(&mut self, shared: &mut Shared, text: &str) -> anyhow::Result<()> {
        let (matrix, notes) = editor::read(text)?;
        self.go(Source::Given(matrix));
        if !notes.is_empty() {
            shared.tell(notes.join("; "));
        }
        Ok(())
    }
}

impl Screen for Classes {
    const NAME: &str = "Classes";
    const MATHEMATICS: &str = "A class holds the matrices that differ by the order of rows and columns, or by \
        transposition. Its count is the number of strongly non-singular ones, and the witness is one of them. A child \
        has one more row and column and a parent one fewer; the ways are the multiplicity with which it arises.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.export, &mut self.here.view, &mut self.class]
    }

    fn update(&mut self, shared: &mut Shared) {
        self.here.update(shared, &mut self.built);
        match self.selected() {
            Some(matrix) => {
                shared.matrix = Some(matrix);
                let backend = shared.backend();
                self.class.want(
                    &shared.job_settings,
                    (matrix, shared.active),
                    move |(matrix, _), feed| Ok(Class::of(&matrix, &*backend, &feed.monitor)?),
                );
            }
            None => self.class.clear(),
        }
        match self.export.take() {
            Some(Ok(message)) => shared.tell(message),
            Some(Err(error)) => shared.complain(error),
            None => {}
        }
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let [top, body] = rows(area, [Length(1), Fill(1)]);
        list::trail(canvas, top, self);
        if self.editor.is_some() || self.zoom.is_some() {
            return details::draw(canvas, body, self);
        }
        let [left, right] =
            columns(body, [Fill(1), Length((area.width * 2 / 5).max(38).min(area.width / 2))]);
        list::draw(canvas, left, &self.here);
        let spare = right.height.saturating_sub(self.here.source.size() as u16 + 12);
        let [upper, lower] =
            rows(right, [Fill(1), Length(if spare < 6 { 0 } else { spare.min(20) })]);
        details::draw(canvas, upper, self);
        list::by_ones(canvas, lower, &self.here);
    }

    fn caption(&self) -> String {
        let Some(view) = self.here.view() else { return String::new() };
        let (n, sum, filter) = (
            self.here.source.size(),
            grouped(view.weights.values().sum::<u64>()),
            &view.query.filter,
        );
        match self.here.source {
            _ if self.editor.is_some() => "Toggle cells, and see the class change.".into(),
            Source::Given(_) => {
                "The class of your matrix. Its children and parents are a key away.".into()
            }
            _ if !filter.is_empty() => format!("With {filter}, the last column adds up to {sum}."),
            Source::All(_) => {
                format!("The counts add up to N_{n} = {sum} strongly non-singular matrices.")
            }
            Source::Children(_) => {
                format!("{sum} ways to add a row and a column leave it non-singular.")
            }
            Source::Parents(_) => {
                format!("{sum} ways to delete a row and a column leave it non-singular.")
            }
        }
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        let (backend, query) = (shared.backend_flags(), &self.here.query);
        let mut commands = match self.here.source {
            _ if self.editor.is_some() => vec![],
            Source::All(n) => {
                vec![format!("pivotless classes {n}{}{backend}", query.filter.flags())]
            }
            Source::Children(matrix) => vec![format!("pivotless children {matrix}{backend}")],
            Source::Parents(_) => vec!["# No command lists parents; x exports them.".into()],
            Source::Given(_) => vec![],
        };
        if !query.has_flags(self.here.source) {
            commands.push(
                "# The command lacks this order or filter; x exports the list as it is here."
                    .into(),
            );
        }
        commands
            .extend(self.selected().map(|matrix| format!("pivotless inspect {matrix}{backend}")));
        commands
    }

    fn click(&mut self, item: usize) {
        match &mut self.editor {
            Some(editor) => editor.toggle(item),
            None => self.here.cursor.index = item,
        }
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
