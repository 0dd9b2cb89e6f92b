//! Runs: start a count, and follow any run in its folder.
//!
//! The explorer never counts. A count is a detached worker, and this screen only reads what that worker writes.

mod charts;
mod dashboard;
mod form;
mod home;
mod keys;
mod result;
mod shards;
#[cfg(test)]
mod tests;
mod watch;
mod wording;

use super::job::{Job, Work};
use super::keys::stepped;
use super::screen::{Binding, Screen, Shared};
use super::widgets::{Canvas, Cursor, Scroll};
use crate::launch::{Request, detach};
use crate::output::{duration, quoted};
use form::{Cost, Field, Form};
use pivotless::run::{State, Status, Viewer};
use ratatui::layout::Rect;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use watch::{Known, Reading};

/// A count that is expected to take longer is started only by a second Enter.
const LONG_SECONDS: f64 = 3600.0;

pub struct Runs {
    form: Form,
    cost: Job<(Form, usize), Cost>,
    known: Job<(), Known>,
    /// One of the form's fields, or past them a known run.
    focus: usize,
    listed: Cursor,
    /// A start or a stop, which gives the run's folder.
    order: Job<(), PathBuf>,
    watched: Option<Watched>,
}

/// The run on show.
struct Watched {
    dir: PathBuf,
    reading: Job<(), Reading>,
    page: Page,
    /// In the table of the page.
    row: Cursor,
    scroll: Scroll,
}

#[derive(Clone, Copy, PartialEq)]
enum Page {
    Overview,
    Shards,
    Checks,
}

impl Watched {
    fn new(dir: PathBuf) -> Self {
        let dir = dir.canonicalize().unwrap_or(dir);
        let (row, scroll) = Default::default();
        Self { dir, reading: Job::standing(), page: Page::Overview, row, scroll }
    }

    fn status(&self) -> Option<&Status> {
        Some(&self.reading.current()?.status)
    }

    fn step(&mut self, step: i64) {
        match (self.page, self.status()) {
            (Page::Overview, Some(status)) => self.row.step(step, result::table(status).len()),
            (Page::Shards, Some(status)) => self.row.step(step, shards::lines(status).len()),
            _ => self.scroll.step(step),
        }
    }
}

impl Runs {
    pub fn new(shared: &Shared, watch: Option<PathBuf>) -> Self {
        Self {
            form: Form::new(shared.job_settings.threads),
            cost: Job::serial("Estimating"),
            known: Job::standing(),
            focus: 0,
            listed: Cursor::default(),
            order: Job::standing(),
            watched: watch.map(Watched::new),
        }
    }

    fn known(&self) -> &[(PathBuf, Status)] {
        self.known.current().map_or(&[], Vec::as_slice)
    }

    fn field(&self) -> Option<Field> {
        Field::ALL.get(self.focus).copied()
    }

    /// The run that is watched, or else the one under the cursor.
    fn chosen(&self) -> Option<(&PathBuf, &Status)> {
        match &self.watched {
            Some(watched) => Some((&watched.dir, watched.status()?)),
            None => {
                let (dir, status) = self.known().get(self.focus.checked_sub(Field::ALL.len())?)?;
                Some((dir, status))
            }
        }
    }

    fn step(&mut self, _: &mut Shared, step: i64) {
        match &mut self.watched {
            Some(watched) => watched.step(step),
            None => {
                self.focus =
                    stepped(self.focus, step, 0..=Field::ALL.len() + self.known().len() - 1)
            }
        }
    }

    fn start(&mut self, shared: &mut Shared, _: i64) {
        // Enter may come before the estimate, and must not pass the warning by.
        match self.form.cost(&shared.context, &self.form.request(shared)) {
            Err(error) => shared.complain(error),
            Ok(cost) => {
                let warning =
                    format!("This takes about {}. Enter again starts it.", duration(cost.seconds));
                if cost.seconds < LONG_SECONDS || shared.confirmed(&warning) {
                    self.launch(shared, self.form.request(shared));
                }
            }
        }
    }

    fn resume(&mut self, shared: &mut Shared, _: i64) {
        let Some((dir, status)) = self.chosen() else { return };
        let warning = "This run has shards. Press r again to do all that is left on this host.";
        if status.shards.is_none() || status.state == State::Done || shared.confirmed(warning) {
            self.launch(shared, Request::resuming(dir.clone(), status));
        }
    }

    fn launch(&mut self, shared: &mut Shared, request: Request) {
        let context = self.form.context(&shared.context);
        self.order.want(&shared.job_settings, (), move |(), _| detach(&context, &request));
    }

    fn stop(&mut self, shared: &mut Shared, _: i64) {
        let Some((dir, status)) = self.chosen() else { return };
        let (dir, workers) = (dir.clone(), status.live_workers().count());
        if workers == 1 || shared.confirmed("Press s again to stop the workers on every host.") {
            shared.tell("The run is asked to stop. Its finished units are kept, and r resumes it.");
            self.order.want(&shared.job_settings, (), move |(), _| {
                Viewer::new(&dir).request_stop()?;
                Ok(dir)
            });
        }
    }

