//! Costs from samples.
use super::{cost::Cost, cube::Cube};
pub(super) const SMALLEST: usize = 8;
pub(super) fn costs(_: Cube, _: crate::simd::Isa) -> crate::Result<Vec<Cost>> {
    Ok(Vec::new())
}
