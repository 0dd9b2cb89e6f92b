//! Writing the list that is shown to a file.

use super::source::{PARTS, Source};
use super::state::Classes;
use crate::explorer::screen::{Shared, typed_path};
use anyhow::{Context, ensure};
use pivotless::enumerate::classes::export::Format;
use pivotless::number::grouped;
use pivotless::report::classes::Relatives;

/// The name that is offered for the file.
pub fn suggestion(classes: &Classes) -> String {
    let name = |source: Source| match source {
        Source::Part(part) => format!("classes-{}-part-{part}-of-{PARTS}.csv", source.size()),
        _ => format!("{}-{}.csv", source.plural(), source.size()),
    };
    classes.browser().map(|browser| name(browser.source)).unwrap_or_default()
}

pub fn start(classes: &mut Classes, shared: &mut Shared, name: &str) -> anyhow::Result<()> {
    let browser = classes.browser().context("There is no list here.")?;
    let arrangement = browser.arrangement.current().context("The list is not ready yet.")?;
    let selection = arrangement.selection.clone();
    ensure!(!classes.export.is_running(), "Another export is still being written.");
    let path = std::path::absolute(typed_path(name)?)?;
    let format = Format::of_path(&path).context("The end of the name must give the format.")?;
    if browser.source.is_of_relatives() {
        Relatives::check_format(format)?;
    }
    shared.check_export(&path)?;
    classes.export.want(&shared.job_settings, (), move |(), feed| {
        selection.save(format, &path, &feed.monitor)?;
        Ok(format!("Wrote {} classes to {}", grouped(selection.len()), path.display()))
    });
    Ok(())
}
