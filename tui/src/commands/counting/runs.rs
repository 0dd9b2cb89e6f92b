//! `runs`.

use super::status;
use crate::launch::state_folder;
use crate::output::{self, Lines, printable};
use pivotless::run::Viewer;
use std::io::{self, Write};

/// List the runs that you have started, with their states
#[derive(clap::Args)]
pub struct Args {
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let runs: Vec<_> = state_folder::known()
            .into_iter()
            .filter_map(|dir| Some((Viewer::new(&dir).status().ok()?, dir)))
            .collect();
        if runs.is_empty() {
            output::note("There are no runs yet. `pivotless count 10 --detach` starts one.");
        }
        for (run, dir) in runs {
            let line = match self.format {
                Lines::Jsonl => status::object(&dir, &run).to_string(),
                Lines::Text => printable(&format!(
                    "{:<8}{:>4.0}%  {}  {}",
                    run.state,
                    100.0 * run.fraction,
                    run.job,
                    dir.display()
                )),
            };
            writeln!(io::stdout(), "{line}")?;
        }
        Ok(())
    }
}
