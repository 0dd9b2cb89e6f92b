//! The keys of the Runs screen, for each of its pages, and the questions that they ask.

use super::form::Field;
use super::operation::Confirmation;
use super::state::{Focus, Runs};
use super::watched::{Page, Watched};
use super::wording;
use super::{audit, export};
use crate::explorer::keys::Keys::{self, Letter};
use crate::explorer::screen::{Binding, Question, Shared, typed_path};
use pivotless::run::Viewer;

const RUN_TO_WATCH: Question<Runs> = Question {
    advice: "The folder of a run, on any file system that this host sees.",
    initial: |_| String::new(),
    answer: |runs, _, text| {
        let dir = typed_path(text)?;
        anyhow::ensure!(Viewer::new(&dir).holds_a_run(), "That folder holds no run.");
        runs.watch(dir);
        Ok(())
    },
};

const FOLDER: Question<Runs> = Question {
    advice: "A new folder, or that of the same count to resume it. An empty line chooses one in your home folder.",
    initial: |runs| runs.form.folder.as_deref().map(wording::folder).unwrap_or_default(),
    answer: |runs, _, text| {
        runs.form.folder = match text.trim() {
            "" => None,
            _ => Some(std::path::absolute(typed_path(text)?)?),
        };
        runs.focus = Focus::Field(Field::Folder);
        Ok(())
    },
};

const ENTRIES: Question<Runs> = Question {
    advice: "The values, with commas between them: -1,0,1 or 0,1/2,1.",
    initial: |runs| runs.form.entries_text(),
    answer: |runs, _, text| {
        runs.form.set_entries(text)?;
        runs.focus = Focus::Field(Field::Entries);
        Ok(())
    },
};

const UNIT_TO_AUDIT: Question<Runs> = Question {
    advice: "The top units are numbered from 0. An empty line chooses the smallest.",
    initial: |_| String::new(),
    answer: |runs, _, text| {
        let Some(watched) = &mut runs.watched else { return Ok(()) };
        let units = watched.status().map_or(0, audit::top_units);
        watched.audit.set_unit(text, units)
    },
};

pub fn bindings(runs: &Runs) -> Vec<Binding<Runs>> {
    if let Some(confirmation) = &runs.confirmation {
        return answering(confirmation);
    }
    let mut bindings = runs.watched.as_ref().map_or_else(|| at_home(runs), watching);
    let Some((_, status)) = runs.chosen() else { return bindings };
    if status.is_live() {
        bindings.push(Letter('s').act("stop", "Stop it, and keep its finished units", Runs::stop));
        return bindings;
    }
    // An audit reads the run's files, so they must stay until it ends.
    if runs.watched.as_ref().is_some_and(|watched| watched.audit.outcome.is_running()) {
        return bindings;
    }
    if status.result.is_none() {
        bindings.push(Letter('r').act("resume", "Resume it on this host", Runs::resume));
    } else {
        bindings.push(Letter('X').ask_path(
            "export",
            "Export its result to a file",
            export::QUESTION,
        ));
    }
    bindings.push(Letter('d').act("remove", "Delete its files", Runs::remove));
    bindings
}

fn answering(confirmation: &Confirmation) -> Vec<Binding<Runs>> {
    let decline = |runs: &mut Runs, _: &mut Shared, _| runs.confirmation = None;
    vec![
        Letter('y').act(confirmation.verb, "Yes", Runs::accept),
        Letter('n').act("no", "No", decline),
        Keys::Cancel.act("", "No", decline),
    ]
}

