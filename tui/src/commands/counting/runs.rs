//! `runs`: lists the runs that the user's state folder knows.

use crate::output::{self, Lines, printable};
use pivotless::number::bytes;
use pivotless::report::count::StatusReport;
use pivotless::run::state_folder;
use std::io::{self, Write};

/// List the runs that you have started, with their names, states and sizes on disk
#[derive(clap::Args)]
pub struct Args {
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let dirs = state_folder::known();
        if dirs.is_empty() {
            output::note("There are no runs yet. `pivotless count 10 --detach` starts one.");
        }
        let names = state_folder::names(&dirs);
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        for (dir, name) in dirs.iter().zip(names) {
            match StatusReport::read(dir) {
                Ok(report) => writeln!(io::stdout(), "{}", self.line(&report, &name, width))?,
                Err(error) => output::note(format_args!("warning: {name} cannot be read: {error}")),
            }
        }
        Ok(())
    }

    fn line(&self, report: &StatusReport, name: &str, width: usize) -> String {
        if self.format == Lines::Jsonl {
            let mut object = report.to_json();
            object["name"] = name.into();
            return object.to_string();
        }
        let StatusReport { status, folder, disk_bytes, .. } = report;
        let cause = status.cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
        printable(&format!(
            "{name:<width$}  {:<20}{:>4}%  {:>9}  {}  {}",
            format!("{}{cause}", status.state),
            (100.0 * status.fraction).floor(),
            bytes(*disk_bytes),
            status.job,
            folder.display()
        ))
    }
}
