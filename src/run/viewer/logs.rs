//! The logs of a run, which detached workers and Slurm jobs write.

use super::{Viewer, modified};
use crate::run::folder::LOG;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// How much of a log is searched for its last lines.
const LOG_TAIL_BYTES: u64 = 1 << 16;

impl Viewer {
    /// The file that a detached worker should write its messages to.
    #[doc(hidden)]
    pub fn log_file(&self) -> PathBuf {
        self.folder.0.join(LOG)
    }

    /// The last `lines` lines of the log that was written last: that of the detached workers, or of a Slurm job.
    #[doc(hidden)]
    pub fn log(&self, lines: usize) -> Vec<String> {
        let latest = self.folder.logs().into_iter().max_by_key(|file| modified(file));
        let text = latest.and_then(|file| tail(&file).ok()).unwrap_or_default();
        let all: Vec<_> = text.lines().collect();
        all[all.len().saturating_sub(lines)..].iter().map(|&line| line.to_owned()).collect()
    }
}

fn tail(log: &Path) -> io::Result<String> {
    let mut file = File::open(log)?;
    let start = file.metadata()?.len().saturating_sub(LOG_TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;
    let mut bytes = Vec::new();
    file.take(LOG_TAIL_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
