//! The available backends, by name, and the plugins that could not be loaded.

#![allow(unsafe_code)]

use super::canonicalizer::Canonicalizer;
use super::native::Native;
use super::plugin::{self, Plugin};
use crate::simd::Isa;
use crate::{Error, Result};
use itertools::Itertools;
use std::env::consts::{DLL_EXTENSION, DLL_PREFIX};
use std::fmt;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a backend came from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// It is part of the program.
    BuiltIn,
    /// It is in this shared library.
    File(PathBuf),
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn => f.write_str("built in"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// A backend that is ready for use.
#[derive(Clone)]
#[non_exhaustive]
pub struct Backend {
    /// The backend itself, which knows its name and version.
    pub canonicalizer: Arc<dyn Canonicalizer>,
    /// Where it came from.
    pub source: Source,
}

/// A plugin that was not loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cannot load the plugin {}: {reason}", path.display())]
#[non_exhaustive]
pub struct LoadFailure {
    /// The file or folder.
    pub path: PathBuf,
    /// Why not.
    pub reason: String,
}

/// How to get nauty and Traces into a build that lacks them, for each way of installing Pivotless.
pub const GETTING_NAUTY: &str = "Install libclang. Then in the Pivotless source run \
    `cargo install --path tui --features nauty`, or `pip install .` again, or \
    `cargo build --release -p pivotless-nauty` for an executable that you run from there.";

/// A set of backends with different names. Loading a plugin runs its code, so load only files that you trust.
#[derive(Clone)]
pub struct Registry {
    backends: Vec<Backend>,
    failures: Vec<LoadFailure>,
}

impl Registry {
    /// The native backend alone.
    pub fn new(isa: Isa) -> Self {
        let native = Backend { canonicalizer: Arc::new(Native::new(isa)), source: Source::BuiltIn };
        Self { backends: vec![native], failures: Vec::new() }
    }

    /// The backends, in the order in which they were added.
    pub fn backends(&self) -> &[Backend] {
        &self.backends
    }

    /// The plugins that were not loaded.
    pub fn failures(&self) -> &[LoadFailure] {
        &self.failures
    }

    /// The backend called `name`.
    pub fn get(&self, name: &str) -> Option<&Backend> {
        self.backends.iter().find(|backend| backend.canonicalizer.name() == name)
    }

    /// As [`Self::get`], with an error that lists the available backends.
    pub fn require(&self, name: &str) -> Result<&Backend> {
        self.get(name).ok_or_else(|| {
            let names = self.backends.iter().map(|backend| backend.canonicalizer.name()).join(", ");
            Error::Input(format!("there is no backend {name:?}, only {names}"))
        })
    }

    /// Adds the backends of a plugin that is linked into the program, given its `pivotless_backends`.
    ///
    /// # Safety
    /// `backends`, and all that it returns, must keep the contract of [`pivotless_abi`].
    pub unsafe fn link(&mut self, backends: pivotless_abi::Backends) -> Result<()> {
        // SAFETY: the caller promises the same.
        let plugins = unsafe { plugin::list(backends) };
        let added = plugins.and_then(|plugins| self.add(plugins, &Source::BuiltIn));
        added.map_err(|reason| Error::Input(format!("cannot link a plugin: {reason}")))
    }

    /// Adds all the backends of a shared library, or records why it could not be loaded. A file that is already loaded
    /// is skipped.
    ///
    /// # Safety
    /// This runs the library's code in this process, now and whenever one of its backends is used. Its initialisers
    /// must be sound, its exports must keep the contract of [`pivotless_abi`], and the file must not be rewritten in
    /// place while the process lives.
    pub unsafe fn load_plugin(&mut self, path: &Path) {
        // SAFETY: the caller promises the same.
        if let Err(reason) = unsafe { self.try_plugin(path) } {
            self.failures.push(LoadFailure { path: path.to_owned(), reason });
        }
    }

    /// Loads each shared library in `folder`, in the order of their names.
    ///
    /// # Safety
    /// Each of them must meet the contract of [`Self::load_plugin`].
    pub unsafe fn load_plugin_folder(&mut self, folder: &Path) {
        match libraries(folder, "") {
            // SAFETY: the caller vouches for each of these files.
            Ok(files) => files.iter().for_each(|file| unsafe { self.load_plugin(file) }),
            Err(cause) => self.failures.push(LoadFailure {
                path: folder.to_owned(),
                reason: format!("the folder cannot be read ({cause})"),
            }),
        }
    }

    /// Loads from the folders of `PIVOTLESS_PLUGIN_PATH`, then the files `libpivotless_*` beside `program`.
    /// That is usually [`std::env::current_exe`].
    ///
    /// # Safety
    /// Each shared library that is found there must meet the contract of [`Self::load_plugin`]. So whoever can set
    /// that variable, or write to those folders, must be trusted as the program itself is.
    pub unsafe fn load_installed_plugins(&mut self, program: Option<&Path>) {
        let listed = std::env::var_os("PIVOTLESS_PLUGIN_PATH").unwrap_or_default();
        // An empty entry would mean the working folder, as it does in PATH.
        for folder in std::env::split_paths(&listed).filter(|folder| folder != Path::new("")) {
            // SAFETY: the caller vouches for these folders.
            unsafe { self.load_plugin_folder(&folder) };
        }
        let prefix = format!("{DLL_PREFIX}pivotless_");
        let beside = program.and_then(|file| libraries(file.parent()?, &prefix).ok());
        for file in beside.unwrap_or_default() {
            // SAFETY: the caller vouches for the folder of the program.
            unsafe { self.load_plugin(&file) };
        }
    }

    /// As [`Self::load_plugin`], whose contract applies although this function is not marked `unsafe`.
    #[deprecated(note = "it runs foreign code; use the unsafe `load_plugin`")]
    pub fn load_file(&mut self, path: &Path) {
        // SAFETY: the documentation passes the contract on, which is all that a safe signature allows.
        unsafe { self.load_plugin(path) }
    }

    /// As [`Self::load_plugin_folder`], whose contract applies although this function is not marked `unsafe`.
    #[deprecated(note = "it runs foreign code; use the unsafe `load_plugin_folder`")]
    pub fn load_folder(&mut self, folder: &Path) {
        // SAFETY: as in `load_file`.
        unsafe { self.load_plugin_folder(folder) }
    }

    /// As [`Self::load_installed_plugins`], whose contract applies although this function is not marked `unsafe`.
    #[deprecated(note = "it runs foreign code; use the unsafe `load_installed_plugins`")]
    pub fn discover(&mut self) {
        let executable = std::env::current_exe().ok();
        // SAFETY: as in `load_file`.
        unsafe { self.load_installed_plugins(executable.as_deref()) }
    }

    /// # Safety
    /// As for [`Self::load_plugin`].
    unsafe fn try_plugin(&mut self, path: &Path) -> Result<(), String> {
        // An absolute path keeps the system's loader from searching elsewhere for the name.
        let file = path.canonicalize().map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ => cause.to_string(),
        })?;
        if !file.is_file() {
            return Err("it is not a file".into());
        }
        let source = Source::File(file.clone());
        if self.backends.iter().any(|backend| backend.source == source) {
            return Ok(());
        }
        // SAFETY: the caller vouches for this file.
        let plugins = unsafe { plugin::open(&file) }?;
        self.add(plugins, &source)
    }

    /// Adds all of `plugins`, or none if one of their names is malformed or taken.
    fn add(&mut self, plugins: Vec<Plugin>, source: &Source) -> Result<(), String> {
        if let Some(name) = plugins.iter().map(Plugin::name).duplicates().next() {
            return Err(format!("the name {name:?} is taken twice within it"));
        }
        for name in plugins.iter().map(Plugin::name) {
            let plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
            if !(1..=32).contains(&name.len()) || !name.chars().all(plain) {
                return Err(format!("the name {name:?} is not 1 to 32 letters, digits, - and _"));
            }
            if let Some(holder) = self.get(name) {
                return Err(format!("the name {name} is already taken ({})", holder.source));
            }
        }
        let backend = |plugin| Backend { canonicalizer: Arc::new(plugin), source: source.clone() };
        self.backends.extend(plugins.into_iter().map(backend));
        Ok(())
    }
}

/// The shared libraries in `folder` whose names start with `prefix`, in the order of their names.
fn libraries(folder: &Path, prefix: &str) -> std::io::Result<Vec<PathBuf>> {
    let entries: Vec<_> = folder.read_dir()?.try_collect()?;
    let named =
        entries.iter().filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    let paths = named.map(|entry| entry.path());
    Ok(paths
        .filter(|path| path.extension().is_some_and(|end| end == DLL_EXTENSION))
        .sorted()
        .collect())
}
