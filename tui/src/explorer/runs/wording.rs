//! How runs are named and described.

use crate::explorer::theme;
use pivotless::number::grouped;
use pivotless::report::count::CountReport;
use pivotless::run::{Cause, JobSpec, State, Status};
use ratatui::style::Style;
use std::path::Path;

/// `9×9 by ones`, with the entries and the method if they are not the usual ones.
pub fn title(status: &Status) -> String {
    let JobSpec { n, by_ones, invertible, backend, entries, .. } = JobSpec::of(status);
    let mut title = format!("{n}×{n}");
    title.extend(invertible.then_some(" invertible"));
    title.extend(by_ones.then_some(" by ones"));
    title.extend(entries.map(|entries| format!(", entries {entries}")));
    title.extend(backend.map(|name| format!(", classes on {name}")));
    title
}

/// The result of a finished run, as it was asked for.
pub fn report(status: &Status) -> Option<CountReport> {
    Some(CountReport::new(status.result.clone()?, status.shown))
}

/// A path, with `~` for the home folder.
pub fn folder(dir: &Path) -> String {
    let at_home = std::env::home_dir().and_then(|home| dir.strip_prefix(home).ok());
    at_home.map_or_else(|| dir.into(), |rest| Path::new("~").join(rest)).display().to_string()
}

/// A fraction in percent. It is rounded down, so that it never reads 100% before the end.
pub fn percent(fraction: f64) -> String {
    format!("{:.1}%", (1000.0 * fraction).floor() / 10.0)
}

/// `1 unit` or `1,200 units`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The state of a run or a worker in one word, with its style.
pub fn state(state: State, cause: Option<Cause>) -> (&'static str, Style) {
    match (state, cause) {
        (State::Running, _) => ("running", theme::TITLE),
        (State::Done, _) => ("done", theme::GOOD),
        (State::Failed, _) => ("FAILED", theme::BAD),
        (State::Stopped, Some(Cause::Died)) => ("DIED", theme::BAD),
        (State::Stopped, Some(Cause::Suspended)) => ("suspended", theme::NOTICE),
        (State::Stopped, Some(Cause::Queued)) => ("queued", theme::NOTICE),
        (State::Stopped, _) => ("stopped", theme::NOTICE),
    }
}

/// Makes a phrase the beginning of a sentence.
pub fn capitalized(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
