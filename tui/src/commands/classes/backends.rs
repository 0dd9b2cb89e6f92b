//! `backends`, and the choice of a backend for every other command.

use crate::options::Context;
use crate::output::{self, Lines};
use pivotless::Error;
use pivotless::canon::{Canonicalizer, LoadFailure, Native, Registry};
use serde_json::json;
use std::io::{self, Write};
use std::sync::Arc;

/// The backends that are built in, given by `--plugin`, or found, with the plugins that failed to load.
pub fn registry(context: &Context) -> Registry {
    let mut registry = requested(context);
    registry.discover();
    registry
}

/// The backend called `name`. Fails if it is absent, or if a file given by `--plugin` cannot be loaded.
pub fn backend(context: &Context, name: &str) -> anyhow::Result<Arc<dyn Canonicalizer>> {
    let mut registry = requested(context);
    require(registry.failures())?;
    if registry.get(name).is_none() {
        registry.discover();
    }
    choose(&registry, name)
}

/// As [`registry`], but a failure of `--plugin` is an error, and any other is reported.
pub(super) fn loaded(context: &Context) -> anyhow::Result<Registry> {
    let mut registry = requested(context);
    require(registry.failures())?;
    registry.discover();
    registry.failures().iter().for_each(|failure| output::note(format_args!("warning: {failure}")));
    Ok(registry)
}

pub(super) fn choose(registry: &Registry, name: &str) -> anyhow::Result<Arc<dyn Canonicalizer>> {
    if let Some(backend) = registry.get(name) {
        return Ok(backend.canonicalizer.clone());
    }
    let names: Vec<_> = registry.backends().iter().map(|b| b.canonicalizer.name()).collect();
    let advice = match name {
        "nauty" | "traces" => {
            "To get it, install libclang and, in the Pivotless source, run `cargo build --release -p pivotless-nauty`, \
             which puts the plugin beside the executable, or `cargo install --path tui --features nauty`."
        }
        _ => "Load its plugin with --plugin FILE, or name its folder in PIVOTLESS_PLUGIN_PATH.",
    };
    let failures: String =
        registry.failures().iter().map(|failure| format!("\n{failure}")).collect();
    let names = names.join(", ");
    Err(Error::Input(format!("there is no backend {name:?}, only {names}.\n{advice}{failures}"))
        .into())
}

fn requested(context: &Context) -> Registry {
    let mut registry = Registry::new(context.isa);
    #[cfg(feature = "nauty")]
    #[allow(unsafe_code)]
    // SAFETY: this is the entry point of our own plugin, built against the same interface.
    if let Err(error) = unsafe { registry.link(pivotless_nauty::pivotless_backends) } {
        output::note(format_args!("warning: {error}"));
    }
    context.plugins.iter().for_each(|file| registry.load_file(file));
    registry
}

fn require(failures: &[LoadFailure]) -> Result<(), Error> {
    failures.first().map_or(Ok(()), |failure| Err(Error::Input(failure.to_string())))
}

/// `--backend`, for the commands that canonicalize.
#[derive(clap::Args)]
pub(super) struct Choice {
    /// The canonicalization backend; `pivotless backends` lists them
    #[arg(long = "backend", value_name = "NAME", default_value = Native::NAME)]
    name: String,
}

impl Choice {
    pub fn load(&self, context: &Context) -> anyhow::Result<Arc<dyn Canonicalizer>> {
        backend(context, &self.name)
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
        let registry = loaded(context)?;
        let rows = registry.backends().iter().map(|backend| {
            let (name, version) = (backend.canonicalizer.name(), backend.canonicalizer.version());
            [name.to_owned(), version.to_owned(), backend.source.to_string()]
        });
        match self.format {
            Lines::Text => super::table(rows, 3)?,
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
