//! A quick model of the time, memory and disk of each level. It sizes units, passes and progress bars, and no result
//! depends on it. The module `sample` can replace its main values by measurements.

use super::goal::Goal;
use super::{families, totals};
use crate::enumerate::Level;

/// The ±1 flats of codimension 3, 4, 5 and 6 for n = 7, 8, …, as built or sampled. The other levels are negligible.
const FLATS: [[f64; 4]; 5] = [
    [9e1, 4e1, 1e1, 1e1],
    [1e3, 3e2, 1e2, 2e1],
    [4.4e4, 5.4e3, 6.5e2, 1e2],
    [9.7e6, 5.6e5, 2.7e4, 1.6e3],
    [1e10, 3e8, 6e6, 1.2e5],
];
/// The mean number of members in a family, and of weight vectors in a member, for the same levels up to n = 10.
const FAMILIES: [[(f64, f64); 4]; 4] = [
    [(1e1, 3.0), (7.0, 2.0), (4.0, 1.0), (2.0, 1.0)],
    [(2.3e1, 3.8), (1.2e1, 3.0), (6.0, 2.0), (4.0, 1.0)],
    [(5.1e1, 4.0), (3.4e1, 3.7), (1.8e1, 3.4), (1e1, 2.0)],
    [(8.2e1, 4.1), (6e1, 4.1), (4.3e1, 3.5), (2.2e1, 3.0)],
];

/// The size under which a unit's hash table is meant to stay, as long as that takes at most [`MAX_UNITS`] units. It is
/// a compromise: each further unit costs a pass over the parents, but a killed run loses its current unit.
fn unit_bytes(goal: Goal) -> f64 {
    match (goal.by_ones, goal.cube.n) {
        (false, _) => 1.5e9,
        (true, ..=9) => 0.6e9,
        // The top units take twice as much in any case.
        (true, _) => 6e9,
    }
}
const MAX_UNITS: f64 = 128.0;

/// What any unit costs, however little it holds: its buffers, its heartbeat and its file.
const UNIT_SECONDS: f64 = 0.005;
/// Core-seconds to read a byte of the level below, and to verify it.
const READ_SECONDS: f64 = 5e-10;
/// A pair of units saves one pass and takes twice the memory. That is worthwhile if a pass takes this many
/// core-seconds.
const LONG_PASS_SECONDS: f64 = 5.0;

/// The estimated size and cost of one level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub goal: Goal,
    pub codimension: usize,
    pub buckets: usize,
    /// The ±1 flats, which by ones are the families.
    pub flats: f64,
    /// The mean number of weight vectors of one such flat.
    pub weight_vectors: f64,
    /// The mean size of its table entry.
    pub entry_bytes: f64,
    /// The core-seconds to look through the rows of one parent, which every pass does.
    pub scan: f64,
    /// The core-seconds to push one parent to all its children.
    pub push: f64,
    /// Core-seconds to make a flat's entry, and to finish or store it.
    pub consume: f64,
}

impl Cost {
    /// `codimension` is from 3 to n.
    pub fn modelled(goal: Goal, codimension: usize) -> Self {
        let rows = goal.cube.rows() as f64;
        let flats = known(&FLATS, goal, codimension).unwrap_or(rows / 64.0);
        let mut cost = Self {
            goal,
            codimension,
            buckets: 1,
            flats,
            weight_vectors: 1.0,
            entry_bytes: 0.0,
            scan: 3e-9 * rows,
            push: 0.0,
            consume: 0.0,
        };
        if goal.by_ones {
            cost.model_families();
        } else {
            cost.model_totals();
        }
        cost.buckets =
            (cost.table_bytes() / unit_bytes(goal)).ceil().clamp(1.0, MAX_UNITS) as usize;
        cost
    }

    fn model_totals(&mut self) {
        let rows = self.goal.cube.rows() as f64;
        let weights = self.goal.weight_vector_len(self.codimension) as f64;
        self.entry_bytes = self.entry_bytes_of_totals();
        self.push = 0.3 * rows * (4e-7 + 2e-9 * weights);
        self.consume = if self.codimension == 3 {
            9e-9 * rows + 3e-10 * (0.2 * rows).powi(2)
        } else {
            2e-6 + 3e-8 * weights
        };
    }

    fn model_families(&mut self) {
        let rows = self.goal.cube.rows() as f64;
        let (members, weight_vectors) =
            known(&FAMILIES, self.goal, self.codimension).unwrap_or((2.0, 2.0));
        self.weight_vectors = members * weight_vectors;
        let weights = self.weight_vectors * self.goal.weight_vector_len(self.codimension) as f64;
        self.entry_bytes = 8.6 * weights + 2000.0;
        let seconds_per_weight = if self.codimension == 3 { 1.8e-9 } else { 1.3e-9 };
        self.push = 0.3 * rows * (2e-6 + seconds_per_weight * weights);
        self.consume = if self.codimension == 3 {
            (members + 16.0) * (3.6e-6 + 3.6e-10 * (0.2 * rows).powi(2))
        } else {
            2e-5 + 1.3e-8 * weights
        };
    }

