//! Writing the list on show to a file.

use super::Classes;
use super::listing::Listing;
use super::place::View;
use crate::explorer::screen::{Shared, typed_path};
use crate::output::grouped;
use anyhow::{Context, ensure};
use pivotless::enumerate::classes::export::{self, Format};
use pivotless::{Error, Monitor};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

const OVERWRITE: &str = "That file exists. Enter again replaces it.";

pub fn start(classes: &mut Classes, shared: &mut Shared, name: &str) -> anyhow::Result<()> {
    let view = classes.here.view.current().context("The list is not ready yet.")?.clone();
    ensure!(!classes.export.is_running(), "Another export is still being written.");
    let path = std::path::absolute(typed_path(name)?)?;
    let format = Format::of_path(&path).context("The end of the name must give the format.")?;
    let plain = matches!(format, Format::Csv | Format::Text | Format::Jsonl);
    ensure!(
        plain || matches!(*view.listing, Listing::All(_)),
        "That format holds no multiplicities."
    );
    ensure!(path.parent().is_some_and(Path::is_dir), "There is no such folder.");
    ensure!(!path.exists() || shared.confirmed(OVERWRITE), OVERWRITE);
    classes.export.want(&shared.job_settings, (), move |(), feed| {
        match &*view.listing {
            Listing::All(list) => {
                let rows: Vec<_> =
                    (0..view.len()).map(|index| list.rows()[view.row(index)]).collect();
                export::save(&rows, format, &path, &feed.monitor)?
            }
            Listing::Relatives(_) => save_relatives(&view, format, &path, &feed.monitor)?,
        }
        Ok(format!("Wrote {} classes to {}", grouped(view.len()), path.display()))
    });
    Ok(())
}

/// The file appears only when it is complete.
fn save_relatives(
    view: &View,
    format: Format,
    path: &Path,
    monitor: &Monitor,
) -> pivotless::Result<()> {
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().unwrap_or(path);
    let draft = tempfile::Builder::new()
        .make_in(folder, |path| File::create_new(path))
        .map_err(Error::io(path))?;
    let mut out = BufWriter::new(draft.as_file());
    if format == Format::Csv {
        writeln!(out, "matrix,multiplicity,ones,det,automorphisms").map_err(Error::io(path))?;
    }
    monitor.begin(view.len() as u64);
    for row in (0..view.len()).map(|index| view.row(index)) {
        monitor.advance(1)?;
        let (matrix, [ones, det, order, ways]) =
            (view.listing.matrix(row), view.listing.values(row));
        let written = match format {
            Format::Csv => writeln!(out, "{matrix},{ways},{ones},{det},{order}"),
            Format::Jsonl => writeln!(
                out,
                r#"{{"matrix":"{matrix}","multiplicity":{ways},"ones":{ones},"det":{det},"automorphisms":"{order}"}}"#
            ),
            _ => writeln!(
                out,
                "{matrix}  multiplicity {ways}  ones {ones}  det {det}  automorphisms {order}"
            ),
        };
        written.map_err(Error::io(path))?;
    }
    out.into_inner().map_err(|failure| Error::io(path)(failure.into_error()))?;
    draft.persist(&target).map(drop).map_err(|failure| Error::io(path)(failure.error))
}
