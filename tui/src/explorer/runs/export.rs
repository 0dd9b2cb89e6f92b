//! Writing the result of a finished run to a file.

use super::operation::Operation;
use super::state::Runs;
use super::wording;
use crate::explorer::screen::{Question, Shared, typed_path};
use crate::output::stamped;
use anyhow::{Context, bail};
use pivotless::report::count::CountReport;

pub const QUESTION: Question<Runs> = Question {
    advice: "The result as count prints it. The name ends in .json, which has the checks too, or in .csv, .txt or .tex.",
    initial: |runs| {
        let name = |report: CountReport| format!("count-{}.json", report.count().job().n);
        report(runs).map(name).unwrap_or_default()
    },
    answer: start,
};

fn report(runs: &Runs) -> Option<CountReport> {
    wording::report(runs.chosen()?.1)
}

fn start(runs: &mut Runs, shared: &mut Shared, name: &str) -> anyhow::Result<()> {
    let report = report(runs).context("This run has no result.")?;
    let path = std::path::absolute(typed_path(name)?)?;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let text = match extension.to_str() {
        Some("json") => format!("{}\n", stamped(&shared.context, &report.to_json())?),
        Some("csv") => report.to_csv(),
        Some("txt") => report.to_text(),
        Some("tex") => report.to_latex(&[]),
        _ => bail!("The name must end in .json, .csv, .txt or .tex."),
    };
    shared.check_export(&path)?;
    runs.perform(Operation::Export { path, text }, shared);
    Ok(())
}
