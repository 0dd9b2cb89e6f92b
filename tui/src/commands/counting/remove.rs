//! `remove`: deletes a run's files, and takes the run off the list.

use super::locate;
use crate::output::{note, quoted};
use pivotless::Error;
use pivotless::number::bytes;
use pivotless::run::{Viewer, state_folder};
use std::path::{Path, PathBuf};

/// At most this many of the remaining files are named.
const MAX_LISTED: usize = 20;

/// Delete a run's own files, and no others; a live run is refused
#[derive(clap::Args)]
pub struct Args {
    /// The run's folder, or its name in `pivotless runs`
    #[arg(value_name = "RUN")]
    dir: PathBuf,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dir = locate::named(&self.dir)?;
        let dir = dir.canonicalize().map_err(Error::io(&dir))?;
        let removed = match Viewer::new(&dir).remove() {
            Err(live @ Error::Unavailable(_)) if is_live(&dir) => {
                anyhow::bail!("{live}. Stop it first, with `pivotless stop {}`", quoted(&dir))
            }
            removed => removed?,
        };
        state_folder::forget(&dir);
        let size = bytes(removed.bytes);
        note(format_args!("Removed {} files, {size}, from {}.", removed.files, dir.display()));
        if !removed.left.is_empty() {
            list_what_is_left(&dir, &removed.left);
        }
        Ok(())
    }
}

fn list_what_is_left(dir: &Path, left: &[PathBuf]) {
    note("The folder holds other files, which are left as they were:");
    for path in left.iter().take(MAX_LISTED) {
        let remark =
            if dir.join(path).is_symlink() { " (a link, which was not followed)" } else { "" };
        note(format_args!("  {}{remark}", quoted(path)));
    }
    if left.len() > MAX_LISTED {
        note(format_args!("  and {} more", left.len() - MAX_LISTED));
    }
}

fn is_live(dir: &Path) -> bool {
    Viewer::new(dir).status().is_ok_and(|status| status.is_live())
}
