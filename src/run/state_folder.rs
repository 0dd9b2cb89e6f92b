//! The user's state folder, which holds the automatic folders of runs and the list of all the user's runs.
//!
//! It is `$XDG_STATE_HOME/pivotless`. By default that is `~/.local/state/pivotless`, and on macOS
//! `~/Library/Application Support/pivotless`. It has two folders:
//!
//! - `runs/` holds the *automatic folders*, those of the runs for which the user chose none, such as `count-10-by-ones`.
//! - `links/` holds a symbolic link to the folder of each run that was started, named by a hash of that folder's path.
//!
//! The names must never change, since a count finds its earlier checkpoints by the name of its folder.

use super::{Job, Method, Options, Run, Task, Viewer};
use crate::{Error, Result};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};

/// Where programs keep their state, from the user's home, if `XDG_STATE_HOME` names no other place.
const IN_HOME: &str =
    if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/state" };

fn root() -> Option<PathBuf> {
    let chosen = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    // The XDG specification says to ignore a relative path.
    let base = match chosen.filter(|folder| folder.is_absolute()) {
        Some(chosen) => chosen,
        None => std::env::home_dir()?.join(IN_HOME),
    };
    Some(base.join("pivotless"))
}

/// A hash for use in a file name. It identifies no job: the manifest in a folder says which job the folder holds.
fn digest(value: impl Hash) -> String {
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(value))
}

/// The automatic folder of a job. The same job always gets the same one.
pub(super) fn for_job(job: &Job, buckets: Option<usize>) -> Result<PathBuf> {
    let mut name = format!("count-{}", job.n);
    if let Method::Classes { backend, backend_version } = &job.method {
        name += &format!("-{backend}-{backend_version}");
    } else if job.by_ones {
        name += "-by-ones";
    }
    name.extend(buckets.map(|buckets| format!("-{buckets}-buckets")));
    let mut name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-");
    if let Some(entries) = &job.entries {
        let list = entries.to_string().replace('/', "over");
        name += &format!("-entries_{}", if list.len() <= 40 { list } else { digest(list) });
    }
    let no_home =
        || Error::Unavailable("there is no home folder for checkpoints; name a folder".into());
    Ok(root().ok_or_else(no_home)?.join("runs").join(name))
}

/// Whether `dir` is an automatic folder. A link in the place of one is not, since it leads to a folder that the user chose.
pub(super) fn is_automatic(dir: &Path) -> bool {
    let Some((runs, parent)) = root().map(|root| root.join("runs")).zip(dir.parent()) else {
        return false;
    };
    // The system follows a link whose path ends in a slash, and `components` removes that slash.
    if dir.components().as_path().is_symlink() {
        return false;
    }
    parent == runs || runs.canonicalize().is_ok_and(|runs| parent == runs)
}

/// As [`Run::new`], and adds the run's folder, if it has one, to the list of [`known`].
pub fn start_listed(task: Task, options: Options, notify: &dyn Fn(&str)) -> Result<Run> {
    let dir = options.folder.clone();
    let run = Run::new(task, options, notify)?;
    if let Some(dir) = dir {
        remember(&dir);
    }
    Ok(run)
}

/// Adds a folder to the list. The list is only a convenience, so a failure is ignored.
fn remember(dir: &Path) {
    if let Some(links) = root().map(|root| root.join("links"))
        && let Ok(dir) = dir.canonicalize()
        && fs::create_dir_all(&links).is_ok()
    {
        let _ = std::os::unix::fs::symlink(&dir, links.join(digest(&dir)));
    }
}

/// Takes a folder off the list of [`known`], once its run is removed. `dir` is its canonical path.
pub fn forget(dir: &Path) {
    for link in listed("links").filter(|link| link.read_link().is_ok_and(|target| target == dir)) {
        let _ = fs::remove_file(link);
    }
}

/// The entries of `runs/` or of `links/`. A folder that cannot be read has none.
fn listed(list: &str) -> impl Iterator<Item = PathBuf> {
    let entries = root().and_then(|root| root.join(list).read_dir().ok());
    entries.into_iter().flatten().flatten().map(|entry| entry.path())
}

/// The canonical paths of this user's runs that still exist, in order.
pub fn known() -> Vec<PathBuf> {
    let entries = listed("runs").chain(listed("links"));
    let mut dirs: Vec<_> = entries.filter_map(|entry| entry.canonicalize().ok()).collect();
    dirs.sort();
    dirs.dedup();
    dirs.retain(|dir| Viewer::new(dir).holds_a_run());
    dirs
}

/// The name of each folder: the shortest end of its path that no other shares. `a/x/run` and `a/y/run` are
/// named `x/run` and `y/run`.
pub fn names(dirs: &[PathBuf]) -> Vec<String> {
    let name = |dir: &PathBuf| {
        let ends = dir.ancestors().skip(1).filter_map(|above| dir.strip_prefix(above).ok());
        let mut unique =
            ends.filter(|end| dirs.iter().filter(|other| other.ends_with(end)).count() == 1);
        unique.next().unwrap_or(dir).to_string_lossy().into_owned()
    };
    dirs.iter().map(name).collect()
}
