//! A list of classes as somebody has sorted and filtered it.

use super::filter::Filter;
use super::listing::Listing;
use super::statistic::Statistic;
use crate::enumerate::classes::export::{self, Format};
use crate::matrix::{BitMatrix, Packed};
use crate::{Monitor, Result, parallel};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// A thread names this many classes at a time.
const BATCH: usize = 1024;

/// What a list is sorted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SortKey {
    /// The name, alphabetically. That order is the same under every backend.
    Name,
    /// The canonical form, as its text reads.
    Form,
    /// A statistic.
    Statistic(Statistic),
}

/// An order and a filter. The default leaves a list as it is: whole, and rising by ones.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Query {
    /// What to sort by. Ties keep their order.
    pub sort: SortKey,
    /// Whether the largest comes first.
    pub descending: bool,
    /// Which classes to keep.
    pub filter: Filter,
}

impl Default for Query {
    fn default() -> Self {
        let sort = SortKey::Statistic(Statistic::Ones);
        Self { sort, descending: false, filter: Filter::default() }
    }
}

/// The classes of a [`Listing`] that a [`Query`] keeps, in its order. An *index* counts in that order.
#[derive(Clone, Debug)]
pub struct Selection {
    listing: Arc<Listing>,
    query: Query,
    /// The place in the listing of each class. `None` stands for all of them as they are.
    places: Option<Vec<u32>>,
    weights_by_ones: BTreeMap<usize, u64>,
}

impl Selection {
    /// Sorts and filters on the current rayon pool.
    pub fn new(listing: Arc<Listing>, query: Query) -> Self {
        let places = (query != Query::default()).then(|| arrange(&listing, &query));
        let mut selection = Self { listing, query, places, weights_by_ones: BTreeMap::new() };
        let mut weights = BTreeMap::new();
        for place in selection.places() {
            let statistics = selection.listing.statistics(place);
            let ones = statistics[Statistic::Ones] as usize;
            *weights.entry(ones).or_default() += statistics[Statistic::Weight];
        }
        selection.weights_by_ones = weights;
        selection
    }

    /// The whole list.
    pub fn listing(&self) -> &Arc<Listing> {
        &self.listing
    }

    /// The query that made this selection.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// The number of classes that were kept.
    pub fn len(&self) -> usize {
        self.places.as_ref().map_or(self.listing.len(), Vec::len)
    }

    /// Whether none was kept.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The place in the listing of the class at `index`, if there is one.
    pub fn place(&self, index: usize) -> Option<usize> {
        (index < self.len()).then(|| self.place_within(index))
    }

    /// The places in the listing of all the classes that were kept, in order.
    pub fn places(&self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.len()).map(|index| self.place_within(index))
    }

    fn place_within(&self, index: usize) -> usize {
        self.places.as_ref().map_or(index, |places| places[index] as usize)
    }

    /// The index of the class whose canonical form is `form`.
    pub fn position(&self, form: &BitMatrix) -> Option<usize> {
        self.places().position(|place| self.listing.matrix(place) == *form)
    }

    /// The index of the first class at which `statistic` has `value`.
    pub fn first_with(&self, statistic: Statistic, value: u64) -> Option<usize> {
        self.places().position(|place| self.listing.statistics(place)[statistic] == value)
    }

    /// The sum of the counts, or of the multiplicities, at each number of ones.
    pub fn weights_by_ones(&self) -> &BTreeMap<usize, u64> {
        &self.weights_by_ones
    }

    /// The sum of all the counts, or of all the multiplicities.
    pub fn total_weight(&self) -> u64 {
        self.weights_by_ones.values().sum()
    }

    /// Writes the classes to a file, which appears or is replaced only once it is complete.
    pub fn save(&self, format: Format, path: &Path, monitor: &Monitor) -> Result<()> {
        match &*self.listing {
            Listing::All(list) => {
                let rows: Vec<_> = self.places().map(|place| list.rows()[place]).collect();
                export::save(&rows, format, path, monitor)
            }
            Listing::Relatives(relatives) => {
                let classes = self.places().map(|place| &relatives.classes()[place]);
                export::save_whole(path, |file| {
                    relatives.write_some(classes, format, file, monitor)
                })
            }
        }
    }
}

/// The places of the classes that `query` keeps, in its order.
fn arrange(listing: &Listing, query: &Query) -> Vec<u32> {
    match query.sort {
        SortKey::Statistic(statistic) => {
            let value = |place| listing.statistics(place)[statistic];
            sorted(&|places| places.map(value).collect(), listing, query)
        }
        SortKey::Form => {
            let matrix = |place| listing.matrix(place);
            sorted_as_text(&|places| places.map(matrix).collect(), listing, query)
        }
        SortKey::Name => {
            let names = |places| listing.names(places).iter().map(|name| name.matrix()).collect();
            sorted_as_text(&names, listing, query)
        }
    }
}

/// Gives the key of each class in a range of places.
type Keys<'a, K> = &'a (dyn Fn(Range<usize>) -> Vec<K> + Sync);

/// Sorts by the entries of a matrix, row by row. Both its text and its name spell them in that order.
fn sorted_as_text(matrices: Keys<BitMatrix>, listing: &Listing, query: &Query) -> Vec<u32> {
    if let Listing::All(_) = listing {
        // These lists are the long ones, and their matrices fit a word.
        let key = |matrix: BitMatrix| Packed::corner(&matrix).0.reverse_bits();
        return sorted(&|places| matrices(places).into_iter().map(key).collect(), listing, query);
    }
    let key = |matrix: BitMatrix| -> [u16; BitMatrix::MAX_SIZE] {
        std::array::from_fn(|i| matrix.rows().get(i).map_or(0, |row| row.reverse_bits()))
    };
    sorted(&|places| matrices(places).into_iter().map(key).collect(), listing, query)
}

/// The places that pass the filter, in the order of their keys.
fn sorted<K: Ord + Send>(keys: Keys<K>, listing: &Listing, query: &Query) -> Vec<u32> {
    let kept_from = |first: usize| -> Vec<(K, usize)> {
        let keyed = keys(first..listing.len().min(first + BATCH)).into_iter().zip(first..);
        keyed.filter(|(_, place)| query.filter.admits(listing.statistics(*place))).collect()
    };
    let batches = parallel::map((0..listing.len()).step_by(BATCH), kept_from);
    let mut kept = Vec::with_capacity(batches.iter().map(Vec::len).sum());
    kept.extend(batches.into_iter().flatten());
    kept.par_sort_unstable_by(|(key, place), (other_key, other_place)| {
        let by_key = if query.descending { other_key.cmp(key) } else { key.cmp(other_key) };
        by_key.then(place.cmp(other_place))
    });
    kept.into_iter().map(|(_, place)| place as u32).collect()
}
