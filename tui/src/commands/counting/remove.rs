//! `remove`.

use super::locate;
use crate::launch::state_folder;
use crate::output::{note, quoted};
use pivotless::Error;
use pivotless::number::bytes;
use pivotless::run::Viewer;
use std::path::{Path, PathBuf};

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
        if removed.folder_kept {
            note("The folder holds other files, which are left as they were.");
        }
        Ok(())
    }
}

fn is_live(dir: &Path) -> bool {
    Viewer::new(dir).status().is_ok_and(|status| status.is_live())
}
