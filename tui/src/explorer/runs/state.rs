//! The state of the Runs screen, and what its keys do to it.

use super::cost::Cost;
use super::form::{Field, Form, MAX_THREADS};
use super::list::RunList;
use super::operation::{Confirmation, Operation, Outcome};
use super::watched::{Page, Watched};
use super::{ones, wording};
use crate::explorer::job::Job;
use crate::explorer::keys::stepped;
use crate::explorer::screen::Shared;
use pivotless::number::duration;
use pivotless::run::{Request, State, Status};
use std::path::{Path, PathBuf};

/// A count that is expected to take longer is started only after a question.
const ASK_FIRST_SECONDS: f64 = 3600.0;

/// Where the cursor of the first page stands. A run is known by its folder, since the list may change its order.
pub enum Focus {
    Field(Field),
    Run(PathBuf),
}

pub struct Runs {
    pub(super) form: Form,
    pub(super) cost: Cost,
    pub(super) list: RunList,
    pub(super) focus: Focus,
    pub(super) watched: Option<Watched>,
    pub(super) confirmation: Option<Confirmation>,
    pub(super) operation: Job<(), Outcome>,
    /// Set until the first frame, which is to show a live run if there is one.
    is_opening: bool,
    /// The form on which Enter was pressed before its estimate came. The start waits for it, so that no warning is missed.
    awaiting_cost: Option<Form>,
}

impl Runs {
    pub fn new(shared: &Shared, watch: Option<PathBuf>) -> Self {
        Self {
            form: Form::new(shared.job_settings.threads),
            cost: Cost::new(),
            list: RunList::new(),
            focus: Focus::Field(Field::Size),
            is_opening: watch.is_none(),
            watched: watch.map(Watched::new),
            confirmation: None,
            operation: Job::standing(),
            awaiting_cost: None,
        }
    }

    /// Handles the outcome of an operation, and asks for the snapshots that the current page needs.
    pub(super) fn refresh(&mut self, shared: &mut Shared) {
        match self.operation.take() {
            Some(Ok(outcome)) => self.show_outcome(outcome, shared),
            Some(Err(error)) => shared.complain(error),
            None => {}
        }
        if std::mem::take(&mut self.is_opening) {
            self.open_on_a_live_run(shared);
        }
        if let Some(watched) = &mut self.watched {
            watched.follow(shared);
            self.list.snapshot.clear();
            self.cost.suspend();
            return;
        }
        self.list.follow(shared);
        self.cost.update(&self.form, shared);
        self.place_list_cursor();
        if self.awaiting_cost.take().is_some_and(|form| form == self.form) {
            self.start(shared, 0);
        }
    }

    fn open_on_a_live_run(&mut self, shared: &Shared) {
        self.list.follow(shared);
        // Waiting for the list, within a limit, spares the user a flash of the form.
        self.list.snapshot.linger(false);
        let live = self.list.runs().into_iter().find(|run| run.status.is_live());
        if let Some(dir) = live.map(|run| run.dir.clone()) {
            self.watch(dir);
        }
    }

    fn show_outcome(&mut self, outcome: Outcome, shared: &mut Shared) {
        match outcome {
            Outcome::Started(dir) => self.watch(dir),
            Outcome::AskedToStop => {}
            Outcome::Exported(path) => {
                shared.tell(format!("Wrote the result to {}", path.display()))
            }
            Outcome::Removed { dir, folder_kept } => {
                let rest = if folder_kept {
                    " Links and files that are not its own are left there."
                } else {
                    ""
                };
                shared.tell(format!("Removed the run in {}.{rest}", wording::folder(&dir)));
                self.watched.take_if(|watched| watched.dir == dir);
                self.list.snapshot.clear();
            }
        }
    }

    pub(super) fn watch(&mut self, dir: PathBuf) {
        let watched = Watched::new(dir);
        if self
            .watched
            .as_ref()
            .is_none_or(|current| current.dir != watched.dir || current.status().is_none())
        {
            self.watched = Some(watched);
        }
    }

    /// Puts the list's cursor on the run in focus. If that run is gone, the form takes the focus.
    fn place_list_cursor(&mut self) {
        let row = self.position().checked_sub(Field::ALL.len());
        self.list.cursor.hidden = row.is_none();
        self.list.cursor.index = row.unwrap_or(0);
        if row.is_none() && self.field().is_none() && self.list.snapshot.current().is_some() {
            self.focus = Focus::Field(Field::Size);
        }
    }

    /// The place of the focus, where the fields come first and the runs after them.
    fn position(&self) -> usize {
        match &self.focus {
            Focus::Field(field) => *field as usize,
            Focus::Run(dir) => {
                let row = self.list.runs().iter().position(|run| run.dir == *dir);
                row.map_or(0, |row| Field::ALL.len() + row)
            }
        }
    }

