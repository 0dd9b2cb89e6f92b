//! The user's state folder: the runs that were given no folder, and links to those that were.

use pivotless::Error;
use pivotless::run::{Job, Method, Viewer};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};

fn root() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "pivotless")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

/// Only names come from this. A folder's manifest says which job it holds.
fn digest(value: impl Hash) -> String {
    format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(value))
}

/// The folder of a job that was given none. The same job always gets the same one.
pub fn for_job(job: &Job, buckets: Option<usize>) -> pivotless::Result<PathBuf> {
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

/// Whether `dir` is one of the folders of [`for_job`]. A link in its place leads to a folder that the user chose.
pub fn holds(dir: &Path) -> bool {
    let Some((runs, parent)) = root().map(|root| root.join("runs")).zip(dir.parent()) else {
        return false;
    };
    // The components leave out a final slash, with which the system would follow the link.
    if dir.components().as_path().is_symlink() {
        return false;
    }
    parent == runs || runs.canonicalize().is_ok_and(|runs| parent == runs)
}

/// Lists a folder for [`known`]. That is a convenience, so a failure is ignored.
pub fn remember(dir: &Path) {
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

/// The name of each folder: the shortest end of its path that no other shares.
pub fn names(dirs: &[PathBuf]) -> Vec<String> {
    let name = |dir: &PathBuf| {
        let ends = dir.ancestors().skip(1).filter_map(|above| dir.strip_prefix(above).ok());
        let mut unique =
            ends.filter(|end| dirs.iter().filter(|other| other.ends_with(end)).count() == 1);
        unique.next().unwrap_or(dir).to_string_lossy().into_owned()
    };
    dirs.iter().map(name).collect()
}
