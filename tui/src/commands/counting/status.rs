//! `status`: prints the state of one run.

use super::locate::{self, DefaultRun};
use crate::options::Context;
use crate::output::{self, Format, printable, quoted};
use pivotless::report::count::StatusReport;
use pivotless::run::{Method, State};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Show a run's state, progress and time left, from any host that sees its folder
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "RUN", help = locate::HELP)]
    dir: Option<PathBuf>,
    /// How to print it
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        print(context, &locate::run(self.dir.as_deref(), DefaultRun::Live)?, self.format)
    }
}

pub fn print(context: &Context, dir: &Path, format: Format) -> anyhow::Result<()> {
    let report = StatusReport::read(dir)?;
    if format == Format::Json {
        return output::json(context, &report.to_json());
    }
    let mut rows = report.rows();
    rows.extend(next_step(&report).map(|step| ("next", step)));
    for (label, value) in rows {
        writeln!(io::stdout(), "{label:<11}{}", printable(&value))?;
    }
    Ok(())
}

/// The command that takes a run further, if it needs one. An unfinished run in shards gets none, since it is
/// continued by the commands that began it.
fn next_step(StatusReport { status, folder, .. }: &StatusReport) -> Option<String> {
    let command = match status.state {
        _ if status.is_live() || matches!(status.job.method, Method::Custom { .. }) => None,
        State::Done => status.result.is_none().then_some("merge"),
        _ => status.shards.is_none().then_some("resume"),
    };
    command.map(|command| format!("pivotless {command} {}", quoted(folder)))
}
