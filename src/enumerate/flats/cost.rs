//! A quick model of each level's cost. It sizes units, passes and progress bars, and never touches a result.

use super::cube::Cube;
use super::push::{INDEX_BYTES, Layout};
use super::record;
use super::weights::plane_length;

/// The flats of codimension 3, 4, 5 and 6 for n = 7, 8, …, as built or sampled. The other levels are negligible.
const SIGNS: [[f64; 4]; 5] = [
    [9e1, 4e1, 1e1, 1e1],
    [1e3, 3e2, 1e2, 2e1],
    [4.4e4, 5.4e3, 6.5e2, 1e2],
    [9.7e6, 5.6e5, 2.7e4, 1.6e3],
    [1e10, 3e8, 6e6, 1.2e5],
];
const ONES: [[f64; 4]; 4] = [
    [1e3, 3e2, 1e2, 1e1],
    [2.3e4, 3.3e3, 5e2, 1e2],
    [2.2e6, 1.8e5, 1.1e4, 1e3],
    [8e8, 3e7, 1.1e6, 3.5e4],
];

/// Each unit costs a pass over the parents, and a kill costs a unit.
/// So its table is meant to stay under this size, up to [`MOST_UNITS`].
const UNIT_BYTES: f64 = 1.5e9;
const MOST_UNITS: f64 = 128.0;

/// What any unit costs, however little it holds: its buffers, its heartbeat and its file.
pub(super) const UNIT_SECONDS: f64 = 0.005;

/// The estimated figures of one level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub cube: Cube,
    pub codimension: usize,
    pub flats: f64,
    /// The mean number of powers of x in a flat's weights.
    pub terms: f64,
    /// Core-seconds for each parent: to look through its rows once, and to push all its children.
    pub scan: f64,
    pub push: f64,
    /// Core-seconds to make a flat's entry, and to finish or store it.
    pub drain: f64,
}

impl Cost {
    /// `codimension` is from 3 to n.
    pub fn modelled(cube: Cube, codimension: usize) -> Self {
        let sizes = if cube.signed() { &SIGNS[..] } else { &ONES[..] };
        let known = cube.n.checked_sub(7).and_then(|n| sizes.get(n)?.get(codimension - 3));
        let terms = if cube.signed() { 1.0 } else { 1.0 + 0.7 * (cube.n - codimension) as f64 };
        let (rows, weights) = (cube.rows() as f64, terms * plane_length(cube, codimension) as f64);
        let finish = if cube.signed() {
            9e-9 * rows + 3e-10 * (0.2 * rows).powi(2)
        } else {
            2.2e-9 * (0.2 * rows).powi(2)
        };
        Self {
            cube,
            codimension,
            flats: known.copied().unwrap_or(rows / 16.0),
            terms,
            scan: 3e-9 * rows,
            push: 0.3 * rows * (4e-7 + 2e-9 * weights),
            drain: if codimension == 3 { finish } else { 2e-6 + 1e-8 * weights },
        }
    }

    /// The bits of a mean weight: all rows and orders of columns, of which about one in 32 is strongly non-singular.
    pub fn weight_bits(self) -> f64 {
        let Self { cube, codimension, .. } = self;
        let orders: f64 = (codimension..=cube.columns()).map(|factor| (factor as f64).log2()).sum();
        let weights = self.flats * self.terms * plane_length(cube, codimension) as f64;
        (orders + (cube.n * (cube.n - codimension)) as f64 - 5.0 - weights.log2()).max(1.0)
    }

    pub fn table_bytes(self) -> f64 {
        let layout = Layout::new(self.cube, self.codimension);
        // Weights spread over some twelve bits around their mean, and those past 63 bits take two words.
        let words = 1.0 + ((self.weight_bits() - 59.0) / 12.0).clamp(0.0, 1.0);
        let planes = layout.plane_length as f64 * self.terms * words;
        self.flats * (8.0 * (layout.words(0) as f64 + planes) + INDEX_BYTES as f64 / 2.0)
    }

    pub fn stored_bytes(self) -> f64 {
        let [bare, one] =
            [0, 1].map(|terms| record::size(self.cube, self.codimension, terms, 1) as f64);
        self.flats * (bare + (one - bare) * self.terms * (self.weight_bits() / 8.0 + 0.5))
    }

    /// How many flats of a bucket share an arrangement in the finish.
    ///
    /// A ±1 flat has relatives for each of its n + 1 columns. Those of one column have one D, and so one bucket.
    pub fn relatives_in_one_of(self, buckets: usize) -> usize {
        let Self { cube, codimension, .. } = self;
        if cube.signed() || codimension > 3 {
            return 1;
        }
        let all = Self::modelled(cube, 3).flats / Self::modelled(cube.with_signs(), 3).flats;
        let met = buckets as f64 * (1.0 - (1.0 - 1.0 / buckets as f64).powi(cube.n as i32 + 1));
        (all / met).round().max(1.0) as usize
    }

    pub fn units(self) -> usize {
        (self.table_bytes() / UNIT_BYTES).ceil().clamp(1.0, MOST_UNITS) as usize
    }
}
