//! Finishing: the last three rows over a flat of codimension 3 are counted, never listed.

mod buffer;
mod by_ones;
mod chart;
mod field;
mod metric;
mod plane;
mod runs;
mod sums;
mod totals;

use super::cube::Cube;
use super::push::{Drain, Layout};
use crate::simd::Isa;
use by_ones::{ByOnes, UpToNine, UpToTen};
use totals::Totals;

/// Its sums are m! times the strongly non-singular matrices.
pub(super) fn finisher(layout: Layout) -> Box<dyn Drain> {
    match layout.cube {
        cube if cube.signed() => Box::new(Totals::new(layout)),
        Cube { n: ..=9, .. } => Box::new(ByOnes::<UpToNine>::new(layout)),
        _ => Box::new(ByOnes::<UpToTen>::new(layout)),
    }
}

/// Puts the entries of a level in the order in which they drain fastest. Any order gives the same sums.
pub(super) fn order(layout: Layout, entries: &mut [&[u64]], isa: Isa) {
    if layout.codimension == 3 && !layout.cube.signed() {
        by_ones::bring_relatives_together(layout, entries, isa);
    }
}
