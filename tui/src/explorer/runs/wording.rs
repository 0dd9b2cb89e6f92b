//! How runs are named.

use crate::explorer::theme;
use crate::launch::Subject;
use pivotless::run::{State, Status};
use ratatui::style::Style;
use std::path::Path;

/// `9×9 by ones`, with the method if it is not the usual one.
pub fn title(status: &Status) -> String {
    let Subject { n, by_ones, invertible, backend, .. } = Subject::of(status);
    let mut title = format!("{n}×{n}");
    title.extend(invertible.then_some(" invertible"));
    title.extend(by_ones.then_some(" by ones"));
    title.extend(backend.map(|name| format!(", classes on {name}")));
    title
}

/// With `~` for the home folder.
pub fn folder(dir: &Path) -> String {
    let at_home = std::env::home_dir().and_then(|home| dir.strip_prefix(home).ok());
    at_home.map_or_else(|| dir.into(), |rest| Path::new("~").join(rest)).display().to_string()
}

/// Never 100% before the end.
pub fn percent(fraction: f64) -> String {
    format!("{:.1}%", (1000.0 * fraction).floor() / 10.0)
}

pub fn style(state: State) -> Style {
    match state {
        State::Running => theme::TITLE,
        State::Stopped => theme::NOTICE,
        State::Done => theme::GOOD,
        State::Failed => theme::BAD,
    }
}
