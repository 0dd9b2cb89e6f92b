//! The cube S^n of all rows, and the sets of its columns.

use super::entries::Entries;
use super::integer::Int;
use crate::BigInt;
use crate::enumerate::invertible::RowOrders;

/// A set of columns, with column j at bit j.
pub(super) type Columns = usize;

/// The columns of a set, in increasing order.
pub(super) fn set_bits(mut set: Columns) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let column = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(column)
    })
}

/// The rows that a matrix is made of.
#[derive(Clone, Debug)]
pub(super) struct Cube {
    pub n: usize,
    /// Each value of an entry, in increasing order, with its weight.
    pub entries: Vec<(Int, Int)>,
    /// Whether negating a column keeps the rows and their weights.
    pub symmetric: bool,
    /// For each size, the sets of that size in increasing order.
    sets: Vec<Vec<Columns>>,
    /// For each set, its place among those of its size.
    places: Vec<usize>,
}

impl Cube {
    pub fn new(n: usize, entries: &Entries) -> Self {
        let pairs = entries.integers().iter().zip(entries.weights());
        let entries: Vec<(Int, Int)> = pairs
            .map(|(value, weight)| (value.clone().into(), BigInt::from(weight.clone()).into()))
            .collect();
        let mut mirrored = entries.iter().zip(entries.iter().rev());
        let symmetric = mirrored.all(|(low, high)| low.0 == -&high.0 && low.1 == high.1);

        let mut sets = vec![Vec::new(); n + 1];
        let mut places = Vec::new();
        for set in 0..1usize << n {
            let of_its_size = &mut sets[set.count_ones() as usize];
            places.push(of_its_size.len());
            of_its_size.push(set);
        }
        Self { n, entries, symmetric, sets, places }
    }

    /// The set of all columns.
    pub fn all(&self) -> Columns {
        (1 << self.n) - 1
    }

    /// The sets of `size` columns. Minors and weights are listed in this order.
    pub fn sets(&self, size: usize) -> &[Columns] {
        &self.sets[size]
    }

    /// The place of a set in [`Self::sets`].
    pub fn place(&self, set: Columns) -> usize {
        self.places[set]
    }

    /// The weight of all values of one entry.
    pub fn entry_weight(&self) -> Int {
        self.entries.iter().map(|(_, weight)| weight).sum()
    }

    /// The weight of the value 0.
    pub fn zero_weight(&self) -> Int {
        self.entries.iter().filter(|entry| entry.0.is_zero()).map(|entry| &entry.1).sum()
    }

    /// The symmetries of a list of so many rows.
    pub fn row_orders(&self, rows: usize) -> RowOrders {
        RowOrders { rows, symmetric: self.symmetric }
    }

    /// The bits of the largest value.
    pub fn value_bits(&self) -> u64 {
        self.entries.iter().map(|(value, _)| value.bits()).max().unwrap_or(0)
    }

    /// The number of rows, for estimates.
    pub fn rows(&self) -> f64 {
        (0..self.n).map(|_| self.entries.len() as f64).product()
    }

    /// The number of symmetries, for estimates.
    pub fn symmetries(&self) -> f64 {
        (1..=self.n).map(|column| (column << usize::from(self.symmetric)) as f64).product()
    }
}
