//! `backends`, and the option that chooses one.

use super::table;
use crate::options::Context;
use crate::output::Lines;
use crate::plugins;
use pivotless::canon::{Canonicalizer, Native};
use serde_json::json;
use std::io::{self, Write};
use std::sync::Arc;

/// `--backend`, for the commands that canonicalize.
#[derive(clap::Args)]
pub(super) struct Choice {
    /// The canonicalization backend; `pivotless backends` lists them
    #[arg(long = "backend", value_name = "NAME", default_value = Native::NAME)]
    name: String,
}

impl Choice {
    pub fn load(&self, context: &Context) -> anyhow::Result<Arc<dyn Canonicalizer>> {
        plugins::backend(context, &self.name)
    }
}

/// List the canonicalization backends, with their versions and sources
#[derive(clap::Args)]
pub struct Args {
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Lines,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let registry = plugins::checked_registry(context)?;
        let rows = registry.backends().iter().map(|backend| {
            let canonicalizer = &backend.canonicalizer;
            [
                canonicalizer.name().into(),
                canonicalizer.version().into(),
                backend.source.to_string(),
            ]
        });
        match self.format {
            Lines::Text => table::print(rows, 3)?,
            Lines::Jsonl => {
                for [name, version, source] in rows {
                    let object = json!({ "name": name, "version": version, "source": source });
                    writeln!(io::stdout(), "{object}")?;
                }
            }
        }
        Ok(())
    }
}
