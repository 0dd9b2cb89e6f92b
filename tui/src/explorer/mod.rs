//! The terminal explorer.

use crate::options::Context;
use std::path::PathBuf;

/// Opens the explorer, attached to the run in `watch` if there is one.
pub fn open(_: &Context, _watch: Option<PathBuf>) -> anyhow::Result<()> {
    anyhow::bail!("the explorer is not built yet")
}
