//! Finding the run that a user means: by its folder, by its name, or because there is only one.

use crate::output::{note, quoted};
use pivotless::Error;
use pivotless::run::{Method, State, Status, Viewer, state_folder};
use std::path::{Path, PathBuf};

pub const HELP: &str = "The run's folder, or its name in `pivotless runs` [default: your only run, or the only one that this command applies to]";

/// The runs that a command is likely to mean, when it is given none and several exist.
#[derive(Clone, Copy)]
pub enum DefaultRun {
    /// Those with a worker or a queued Slurm job.
    Live,
    /// Those that nothing will finish unless they are resumed.
    Unfinished,
}

impl DefaultRun {
    fn includes(self, status: &Status) -> bool {
        match self {
            Self::Live => status.is_live(),
            Self::Unfinished => !status.is_live() && status.state != State::Done,
        }
    }
}

/// The folder of the run that is given, or else of the only one that can be meant.
pub fn run(given: Option<&Path>, default: DefaultRun) -> pivotless::Result<PathBuf> {
    given.map_or_else(|| the_only(default), named)
}

/// The folder that `given` means: that path if it holds a run, or else the listed run whose path ends in it.
pub fn named(given: &Path) -> pivotless::Result<PathBuf> {
    if Viewer::new(given).holds_a_run() {
        return Ok(given.to_owned());
    }
    let known = state_folder::known();
    // The empty path is an end of every path, and must name no run.
    let matches = |dir: &&PathBuf| dir.ends_with(given) && given.file_name().is_some();
    let shown = given.display();
    match known.iter().filter(matches).collect::<Vec<_>>()[..] {
        [dir] => Ok(dir.clone()),
        [] => match Viewer::new(given).status() {
            Err(error @ Error::Io { .. }) => Err(error),
            _ => Err(Error::Input(format!(
                "{shown} holds no run, and is no name in `pivotless runs`; `pivotless count N --dir` starts one"
            ))),
        },
        ref several => Err(Error::Input(format!("{shown} could be {}", choices(several, &known)))),
    }
}

fn the_only(default: DefaultRun) -> pivotless::Result<PathBuf> {
    let known = state_folder::known();
    let is_default =
        |dir: &&PathBuf| Viewer::new(dir).status().is_ok_and(|run| default.includes(&run));
    let mut candidates: Vec<_> = known.iter().filter(is_default).collect();
    if candidates.is_empty() {
        candidates = known.iter().collect();
    }
    match candidates[..] {
        [] => Err(Error::Input("there are no runs yet; name a run's folder".into())),
        [dir] => {
            note(format_args!("The run is {}", dir.display()));
            Ok(dir.clone())
        }
        ref several => Err(Error::Input(format!("name the run: {}", choices(several, &known)))),
    }
}

/// The names of the candidates, joined by "or".
fn choices(candidates: &[&PathBuf], known: &[PathBuf]) -> String {
    let named = known.iter().zip(state_folder::names(known));
    let names = named.filter(|(dir, _)| candidates.contains(dir)).map(|(_, name)| quoted(name));
    names.collect::<Vec<_>>().join(" or ")
}

/// The status of a run that this program can work on. A run by a user's own enumerator is refused.
pub fn own_status(dir: &Path) -> pivotless::Result<Status> {
    let status = Viewer::new(dir).status()?;
    if let method @ Method::Custom { .. } = &status.job.method {
        return Err(Error::Input(format!(
            "{} is counted by {method}, so only the program that has it can resume or merge it",
            dir.display()
        )));
    }
    Ok(status)
}
