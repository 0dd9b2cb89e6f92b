//! The keys of Runs.

use super::{Page, Runs, Watched, result};
use crate::explorer::keys::Keys::{self, Letter};
use crate::explorer::screen::{Binding, Question, typed_path};
use pivotless::run::State;

const FOLDER: Question<Runs> = Question {
    advice: "The folder of a run, on any file system that this host sees.",
    initial: |_| String::new(),
    answer: |runs, _, dir| typed_path(dir).map(|dir| runs.watched = Some(Watched::new(dir))),
};

pub fn bindings(runs: &Runs) -> Vec<Binding<Runs>> {
    let mut bindings = runs.watched.as_ref().map_or_else(|| at_home(runs), watching);
    bindings.extend(runs.chosen().and_then(|(_, status)| match status.state {
        State::Running => Some(Letter('s').act("stop", "Stop it, and keep its units", Runs::stop)),
        _ if status.result.is_some() => None,
        _ => Some(Letter('r').act("resume", "Resume it on this host", Runs::resume)),
    }));
    bindings
}

fn at_home(runs: &Runs) -> Vec<Binding<Runs>> {
    let mut bindings = vec![Keys::List.act("move", "Choose a field, or a run", Runs::step)];
    match runs.field() {
        Some(_) => bindings.extend([
            Keys::Horizontal.act("change", "Change the field", |runs: &mut Runs, shared, step| {
                runs.field().into_iter().for_each(|field| runs.form.change(field, shared, step))
            }),
            Keys::Confirm.act("start", "Start this count, or go on with it", Runs::start),
        ]),
        None => bindings.push(Keys::Into.act("watch", "Watch this run", |runs, _, _| {
            runs.watched = runs.chosen().map(|(dir, _)| Watched::new(dir.clone()))
        })),
    }
    bindings.push(Letter('o').ask_path("open a folder", "Watch the run in a folder", FOLDER));
    bindings
}

fn watching(watched: &Watched) -> Vec<Binding<Runs>> {
    let has_table = watched.status().is_some_and(|status| !result::table(status).is_empty());
    let scroll = if has_table || watched.page != Page::Overview { "scroll" } else { "" };
    vec![
        Keys::Back.act("back", "Go back, and leave the run going", Runs::back),
        Keys::List.act(scroll, "Scroll the table", Runs::step),
        Letter('w').act("workers", "Every shard and worker, with its host", |runs, _, _| {
            runs.turn_to(Page::Shards)
        }),
        Letter('v').act("checks", "The levels, and the checks passed", |runs, _, _| {
            runs.turn_to(Page::Checks)
        }),
    ]
}
