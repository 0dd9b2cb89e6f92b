//! The first stage: compressed files, archives, workbooks and MAT-files give up their parts.

pub(crate) mod archive;
pub(crate) mod budget;
pub(crate) mod compression;
mod ods;
mod sheet;
pub(crate) mod unread;
mod xlsx;
mod xml;

use super::binary::variable::Variable;
use super::binary::{mat4, mat5, npy};
use super::{Refusal, Result};
use archive::Archive;
use budget::{Budget, MAX_BYTES};
use compression::Compression;
use std::borrow::Cow;

/// This allows a workbook in an archive that is compressed again.
const MAX_LAYERS: usize = 4;

/// A file, a sheet or a variable.
pub(crate) struct Part<'a> {
    /// The input itself has no name.
    pub name: Option<String>,
    pub content: Content<'a>,
}

pub(crate) enum Content<'a> {
    File(Cow<'a, [u8]>),
    /// The `text` has a line for each row, with tabs between the cells. `hidden` lists the hidden rows and columns.
    Sheet {
        text: String,
        hidden: String,
    },
    Variable(Variable),
}

/// The parts of an input. A file that is not packed is its own only part.
pub(crate) fn parts(bytes: &[u8]) -> Result<Vec<Part<'_>>> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::new("the input is past the limit of 64 MB"));
    }
    unpack(bytes.into(), MAX_LAYERS, &mut Budget { left: MAX_BYTES })
}

fn unpack<'a>(bytes: Cow<'a, [u8]>, layers: usize, budget: &mut Budget) -> Result<Vec<Part<'a>>> {
    let layers =
        layers.checked_sub(1).ok_or_else(|| Refusal::new("the input is packed too many times"))?;
    if let Some(compression) = Compression::of(&bytes) {
        let content = budget.read(compression.undo(&bytes[..]), compression.name())?;
        return unpack(content.into(), layers, budget);
    }
    if bytes.starts_with(archive::MAGIC) {
        return members(&Archive::open(&bytes)?, layers, budget);
    }
    let part = |name, variable| Part { name, content: Content::Variable(variable) };
    if bytes.starts_with(npy::MAGIC) {
        let arrays = npy::arrays(&bytes)?;
        let are_several = arrays.len() > 1;
        let name = |number: usize| are_several.then(|| format!("array {number}"));
        return Ok((1..).zip(arrays).map(|(number, array)| part(name(number), array)).collect());
    }
    unread::check(&bytes)?;
    // MAT-files come in two unrelated formats.
    let is_level_5 = bytes.starts_with(mat5::MAGIC);
    let found =
        if is_level_5 { Some(mat5::variables(&bytes, budget)?) } else { mat4::variables(&bytes) };
    if let Some(variables) = found {
        return Ok(variables.into_iter().map(|(name, found)| part(Some(name), found)).collect());
    }
    Ok(vec![Part { name: None, content: Content::File(bytes) }])
}

fn members(archive: &Archive, layers: usize, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    archive.names().try_for_each(unread::check_member)?;
    if archive.has_part("format.npy") && archive.has_part("shape.npy") {
        return Err(unread::refusal(unread::SCIPY_SPARSE));
    }
    if archive.has_part(xlsx::WORKBOOK) {
        return xlsx::sheets(archive, budget);
    }
    // With a password, the newest form of an OpenDocument file has no content of its own.
    if archive.has_part(ods::CONTENT) || archive.has_part("encrypted-package") {
        return ods::sheets(archive, budget);
    }
    let mut parts = vec![];
    for (index, member) in archive.names().enumerate() {
        let content = archive.read(index, budget)?;
        // NumPy names each file of an `.npz` after its variable.
        let name = member.strip_suffix(".npy").unwrap_or(member);
        for part in unpack(content.into(), layers, budget)? {
            parts.push(Part { name: part.name.or_else(|| Some(name.into())), ..part });
        }
    }
    Ok(parts)
}
