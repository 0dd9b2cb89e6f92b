//! The canonicalization backends that the user has asked for or installed, for the commands and the explorer alike.

#![allow(unsafe_code)]

use crate::options::Context;
use crate::output;
use pivotless::Error;
use pivotless::canon::{Canonicalizer, GETTING_NAUTY, Registry};
use pivotless_abi::Backends;
use std::sync::{Arc, OnceLock};

/// The plugin that is linked into the program which calls [`crate::main`].
static LINKED: OnceLock<Backends> = OnceLock::new();

/// Gives the command the backends of a plugin that is linked into the calling program, as nauty is into the Python module.
///
/// # Safety
/// `backends`, and all that it returns, must keep the contract of [`pivotless_abi`].
pub unsafe fn link_plugin(backends: Backends) {
    LINKED.get_or_init(|| backends);
}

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
            format!("This build of Pivotless has left out nauty and Traces. {GETTING_NAUTY}")
        }
        _ => "Load its plugin with --plugin FILE, or name its folder in PIVOTLESS_PLUGIN_PATH."
            .into(),
    };
    let failures: String =
        registry.failures().iter().map(|failure| format!("\n{failure}")).collect();
    Err(Error::Input(format!("{absence}.\n{advice}{failures}")).into())
}

/// The native backend, and those of `--plugin`.
fn requested(context: &Context) -> Registry {
    let mut registry = Registry::new(context.isa);
    for file in &context.plugins {
        // SAFETY: the user vouches for a plugin by naming it, as docs/backends.md says.
        unsafe { registry.load_plugin(file) };
    }
    registry
}

/// Adds the plugins that are found in folders, and then the one that is linked into the program.
fn add_installed(registry: &mut Registry, context: &Context) {
    // SAFETY: the user vouches for the folders of their own plugin path, and for that of the program they run.
    unsafe { registry.load_installed_plugins(context.program().ok().as_deref()) };
    #[cfg(feature = "nauty")]
    // SAFETY: this is the entry point of our own plugin, built against the same interface.
    unsafe {
        link_plugin(pivotless_nauty::pivotless_backends);
    }
    if let Some(&backends) = LINKED.get() {
        // The linked plugin is refused if a file has taken its names. That is no fault: the user's own nauty comes first.
        // SAFETY: the caller of `link_plugin` has vouched for it.
        let _ = unsafe { registry.link(backends) };
    }
}

fn refuse_failures(registry: &Registry) -> Result<(), Error> {
    registry.failures().first().map_or(Ok(()), |failure| Err(Error::Input(failure.to_string())))
}
