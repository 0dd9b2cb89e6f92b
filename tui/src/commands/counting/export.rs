//! `export`: makes a small copy of a run, with only its manifest and its finished top units.

use super::locate;
use crate::options::Context;
use crate::output::{self, Format};
use pivotless::run::{Exported, export};
use std::io::{self, Write};
use std::path::PathBuf;

/// Copy a run's finished top units to a small folder that can be kept, resumed and merged
#[derive(clap::Args)]
pub struct Args {
    /// The run's folder, or its name in `pivotless runs`
    run: PathBuf,
    /// The copy, which names no host or path; exporting to it again adds the new units
    dir: PathBuf,
    /// How to print what was copied
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let from = locate::named(&self.run)?;
        let Exported { new_units, units, total_units, .. } =
            export(&from, &self.dir, &|message| output::note(message))?;
        if self.format == Format::Json {
            let counts = serde_json::json!({ "new_units": new_units, "units": units, "total_units": total_units });
            return output::json(context, &counts);
        }
        Ok(writeln!(
            io::stdout(),
            "The copy holds {units} of the {total_units} top units, {new_units} of them new."
        )?)
    }
}