    /// The bits of a mean weight. The weights add up to the number of choices of rows and of ordered columns that are
    /// strongly non-singular, which is about one in 32 of all choices.
    pub fn weight_bits(self) -> f64 {
        let Self { goal, codimension, .. } = self;
        let weights = self.flats * self.weight_vectors * goal.weight_vector_len(codimension) as f64;
        let rows = (goal.cube.n * (goal.cube.n - codimension)) as f64;
        (bits_of_product(codimension, goal.ordered_columns()) + rows - 5.0 - weights.log2())
            .max(1.0)
    }

    /// The bits of the largest weight in a weight vector, after its common factor is divided out. That quotient counts
    /// orders of rows and of columns.
    pub fn quotient_bits(self) -> f64 {
        let rows = self.goal.cube.n - self.codimension;
        let columns = self.goal.ordered_columns() - self.codimension;
        // The constants are fitted to the stored levels up to n = 10. By ones, the bases of a flat are spread over its
        // weight vectors.
        let for_bases = if self.goal.by_ones { 1.0 } else { 2.3 };
        (bits_of_product(1, rows) + bits_of_product(1, columns) + for_bases).max(3.0)
    }

    fn entry_bytes_of_totals(self) -> f64 {
        let layout = totals::Layout::new(self.goal.cube, self.codimension);
        // Weights spread over some twelve bits around their mean, and those past 63 bits take two words.
        let wide_fraction = ((self.weight_bits() - 59.0) / 12.0).clamp(0.0, 1.0);
        let words = layout.words(totals::Width::Narrow) as f64
            + wide_fraction * layout.weight_vector_len as f64;
        8.0 * words + totals::INDEX_BYTES as f64 / 2.0
    }

    fn table_bytes(self) -> f64 {
        self.flats * self.entry_bytes
    }

    pub fn mean_bucket_bytes(self) -> f64 {
        self.table_bytes() / self.buckets as f64
    }

    /// What a pass over the parents costs, however few of their children it takes.
    fn pass_seconds(self, parents: &Self) -> f64 {
        parents.flats * self.scan + parents.stored_bytes() * READ_SECONDS
    }

    /// Whether a pass over the parents is long enough to be worth sharing between two units.
    pub fn has_long_pass(self, parents: &Self) -> bool {
        self.pass_seconds(parents) > LONG_PASS_SECONDS
    }

    fn stored_bytes(self) -> f64 {
        if self.codimension == 3 {
            return 0.0;
        }
        // A weight is zero on dependent columns, which are rarer in smaller sets and among more columns.
        let zero_fraction =
            (2.0f64.powi(self.codimension as i32 - self.goal.cube.n as i32) * 7.0).min(0.8);
        let non_zero = (1.0 - zero_fraction) * if self.goal.by_ones { 0.8 } else { 1.0 };
        let vector_bits = self.goal.weight_vector_len(self.codimension) as f64
            * (1.0 + non_zero * self.quotient_bits());
        let basis_bytes = 4.0 + 0.45 * (self.codimension * self.goal.cube.columns()) as f64;
        self.flats * (basis_bytes + self.weight_vectors * (8.0 + vector_bits / 8.0))
    }

    /// The size of the largest bucket, where the mean is 1.
    ///
    /// Flats crowd at some determinants, so the fewer determinants a bucket gets, the more the buckets differ. This is
    /// fitted to the counts by ones at n = 9 and 10, where the largest of 128 top buckets has twice the mean.
    fn largest_over_mean(self) -> f64 {
        let buckets = self.buckets as f64;
        let determinants = self.goal.cube.largest_gram_determinant(self.codimension) as f64;
        let excess = 2.0 * buckets.ln() * (buckets / determinants).sqrt();
        (1.0 + excess).min(buckets).max(1.1)
    }

    /// The level as a run sees it. If it `is_paired`, its units are done two to a pass.
    pub fn describe(self, parents: Option<&Self>, is_paired: bool) -> Level {
        let buffer_bytes =
            if self.goal.by_ones { families::buffer_bytes } else { totals::buffer_bytes };
        let table = self.mean_bucket_bytes();
        let passes = if is_paired { self.buckets.div_ceil(2) } else { self.buckets };
        let one_pass = parents.map_or(0.0, |parents| self.pass_seconds(parents));
        // The partner of the largest bucket is no larger than the mean.
        let largest_table = table * (self.largest_over_mean() + f64::from(is_paired));
        let pushes = parents.map_or(0.0, |parents| parents.flats * self.push);
        Level {
            name: format!("flats of rank {}", self.goal.ordered_columns() - self.codimension),
            units: self.buckets,
            core_seconds: self.buckets as f64 * UNIT_SECONDS
                + passes as f64 * one_pass
                + pushes
                + self.flats * self.consume,
            stored_bytes: self.stored_bytes() as u64,
            least_memory: buffer_bytes(1) + (table / 24.0) as u64 + 4_000_000,
            memory: buffer_bytes(rayon::current_num_threads()) + largest_table as u64,
        }
    }
}

fn known<T: Copy>(table: &[[T; 4]], goal: Goal, codimension: usize) -> Option<T> {
    table.get(goal.cube.n.checked_sub(7)?)?.get(codimension - 3).copied()
}

/// The binary logarithm of the product of the numbers from `first` to `last`.
fn bits_of_product(first: usize, last: usize) -> f64 {
    (first..=last).map(|factor| (factor as f64).log2()).sum()
}
