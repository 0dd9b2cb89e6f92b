//! Starting, stopping, removing and exporting a run, and the question that is asked first.

use super::wording::{self, counted};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose};
use crate::launch::detach;
use crate::options::Context;
use pivotless::run::{Request, Status, Viewer, state_folder};
use ratatui::layout::Rect;
use std::path::{Path, PathBuf};

const DIALOG_WIDTH: u16 = 64;

pub enum Operation {
    /// Starts a worker with this number of threads, on a new run or on one that was begun before.
    Start(Box<Request>, usize),
    Stop(PathBuf),
    Remove(PathBuf),
    /// Writes the text of a result to a file.
    Export {
        path: PathBuf,
        text: String,
    },
}

pub enum Outcome {
    Started(PathBuf),
    AskedToStop,
    Removed { dir: PathBuf, folder_kept: bool },
    Exported(PathBuf),
}

impl Operation {
    pub fn carry_out(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {
            Self::Start(request, threads) => {
                let context = Context { threads: Some(threads), ..context.clone() };
                Ok(Outcome::Started(detach(&context, &request)?))
            }
            Self::Stop(dir) => {
                Viewer::new(dir).request_stop()?;
                Ok(Outcome::AskedToStop)
            }
            Self::Remove(dir) => {
                let folder_kept = Viewer::new(&dir).remove()?.folder_kept;
                state_folder::forget(&dir);
                Ok(Outcome::Removed { dir, folder_kept })
            }
            Self::Export { path, text } => {
                std::fs::write(&path, text).map_err(pivotless::Error::io(&path))?;
                Ok(Outcome::Exported(path))
            }
        }
    }
}

/// An operation that waits for a yes. It holds the folder of its run, so a change in the list cannot redirect it.
pub struct Confirmation {
    pub operation: Operation,
    /// What a yes does, in a word.
    pub verb: &'static str,
    question: String,
    consequence: String,
}

impl Confirmation {
    pub fn start(operation: Operation, warning: String) -> Self {
        Self {
            operation,
            verb: "start",
            question: "Start this count?".into(),
            consequence: warning,
        }
    }

    pub fn resume_all_shards(operation: Operation, status: &Status) -> Self {
        Self {
            operation,
            verb: "resume",
            question: format!("Resume {} here?", wording::title(status)),
            consequence:
                "This run has shards. One worker on this host will do all that is left of them."
                    .into(),
        }
    }

    pub fn stop(dir: &Path, status: &Status) -> Self {
        let workers = status.workers.iter().filter(|worker| worker.is_alive()).count();
        let consequence = match workers {
            0 => "Its jobs in Slurm will be cancelled.".into(),
            1 => "Its worker will drop the unit in progress.".into(),
            _ => format!("All {workers} workers, on every host, will drop the units in progress."),
        };
        Self {
            operation: Operation::Stop(dir.into()),
            verb: "stop",
            question: format!("Stop {}?", wording::title(status)),
            consequence: format!("{consequence} Finished units are kept, and r resumes the run."),
        }
    }

    pub fn remove(dir: &Path, status: &Status) -> Self {
        let loss = match status.result {
            Some(_) => "its result".into(),
            None => counted(status.done_units(), "finished unit"),
        };
        Self {
            operation: Operation::Remove(dir.into()),
            verb: "remove",
            question: format!("Remove {}?", wording::title(status)),
            consequence: format!(
                "This deletes the run for good, with {loss}. Files that are not its own stay.\n{}",
                wording::folder(dir)
            ),
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let mut prose = Prose::of(&self.consequence, theme::PLAIN);
        prose.gap().say(format!("y {}s it. n or Esc changes nothing.", self.verb), theme::NOTICE);
        let inner = canvas.dialog(area, &self.question, DIALOG_WIDTH, &prose);
        canvas.prose(inner, &prose);
    }
}
