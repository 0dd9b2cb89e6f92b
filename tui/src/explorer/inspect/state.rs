//! The state of the Inspect screen.

use super::findings::{Findings, find};
use super::request::{Request, Source};
use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Scroll;
use pivotless::read::{Floats, Refusal, Setting};

pub struct Inspect {
    request: Option<Request>,
    /// Counts the changes of the request, and is the key of the job together with the active backend.
    revision: u64,
    pub job: Job<(u64, usize), Result<Findings, Refusal>>,
    /// The last question with two answers that the reader raised.
    pub question: Option<Setting>,
    /// The fair readings of the floats, in the order in which they were first offered.
    pub readings: Vec<Floats>,
    /// Which of the pictures is shown.
    pub picture: usize,
    pub scroll: Scroll,
}

impl Inspect {
    pub fn new() -> Self {
        Self {
            request: None,
            revision: 0,
            job: Job::parallel("Eliminating"),
            question: None,
            readings: vec![],
            picture: 0,
            scroll: Scroll::default(),
        }
    }

    pub fn request(&self) -> Option<&Request> {
        self.request.as_ref()
    }

    pub fn findings(&self) -> Option<&Findings> {
        self.job.current()?.as_ref().ok()
    }

    /// Starts again, with none of the choices that were made for the last matrix.
    pub fn open(&mut self, source: Source) {
        *self = Self { request: Some(Request::new(source)), ..Self::new() };
    }

    pub fn change(&mut self, edit: impl FnOnce(&mut Request)) {
        if let Some(request) = &mut self.request {
            edit(request);
        }
        self.revision += 1;
        self.picture = 0;
    }

    pub fn ask_for_work(&mut self, shared: &Shared) {
        let Some(request) = self.request.clone() else { return };
        let backend = shared.backend();
        let isa = shared.context.isa;
        self.job.want(&shared.job_settings, (self.revision, shared.active), move |_, feed| {
            find(&request, &*backend, isa, &feed.monitor)
        });

        let raised = match self.job.current() {
            Some(Ok(findings)) => {
                let reading = &findings.report.reading;
                if self.readings.is_empty() && !reading.other_readings.is_empty() {
                    self.readings.push(reading.floats);
                    self.readings.extend(reading.other_readings.iter().map(|(floats, _)| floats));
                }
                reading.remarks.iter().filter_map(|remark| remark.changed_by).find(has_two_answers)
            }
            Some(Err(refusal)) => refusal.settled_by.filter(has_two_answers),
            None => None,
        };
        self.question = raised.or(self.question);
    }
}

fn has_two_answers(setting: &Setting) -> bool {
    !matches!(setting, Setting::Floats | Setting::Part)
}