    /// Shows a page of the watched run, or leaves it if it is on show.
    fn turn_to(&mut self, page: Page) {
        if let Some(watched) = &mut self.watched {
            watched.page = if watched.page == page { Page::Overview } else { page };
            watched.row = Cursor::default();
        }
    }

    fn back(&mut self, _: &mut Shared, _: i64) {
        match &self.watched {
            Some(watched) if watched.page != Page::Overview => self.turn_to(Page::Overview),
            _ => self.watched = None,
        }
    }
}

impl Screen for Runs {
    const NAME: &str = "Runs";
    const MATHEMATICS: &str = "A matrix is strongly non-singular if every leading minor is non-zero, so that \
        elimination needs no pivoting. N_n counts the n×n 0/1 matrices that are. The flats method adds a row at a time \
        and merges equal spans; the classes method borders a block and merges equivalent ones. Each level is cut into \
        units, and each finished unit is a checkpoint.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        let mut jobs: Vec<&mut dyn Work> = vec![&mut self.cost, &mut self.known, &mut self.order];
        jobs.extend(self.watched.as_mut().map(|watched| &mut watched.reading as &mut dyn Work));
        jobs
    }

    fn update(&mut self, shared: &mut Shared) {
        match self.order.take() {
            Some(Ok(dir)) => {
                let same = self.watched.take().filter(|watched| watched.dir == dir);
                self.watched = same.or_else(|| Some(Watched::new(dir)));
            }
            Some(Err(error)) => shared.complain(error),
            None => {}
        }
        let (context, request) = (shared.context.clone(), self.form.request(shared));
        let wanted = (self.form, shared.active);
        self.cost
            .want(&shared.job_settings, wanted, move |(form, _), _| form.cost(&context, &request));
        let folders = shared.known_runs;
        self.known.want(&shared.job_settings, (), move |(), feed| watch::list(folders, feed));
        if let Some(Watched { dir, reading, .. }) = &mut self.watched {
            let dir = dir.clone();
            reading.want(&shared.job_settings, (), move |(), feed| watch::follow(dir, feed));
        }
        self.focus = self.focus.min(Field::ALL.len() + self.known().len() - 1);
        self.listed.index = self.focus.saturating_sub(Field::ALL.len());
        self.listed.hidden = self.field().is_some();
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        match &self.watched {
            Some(watched) => dashboard::draw(canvas, area, watched),
            None => home::draw(canvas, area, self, shared),
        }
    }

    fn caption(&self) -> String {
        match (self.chosen(), self.field()) {
            _ if self.order.is_running() => "Calling the worker…".into(),
            (Some((_, status)), _) if status.state == State::Running => {
                "The count goes on if you quit or lose the connection. c shows how to return."
                    .into()
            }
            (Some((dir, _)), _) => format!("Kept in {}", wording::folder(dir)),
            (None, Some(field)) if self.watched.is_none() => field.explanation().into(),
            (None, _) => String::new(),
        }
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        let line = |request: Request, context| {
            // Only the value of a flag needs quotes, and seldom.
            let word = |word: OsString| {
                let text = word.to_string_lossy();
                text.split_once('=').map_or_else(
                    || quoted(&word),
                    |(flag, value)| format!("{flag}={}", quoted(value)),
                )
            };
            let words: Vec<_> = request.arguments(context).into_iter().map(word).collect();
            format!("pivotless {}", words.join(" "))
        };
        match self.chosen() {
            None => vec![line(self.form.request(shared), &self.form.context(&shared.context))],
            Some((dir, status)) => vec![
                "# Return to this run, from any host that sees its folder:".into(),
                format!("pivotless watch {}", quoted(dir)),
                "# Go on with it, or print its result:".into(),
                line(Request::resuming(dir.clone(), status), &shared.context),
            ],
        }
    }

    fn click(&mut self, item: usize) {
        match &mut self.watched {
            Some(watched) => watched.row.index = item,
            None => self.focus = item,
        }
    }

    fn close(&mut self) -> Vec<String> {
        self.order.linger(false);
        let watched =
            self.watched.iter().filter_map(|watched| Some((&watched.dir, watched.status()?)));
        let known = self.known().iter().map(|(dir, status)| (dir, status));
        // Of two readings of one run the later stands, and the watched one is fresher.
        let runs: BTreeMap<_, _> = known.chain(watched).collect();
        let running = runs.iter().filter(|(_, status)| status.state == State::Running);
        let mut dirs: Vec<_> = running.map(|(&dir, _)| dir).chain(self.order.current()).collect();
        dirs.dedup();
        let farewell = |dir| {
            format!("A count goes on. Return to it with\n    pivotless watch {}", quoted(dir))
        };
        dirs.into_iter().map(farewell).collect()
    }
}
