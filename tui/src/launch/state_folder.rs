//! The user's state folder: the runs that were given no folder, and links to those that were.

use pivotless::Error;
use pivotless::run::{Job, Method};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

fn root() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "pivotless")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

/// The folder of a job that was given none. The same job always gets the same one.
pub fn for_job(job: &Job, buckets: Option<usize>) -> pivotless::Result<PathBuf> {
    let mut name = format!("count-{}", job.n);
    match &job.method {
        Method::Classes { backend, backend_version } => {
            name += &format!("-{backend}-{backend_version}")
        }
        _ if job.by_ones => name += "-by-ones",
        _ => {}
    }
    name.extend(buckets.map(|buckets| format!("-{buckets}-buckets")));
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '.', "-");
    let root = root().ok_or_else(|| {
        Error::Unavailable("there is no home folder for checkpoints; give --dir".into())
    })?;
    Ok(root.join("runs").join(name))
}

/// Whether `dir` is one of the folders of [`for_job`].
pub fn holds(dir: &Path) -> bool {
    root().is_some_and(|root| dir.parent() == Some(&root.join("runs")))
}

/// Lists a folder for [`known`]. That is a convenience, so a failure is ignored.
pub fn remember(dir: &Path) {
    let Some((links, dir)) = root().map(|root| root.join("links")).zip(dir.canonicalize().ok())
    else {
        return;
    };
    let name = format!("{:016x}", BuildHasherDefault::<DefaultHasher>::new().hash_one(&dir));
    let _ =
        fs::create_dir_all(&links).and_then(|()| std::os::unix::fs::symlink(dir, links.join(name)));
}

/// The folders of this user's runs that still exist, in order.
pub fn known() -> Vec<PathBuf> {
    let lists = root().into_iter().flat_map(|root| ["runs", "links"].map(|list| root.join(list)));
    let entries = lists.flat_map(fs::read_dir).flatten().flatten();
    let mut dirs: Vec<_> = entries.filter_map(|entry| entry.path().canonicalize().ok()).collect();
    dirs.sort();
    dirs.dedup();
    dirs
}
