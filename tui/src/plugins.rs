//! The canonicalization backends that the user has asked for or installed, for the commands and the explorer alike.

#![allow(unsafe_code)]

use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::canon::{Canonicalizer, Registry};
use std::sync::Arc;

/// The backends that are built in, given by `--plugin`, or found, with the plugins that failed to load.
pub fn registry(context: &Context) -> Registry {
    let mut registry = requested(context);
    add_installed(&mut registry, context);
    registry
}

/// As [`registry`], but a failure of `--plugin` is an error, and any other failure gets a warning.
pub fn checked_registry(context: &Context) -> anyhow::Result<Registry> {
    let mut registry = requested(context);
    refuse_failures(&registry)?;
    add_installed(&mut registry, context);
    for failure in registry.failures() {
        output::note(format_args!("warning: {failure}"));
    }
    Ok(registry)
}

/// The backend called `name`. Fails if it is absent, or if a file given by `--plugin` cannot be loaded.
pub fn backend(context: &Context, name: &str) -> anyhow::Result<Arc<dyn Canonicalizer>> {
    let mut registry = requested(context);
    refuse_failures(&registry)?;
    if registry.get(name).is_none() {
        add_installed(&mut registry, context);
    }
    choose(&registry, name)
}

/// The backend called `name`, or an error that says how to get it.
pub fn choose(registry: &Registry, name: &str) -> anyhow::Result<Arc<dyn Canonicalizer>> {
    let absence = match registry.require(name) {
        Ok(backend) => return Ok(backend.canonicalizer.clone()),
        Err(absence) => absence,
    };
    let advice = match name {
        "nauty" | "traces" => {
            "To get it, install libclang and, in the Pivotless source, run `cargo build --release -p pivotless-nauty`, \
             which puts the plugin beside the executable, or `cargo install --path tui --features nauty`."
        }
        _ => "Load its plugin with --plugin FILE, or name its folder in PIVOTLESS_PLUGIN_PATH.",
    };
    let failures: String =
        registry.failures().iter().map(|failure| format!("\n{failure}")).collect();
    Err(Error::Input(format!("{absence}.\n{advice}{failures}")).into())
}

/// The backends that are built in, and those of `--plugin`.
fn requested(context: &Context) -> Registry {
    let mut registry = Registry::new(context.isa);
    #[cfg(feature = "nauty")]
    // SAFETY: this is the entry point of our own plugin, built against the same interface.
    if let Err(error) = unsafe { registry.link(pivotless_nauty::pivotless_backends) } {
        output::note(format_args!("warning: {error}"));
    }
    for file in &context.plugins {
        // SAFETY: the user vouches for a plugin by naming it, as docs/backends.md says.
        unsafe { registry.load_plugin(file) };
    }
    registry
}

fn add_installed(registry: &mut Registry, context: &Context) {
    // SAFETY: the user vouches for the folders of their own plugin path, and for that of the program they run.
    unsafe { registry.load_installed_plugins(context.program().ok().as_deref()) };
}

fn refuse_failures(registry: &Registry) -> Result<(), Error> {
    registry.failures().first().map_or(Ok(()), |failure| Err(Error::Input(failure.to_string())))
}
