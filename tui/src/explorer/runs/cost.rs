//! What the form's count would cost: at once by a model, and a moment later as measured on this machine.

use super::click_ids::PLAN_COLUMNS;
use super::form::Form;
use crate::explorer::job::{Feed, Job, Work};
use crate::explorer::screen::Shared;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Entry, Prose, Sort, SortableTable};
use crate::launch::{self, start_error};
use crate::options::Context;
use pivotless::number::{bytes, duration, grouped};
use pivotless::run::{Plan, Request};
use ratatui::layout::Rect;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// A count that the model finds quicker than this is over before it could be measured.
const MIN_MEASURED_CORE_SECONDS: f64 = 0.5;

/// A form is measured only once it has been unchanged for this long, since the user steps through many on the way to another.
const DELAY: Duration = Duration::from_millis(400);

/// A form, with the index of the active backend.
type Choice = (Form, usize);

/// What the model says of a form.
pub struct Modelled {
    plan: Plan,
    /// Why the count cannot fit this machine.
    pub start_error: Option<String>,
}

pub struct Cost {
    modelled: Job<Choice, Modelled>,
    measuring: Job<Choice, Plan>,
    measured: Vec<(Choice, Plan)>,
    pub sort: Sort,
}

impl Cost {
    pub fn new() -> Self {
        Self {
            modelled: Job::serial("Estimating"),
            measuring: Job::standing(),
            measured: Vec::new(),
            sort: Sort::default(),
        }
    }

    pub fn jobs(&mut self) -> [&mut dyn Work; 2] {
        [&mut self.modelled, &mut self.measuring]
    }

    /// Asks for the cost of `form`.
    pub fn update(&mut self, form: &Form, shared: &Shared) {
        let settings = &shared.job_settings;
        let context = form.context(&shared.context);
        let request = form.request(shared);
        let to_model = (context.clone(), request.clone());
        self.modelled.want(settings, (form.clone(), shared.active), move |_, _| {
            model(&to_model.0, &to_model.1)
        });

        if let Some((work, plan)) = self.measuring.latest()
            && self.measurement(work).is_none()
        {
            self.measured.push((work.clone(), plan.clone()));
        }
        let work = (form.work(), shared.active);
        let Some(modelled) = self.modelled.current() else { return };
        if modelled.plan.core_seconds() >= MIN_MEASURED_CORE_SECONDS
            && self.measurement(&work).is_none()
        {
            self.measuring.want(settings, work, move |_, feed| measure(&context, &request, feed));
        } else {
            self.measuring.clear();
        }
    }

    /// Ends the work, and forgets what may be out of date when the form is next seen, such as the free disk.
    pub fn suspend(&mut self) {
        self.modelled.clear();
        self.measuring.clear();
    }

    fn measurement(&self, work: &Choice) -> Option<&Plan> {
        self.measured.iter().find(|(measured, _)| measured == work).map(|(_, plan)| plan)
    }

    /// The best estimate for the latest form. While the model works on that form, it is the estimate for the one before.
    pub fn estimate(&self) -> Option<Estimate<'_>> {
        let ((form, backend), modelled) =
            self.modelled.latest().filter(|_| self.error().is_none())?;
        let measurement = self.measurement(&(form.work(), *backend));
        let plan = measurement.unwrap_or(&modelled.plan);
        Some(Estimate {
            plan,
            seconds: plan.seconds_on(form.threads),
            // A method that cannot be sampled answers with its model again.
            is_measured: *plan != modelled.plan,
            start_error: modelled.start_error.as_deref(),
        })
    }

    /// Whether the model has yet to answer for the form that was last asked for.
    pub fn is_pending(&self) -> bool {
        self.modelled.is_running()
    }

    pub fn error(&self) -> Option<&str> {
        self.modelled.error()
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let inner = canvas.panel(area, "Expected cost");
        let Some(Estimate { plan, seconds, is_measured, start_error }) = self.estimate() else {
            return canvas.absence(inner, self.error(), "");
        };
        let time = match seconds {
            ..1.0 => "under a second".into(),
            _ => format!("about {}", duration(seconds)),
        };
        let mut prose = Prose::default();
        prose.styled_fact("time", time, theme::STRONG);
        if let Some(start_error) = start_error {
            prose.say(format!("It cannot fit: {start_error}."), theme::BAD);
        }
        let units: usize = plan.levels.iter().map(|level| level.units).sum();
        prose
            .fact("one core", duration(plan.core_seconds()))
            .fact("memory", bytes(plan.memory_bytes()))
            .fact("disk", bytes(plan.disk_bytes()));
        if start_error.is_none() {
            prose.fact("units", format!("{} pieces, each a checkpoint", grouped(units))).gap();
            let source = if is_measured {
                "From a sample, timed on this machine."
            } else if self.measuring.is_running() {
                "From a model. Timing this machine…"
            } else {
                "From a model."
            };
            prose.say(source, theme::MUTED);
        }
        canvas.prose(inner, &prose);
    }

    pub fn draw_levels(&self, canvas: &mut Canvas, area: Rect) {
        let inner = canvas.panel(area, "Levels");
        let Some(Estimate { plan, .. }) = self.estimate() else { return };
        let columns = vec![
            Column::text("level"),
            Column::number("units"),
            Column::number("one core"),
            Column::number("disk").optional(),
        ];
        let rows = plan.levels.iter().enumerate().rev().map(|(index, level)| {
            vec![
                Entry::ranked(&level.name, index as f64),
                Entry::ranked(grouped(level.units), level.units as f64),
                Entry::ranked(duration(level.core_seconds), level.core_seconds),
                Entry::ranked(bytes(level.stored_bytes), level.stored_bytes as f64),
            ]
        });
        let sheet = SortableTable { first_column: PLAN_COLUMNS, columns, rows: rows.collect() };
        canvas.sheet(inner, sheet, self.sort, None);
    }
}

pub struct Estimate<'a> {
    plan: &'a Plan,
    /// The time on the form's threads.
    pub seconds: f64,
    is_measured: bool,
    pub start_error: Option<&'a str>,
}

fn model(context: &Context, request: &Request) -> anyhow::Result<Modelled> {
    Ok(Modelled {
        plan: launch::task(context, request)?.plan(),
        start_error: start_error(context, request),
    })
}

fn measure(context: &Context, request: &Request, feed: &Feed<Plan>) -> anyhow::Result<Plan> {
    // Two measurements at once would slow each other down, and both be wrong.
    static TURN: Mutex<()> = Mutex::new(());
    std::thread::sleep(DELAY);
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    feed.monitor.check()?;
    Ok(launch::task(context, request)?.measured_plan(context.isa, None)?)
}
