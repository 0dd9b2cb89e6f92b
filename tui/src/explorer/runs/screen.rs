//! The Runs screen's implementation of [`Screen`].

use super::click_ids::PLAN_COLUMNS;
use super::operation::Outcome;
use super::state::Runs;
use super::watched::{Page, Watched};
use super::{dashboard, home, keys, ones, wording};
use crate::explorer::job::Work;
use crate::explorer::screen::{Binding, Screen, Shared};
use crate::explorer::widgets::Canvas;
use crate::launch::arguments;
use crate::options::Context;
use crate::output::quoted;
use pivotless::run::Request;
use ratatui::layout::Rect;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;

impl Screen for Runs {
    const NAME: &str = "Runs";
    const MATHEMATICS: &str = "A matrix is strongly non-singular if every leading minor is non-zero, so that \
        elimination needs no pivoting. N_n counts the n×n 0/1 matrices that are. The flats method adds a row at a time \
        and merges equal spans; the classes method borders a block and merges equivalent ones. Each step is a level, \
        and is split into units that are saved as they finish. A unit of flats is also called a bucket.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings(self)
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        let mut jobs: Vec<&mut dyn Work> = vec![&mut self.list.snapshot, &mut self.operation];
        jobs.extend(self.cost.jobs());
        if let Some(watched) = &mut self.watched {
            jobs.push(&mut watched.snapshot);
            jobs.extend(watched.audit.jobs());
        }
        jobs
    }

    fn update(&mut self, shared: &mut Shared) {
        self.refresh(shared);
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        match &self.watched {
            Some(watched) => dashboard::draw(canvas, area, watched),
            None => home::draw(canvas, area, self, shared),
        }
        if let Some(confirmation) = &self.confirmation {
            confirmation.draw(canvas, area);
        }
    }

    fn caption(&self) -> String {
        const UNIT: &str = "A unit, or bucket, is a saved piece of work.";
        let page = self.watched.as_ref().map(|watched| watched.page);
        match (page, self.chosen()) {
            _ if self.operation.is_running() => "One moment…".into(),
            (Some(Page::History), _) => {
                "Throughput is the fraction of the whole run that is done in a given time.".into()
            }
            (Some(Page::Audit), _) => {
                "Backends choose different forms, but must give each unit the same sums.".into()
            }
            (Some(Page::Ones), Some((_, status))) if status.result.is_none() => {
                "Counted matrices are exact. Expected ones are estimates, poor in the tails.".into()
            }
            (Some(Page::Overview), Some((_, status))) if status.is_live() => {
                format!("{UNIT} The count goes on if you quit.")
            }
            (Some(Page::Workers), Some((dir, _))) | (None, Some((dir, _))) => {
                format!("Kept in {}", wording::folder(dir))
            }
            (Some(_), _) => format!("{UNIT} A level is one step of the count."),
            (None, None) => self.field().map_or("", |field| field.explanation()).into(),
        }
    }

    fn commands(&self, shared: &Shared) -> Vec<String> {
        if let Some(command) = self.watched.as_ref().and_then(|run| audit_command(run, shared)) {
            return vec![command];
        }
        match self.chosen() {
            None => {
                vec![command_line(&self.form.request(shared), &self.form.context(&shared.context))]
            }
            Some((dir, status)) => vec![
                "# Return to this run, from any host that sees its folder:".into(),
                format!("pivotless watch {}", quoted(dir)),
                "# Resume it, or print its result:".into(),
                command_line(&Request::resuming(dir.into(), status), &shared.context),
            ],
        }
    }

    fn click(&mut self, item: usize) {
        match &mut self.watched {
            Some(watched) => {
                watched.row.index = item;
                watched.marked_ones = None;
            }
            None => self.focus_on(item),
        }
    }

    fn sort(&mut self, column: usize) {
        match &mut self.watched {
            Some(watched) => watched.sort.by(column),
            None if column >= PLAN_COLUMNS => self.cost.sort.by(column),
            None => self.list.sort.by(column),
        }
    }

    fn point(&mut self, chart: usize, x: f64) {
        if let Some(watched) = &mut self.watched {
            watched.mark(chart, x);
            ones::select_marked_row(watched);
        }
    }

    fn close(&mut self) -> Vec<String> {
        self.operation.linger(false);
        if let Some(watched) = &mut self.watched {
            watched.audit.outcome.linger(true);
        }
        let listed = self.list.runs().into_iter().map(|run| (run.dir.as_path(), &run.status));
        let live = listed.chain(self.chosen()).filter(|(_, status)| status.is_live());
        let mut dirs: BTreeSet<&Path> = live.map(|(dir, _)| dir).collect();
        if let Some(Outcome::Started(dir)) = self.operation.current() {
            dirs.insert(dir);
        }
        let reminder = |dir| {
            format!("A count goes on. Return to it with\n    pivotless watch {}", quoted(dir))
        };
        dirs.into_iter().map(reminder).collect()
    }
}

/// The command for the audit that is shown, if there is one.
fn audit_command(watched: &Watched, shared: &Shared) -> Option<String> {
    let backend = watched.audit.backend().filter(|_| watched.page == Page::Audit)?.name();
    let unit = watched.audit.unit()?;
    let dir = quoted(&watched.dir);
    let plugins = shared.plugin_flags();
    Some(format!("pivotless merge {dir} --audit-units {unit} --backend {backend}{plugins}"))
}

fn command_line(request: &Request, context: &Context) -> String {
    // Only the value of an option needs quotes, and seldom.
    let word = |word: OsString| match word.to_string_lossy().split_once('=') {
        Some((option, value)) => format!("{option}={}", quoted(value)),
        None => quoted(&word),
    };
    let words: Vec<_> = arguments::of_request(context, request).into_iter().map(word).collect();
    format!("pivotless {}", words.join(" "))
}
