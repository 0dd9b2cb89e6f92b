//! `selftest`: every code path and every loaded backend, against known values.

use crate::options::Context;
use crate::output::{self, Format, printable};
use crate::plugins;
use pivotless::Error;
use pivotless::report::count::{SelftestOutcome, selftest};
use pivotless::run::{Options, parse_memory};
use std::io::{self, Write};

/// Check this build on this CPU: every code path and loaded backend, against published values
#[derive(clap::Args)]
pub struct Args {
    /// The memory limit, such as 200M [default: nine tenths of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory)]
    memory: Option<u64>,
    /// How to print the outcome
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let mut options = Options::new(context.isa);
        options.memory = self.memory;
        let mut outcomes = Vec::new();
        for outcome in selftest(&plugins::registry(context), &options) {
            if self.format == Format::Text {
                writeln!(io::stdout(), "{}", printable(&line(&outcome)))?;
            }
            outcomes.push(outcome);
        }
        let failed = outcomes.iter().filter(|outcome| !outcome.passed).count();
        if self.format == Format::Json {
            // Each check is a fresh count, which is compared with a stored value.
            let passed = outcomes.iter().filter(|outcome| outcome.passed);
            let passed: Vec<_> = passed
                .map(|SelftestOutcome { on, check, .. }| format!("{check}, on {on}"))
                .collect();
            let report = serde_json::json!({
                "passed": failed == 0,
                "checks": outcomes,
                "checked_now": passed,
                "compared_with_stored": passed,
            });
            output::json(context, &report)?;
        }
        if failed > 0 {
            let all = outcomes.len();
            let message = format!("{failed} of {all} checks failed: do not trust this build here");
            return Err(Error::Check(message).into());
        }
        Ok(())
    }
}

fn line(SelftestOutcome { on, check, passed, error, .. }: &SelftestOutcome) -> String {
    let verdict = if *passed { "ok" } else { "FAILED" };
    let reason = error.as_ref().map(|error| format!(": {error}")).unwrap_or_default();
    format!("{verdict:<7}{on:<10}{check}{reason}")
}
