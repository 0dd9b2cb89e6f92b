//! A quick model of each level's cost. It sizes units, passes and progress bars, and never touches a result.

use super::cube::Cube;
use super::push::{INDEX_BYTES, Layout};
use super::record;

/// The flats of codimension 3, 4, 5 and 6 for n = 7, 8, …, as built or sampled. Other levels have under a thousand.
const SIGNS: [[f64; 4]; 5] = [
    [1e2, 4e1, 1e1, 1e1],
    [1e3, 3e2, 1e2, 2e1],
    [4.0e4, 5e3, 6e2, 1e2],
    [9.0e6, 5.2e5, 2.5e4, 2e3],
    [1e10, 3e8, 6e6, 1.2e5],
];
const ONES: [[f64; 4]; 4] = [
    [1e3, 3e2, 1e2, 1e1],
    [2.5e4, 4e3, 5e2, 1e2],
    [2.2e6, 1.7e5, 1.1e4, 1e3],
    [8e8, 3e7, 1e6, 3e4],
];

/// A unit's table is meant to stay under this size, up to [`MOST_UNITS`].
const UNIT_BYTES: f64 = 7e8;
const MOST_UNITS: f64 = 128.0;

/// The estimated figures of one level.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    pub flats: f64,
    /// The mean number of powers of x in a flat's weights.
    pub terms: f64,
    /// Core-seconds for each parent: to look through its rows once, and to push all its children.
    pub scan: f64,
    pub push: f64,
    /// Core-seconds to finish or store a flat.
    pub drain: f64,
}

impl Cost {
    pub fn modelled(cube: Cube, codimension: usize) -> Self {
        let sizes = if cube.signed() { &SIGNS[..] } else { &ONES[..] };
        let known =
            cube.n.checked_sub(7).and_then(|n| sizes.get(n)?.get(codimension.checked_sub(3)?));
        let (rows, terms) = (
            cube.rows() as f64,
            if cube.signed() { 1.0 } else { 1.4 * (cube.n.saturating_sub(codimension)) as f64 },
        );
        let plane = super::weights::plane_length(cube, codimension.max(1)) as f64;
        let pair = if cube.signed() { 0.55e-9 } else { 1.7e-9 };
        Self {
            flats: known.copied().unwrap_or(rows / 8.0),
            terms: terms.max(1.0),
            scan: 1.2e-9 * rows,
            push: 0.3 * rows * (1e-7 + 2e-9 * plane * terms),
            drain: if codimension == 3 { pair * (0.2 * rows).powi(2) } else { 4e-6 },
        }
    }

    pub fn table_bytes(self, cube: Cube, codimension: usize) -> f64 {
        let layout = Layout::new(cube, codimension);
        let plane = (layout.words(1) - layout.words(0)) as f64;
        self.flats * (8.0 * (layout.words(0) as f64 + plane * self.terms) + INDEX_BYTES as f64)
    }

    pub fn stored_bytes(self, cube: Cube, codimension: usize) -> f64 {
        let rank = cube.n - codimension;
        let width = if cube.signed() { rank * cube.n / 8 } else { rank * cube.n / 12 };
        self.flats
            * record::size(cube, codimension, self.terms.round() as usize, width.max(1)) as f64
    }

    pub fn units(self, cube: Cube, codimension: usize) -> usize {
        (self.table_bytes(cube, codimension) / UNIT_BYTES).ceil().clamp(1.0, MOST_UNITS) as usize
    }
}