    pub(super) fn focus_on(&mut self, position: usize) {
        if let Some(&field) = Field::ALL.get(position) {
            self.focus = Focus::Field(field);
        } else if let Some(run) = self.list.runs().get(position - Field::ALL.len()) {
            self.focus = Focus::Run(run.dir.clone());
        }
    }

    pub(super) fn field(&self) -> Option<Field> {
        if let Focus::Field(field) = self.focus { Some(field) } else { None }
    }

    /// The run that is watched, or else the one in focus.
    pub(super) fn chosen(&self) -> Option<(&Path, &Status)> {
        match (&self.watched, &self.focus) {
            (Some(watched), _) => Some((&watched.dir, watched.status()?)),
            (None, Focus::Run(dir)) => {
                let run = self.list.runs().into_iter().find(|run| run.dir == *dir)?;
                Some((dir, &run.status))
            }
            (None, Focus::Field(_)) => None,
        }
    }

    pub(super) fn step(&mut self, _: &mut Shared, step: i64) {
        let Some(watched) = &mut self.watched else {
            let last = Field::ALL.len() + self.list.runs().len() - 1;
            return self.focus_on(stepped(self.position(), step, 0..=last));
        };
        match (watched.page, watched.status()) {
            (Page::Overview | Page::Ones, Some(status)) => {
                watched.row.step(step, ones::rows(status).len())
            }
            (Page::Workers, Some(status)) => watched.row.step(step, status.assignments().len()),
            _ => watched.scroll.step(step),
        }
    }

    pub(super) fn back(&mut self, shared: &mut Shared, _: i64) {
        match &mut self.watched {
            Some(watched) if watched.page != Page::Overview => watched.turn_to(Page::Overview),
            Some(watched) if watched.has_marks() => watched.clear_marks(),
            Some(watched) if watched.audit.outcome.is_running() => {
                shared.tell("An audit of this run is under way. Esc cancels it.")
            }
            _ => self.watched = None,
        }
    }

    pub(super) fn start(&mut self, shared: &mut Shared, _: i64) {
        if self.cost.is_pending() {
            self.awaiting_cost = Some(self.form.clone());
            return;
        }
        let Some(estimate) = self.cost.estimate() else {
            return shared
                .complain(self.cost.error().unwrap_or("There is no estimate yet. R makes one."));
        };
        let mut request = self.form.request(shared);
        let time = format!("It takes about {}.", duration(estimate.seconds));
        request.ignore_disk |= estimate.start_error.is_some();
        let operation = Operation::Start(Box::new(request), self.form.threads);
        if let Some(start_error) = estimate.start_error {
            let warning = format!("It cannot fit: {start_error}. {time}");
            self.confirmation = Some(Confirmation::start(operation, warning));
        } else if estimate.seconds >= ASK_FIRST_SECONDS {
            let warning =
                format!("{time} It goes on when you quit, and can be stopped and resumed.");
            self.confirmation = Some(Confirmation::start(operation, warning));
        } else {
            self.perform(operation, shared);
        }
    }

    pub(super) fn resume(&mut self, shared: &mut Shared, _: i64) {
        let Some((dir, status)) = self.chosen() else { return };
        let request = Request::resuming(dir.into(), status);
        let operation = Operation::Start(Box::new(request), threads_to_resume(status, shared));
        if status.shards.is_some() && status.state != State::Done {
            self.confirmation = Some(Confirmation::resume_all_shards(operation, status));
        } else {
            self.perform(operation, shared);
        }
    }

    pub(super) fn stop(&mut self, _: &mut Shared, _: i64) {
        self.confirmation = self.chosen().map(|(dir, status)| Confirmation::stop(dir, status));
    }

    pub(super) fn remove(&mut self, _: &mut Shared, _: i64) {
        self.confirmation = self.chosen().map(|(dir, status)| Confirmation::remove(dir, status));
    }

    pub(super) fn accept(&mut self, shared: &mut Shared, _: i64) {
        if let Some(confirmation) = self.confirmation.take() {
            self.perform(confirmation.operation, shared);
        }
    }

    pub(super) fn perform(&mut self, operation: Operation, shared: &mut Shared) {
        if self.operation.is_running() {
            return shared.complain(
                "A run is still being started, stopped, removed or exported. Try again in a moment.",
            );
        }
        let context = shared.context.clone();
        self.operation.want(&shared.job_settings, (), move |(), _| operation.carry_out(&context));
    }
}

/// A run keeps the threads of its latest worker, within any `--threads` that the explorer was given.
fn threads_to_resume(status: &Status, shared: &Shared) -> usize {
    // A heartbeat that could not be read has no threads.
    let known = status.workers.iter().filter(|worker| worker.threads > 0);
    let latest = known.max_by(|a, b| a.started.total_cmp(&b.started));
    let threads = latest.map_or(shared.job_settings.threads, |worker| worker.threads);
    threads.clamp(1, shared.context.threads.unwrap_or(MAX_THREADS))
}
