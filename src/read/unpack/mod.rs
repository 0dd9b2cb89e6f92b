//! The first stage: compressed files, archives, workbooks and MAT-files give up their parts.

pub(crate) mod archive;
pub(crate) mod budget;
pub(crate) mod compression;
mod ods;
pub(crate) mod part;
mod sheet;
pub(crate) mod unread;
mod xlsx;
mod xml;

use super::binary::{mat, npy};
use super::refusal::{Refusal, Result};
use archive::Archive;
use budget::{Budget, MAX_BYTES};
use compression::Compression;
use part::{Content, Part};
use std::borrow::Cow;

/// This allows a workbook in an archive that is compressed again.
const MAX_LAYERS: usize = 4;

/// The parts of an input. A file that is not packed is its own only part.
pub(crate) fn parts(bytes: &[u8]) -> Result<Vec<Part<'_>>> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::new("the input is past the limit of 64 MB"));
    }
    unpack(bytes.into(), MAX_LAYERS, &mut Budget::new())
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
    if let Some(variable) = npy::variable(&bytes) {
        return Ok(vec![Part { name: None, content: Content::Variable(variable?) }]);
    }
    unread::check(&bytes)?;
    if let Some(variables) = mat::variables(&bytes, budget) {
        let part =
            |(name, variable)| Part { name: Some(name), content: Content::Variable(variable) };
        return Ok(variables?.into_iter().map(part).collect());
    }
    Ok(vec![Part { name: None, content: Content::File(bytes) }])
}

fn members(archive: &Archive, layers: usize, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    archive.names().try_for_each(unread::check_member)?;
    if archive.has("format.npy") && archive.has("shape.npy") {
        return Err(unread::refusal(unread::SCIPY_SPARSE));
    }
    if archive.has(xlsx::WORKBOOK) {
        return xlsx::sheets(archive, budget);
    }
    if archive.has(ods::CONTENT) {
        return ods::sheets(&archive.read(ods::CONTENT, budget)?, budget);
    }
    let mut parts = vec![];
    for member in archive.names() {
        let content = archive.read(member, budget)?;
        // NumPy names each file of an `.npz` after its variable.
        let name = member.strip_suffix(".npy").unwrap_or(member);
        for part in unpack(content.into(), layers, budget)? {
            parts.push(Part { name: part.name.or_else(|| Some(name.into())), ..part });
        }
    }
    Ok(parts)
}