fn at_home(runs: &Runs) -> Vec<Binding<Runs>> {
    let mut bindings = vec![Keys::List.act("move", "Choose a field, or a run", Runs::step)];
    match runs.field() {
        Some(field) => bindings.extend([
            match field {
                Field::Folder => {
                    Keys::Horizontal.ask_path("change", "The folder of the new count", FOLDER)
                }
                _ => Keys::Horizontal.act("change", "Change the field", change_field),
            },
            Keys::Confirm.act("start", "Start this count, or resume it", Runs::start),
            Letter('t').ask("type entries", "The values of an entry", ENTRIES),
            Letter('f').ask_path("folder", "The folder of the new count", FOLDER),
        ]),
        None => {
            bindings.push(Keys::Into.act("watch", "Watch this run", |runs: &mut Runs, _, _| {
                if let Some(dir) = runs.chosen().map(|(dir, _)| dir.to_owned()) {
                    runs.watch(dir);
                }
            }))
        }
    }
    bindings.push(Letter('o').ask_path("open a run", "Watch the run in a folder", RUN_TO_WATCH));
    bindings
}

fn change_field(runs: &mut Runs, shared: &mut Shared, step: i64) {
    if let Some(field) = runs.field() {
        runs.form.change(field, shared, step);
    }
}

fn watching(watched: &Watched) -> Vec<Binding<Runs>> {
    let by_ones = watched.status().is_some_and(|status| status.job.by_ones);
    let is_finished = watched.status().is_some_and(|status| status.result.is_some());
    let scrolls = match watched.page {
        Page::Overview => by_ones && is_finished,
        Page::History | Page::Audit => false,
        Page::Ones | Page::Events | Page::Checks | Page::Workers => true,
    };
    let mut bindings = Vec::new();
    // This comes first, since the left arrow otherwise goes back.
    if watched.page == Page::History {
        bindings.push(Keys::Horizontal.act(
            "time",
            "Move the cursor in time",
            |runs: &mut Runs, _, step| {
                runs.watched.iter_mut().for_each(|watched| watched.move_in_time(step))
            },
        ));
    }
    if watched.page == Page::Audit && watched.audit.backend().is_some() {
        bindings.extend(auditing(watched));
    }
    let is_overview = watched.page == Page::Overview && !watched.has_marks();
    bindings.extend([
        Keys::Back.act(
            if is_overview { "all runs" } else { "back" },
            "Go back, and leave the run going",
            Runs::back,
        ),
        Keys::List.act(
            if scrolls { "scroll" } else { "" },
            "Scroll the table or the text",
            Runs::step,
        ),
        Letter('a').act(
            "history",
            "Throughput, CPU, memory and disk since the start",
            |runs, _, _| turn_to(runs, Page::History),
        ),
    ]);
    if by_ones {
        bindings.push(
            Letter('t').act("table", "The table by ones, in numbers", |runs, _, _| {
                turn_to(runs, Page::Ones)
            }),
        );
    }
    bindings.extend([
        Letter('e')
            .act("events", "The events, and the log", |runs, _, _| turn_to(runs, Page::Events)),
        Letter('v').act("checks", "The levels, and the checks passed", |runs, _, _| {
            turn_to(runs, Page::Checks)
        }),
        Letter('w').act("workers", "Every shard and worker, with its host", |runs, _, _| {
            turn_to(runs, Page::Workers)
        }),
    ]);
    if watched.status().and_then(audit::backend_of_finished_run).is_some() {
        let help = "Count one unit again with another backend";
        bindings.push(Letter('x').act("audit", help, |runs, _, _| turn_to(runs, Page::Audit)));
    }
    bindings
}

fn auditing(watched: &Watched) -> Vec<Binding<Runs>> {
    // A stray key must not throw a long audit away. The left arrow then goes back, and the audit goes on.
    if watched.audit.outcome.is_running() {
        return Vec::new();
    }
    vec![
        Keys::Confirm.act("start", "Start the audit", |runs: &mut Runs, _, _| {
            runs.watched.iter_mut().for_each(|watched| watched.audit.start())
        }),
        Keys::Horizontal.act("backend", "Choose the backend", |runs: &mut Runs, _, step| {
            runs.watched.iter_mut().for_each(|watched| watched.audit.change_backend(step))
        }),
        Letter('n').ask("unit", "The number of the unit to audit", UNIT_TO_AUDIT),
    ]
}

fn turn_to(runs: &mut Runs, page: Page) {
    if let Some(watched) = &mut runs.watched {
        watched.turn_to(page);
    }
}
