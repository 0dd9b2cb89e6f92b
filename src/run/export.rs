//! A small copy of a run that outlives its machine: the manifest and the finished top units.

use super::folder::{Folder, UnitSummary, unless_damaged};
use crate::enumerate::Unit;
use crate::{Error, Result};
use std::path::Path;

/// The names of the temporary files start with this, in place of the id of a worker.
const OWNER: &str = "export";

/// What [`export`] did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// The top units that it wrote.
    pub new_units: usize,
    /// The top units that the copy now holds.
    pub units: usize,
    /// The top units of the whole run.
    pub total_units: usize,
}

/// Copies the manifest and the finished top units of the run in `from` to the folder `to`, with no host's name in them.
///
/// The copy is a run like any other. It can be merged once it has every top unit, and a worker that resumes it builds the lower
/// levels again. A repeated export adds the new units and leaves the others as they are. The run may be live.
/// `notify` is told of each damaged file.
pub fn export(from: &Path, to: &Path, notify: &dyn Fn(&str)) -> Result<Exported> {
    let source = Folder(from.to_owned());
    let copy = Folder(to.to_owned());
    let run = source.existing()?;
    if to.canonicalize().ok() == from.canonicalize().ok() {
        return Err(Error::Input(format!("{} is the run's own folder", to.display())));
    }
    let held = match copy.manifest()? {
        Some(other) if !other.same_work(&run) => other,
        _ => copy.open_or_create(run.clone(), OWNER, notify)?,
    };
    if !held.same_work(&run) {
        let differences = held.differences(&run);
        return Err(Error::Input(format!("{} holds another run: {differences}", to.display())));
    }

    let level = run.top();
    let total_units = run.levels[level].units;
    let listed = source.listed_units(level);
    let mut exported = Exported { total_units, ..Exported::default() };
    for unit in (0..total_units).map(|index| Unit { level, index }) {
        let read = if listed.contains(&unit.index) { source.summary(&run, unit) } else { Ok(None) };
        if let Err(error @ Error::Damaged { .. }) = &read {
            notify(&format!("{error}; it is left out"));
        }
        let original = unless_damaged(read)?;
        let copied = unless_damaged(copy.summary(&run, unit))?;
        exported.units += usize::from(original.is_some() || copied.is_some());
        let Some(original) = original else { continue };
        match copied {
            None => {
                let anonymous = UnitSummary { host: String::new(), ..original };
                copy.unit_writer(unit, OWNER)?.finish(anonymous)?;
                exported.new_units += 1;
            }
            Some(copied) if copied.tally().same_sums(&original.tally()) => {}
            Some(_) => return Err(source.disagreement(&copy, unit)),
        }
    }
    Ok(exported)
}
