//! A list of classes as somebody has sorted and filtered it.

use super::filter::Filter;
use super::listing::Listing;
use super::share;
use super::statistic::Statistic;
use crate::determinant::permanents;
use crate::enumerate::classes::export::{self, Fields, Format};
use crate::matrix::{BitMatrix, Packed};
use crate::{Error, Monitor, Result, parallel};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;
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
    /// The permanent.
    Permanent,
    /// The fraction of the members that are strongly non-singular. Children and parents have none, and keep their order.
    Share,
}

impl SortKey {
    /// Every key.
    pub const ALL: &[Self] = &[
        Self::Statistic(Statistic::Ones),
        Self::Statistic(Statistic::Determinant),
        Self::Statistic(Statistic::GroupOrder),
        Self::Statistic(Statistic::Weight),
        Self::Permanent,
        Self::Share,
        Self::Name,
        Self::Form,
    ];

    /// The name of its field in a list of classes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Form => "matrix",
            Self::Statistic(statistic) => statistic.name(),
            Self::Permanent => "permanent",
            Self::Share => "share",
        }
    }
}

impl FromStr for SortKey {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let key = Self::ALL.iter().find(|key| key.name() == name);
        key.copied().ok_or_else(|| Error::Input(format!("classes cannot be sorted by {name:?}")))
    }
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
    /// How many to keep at most, from the start of the order.
    pub limit: Option<usize>,
}

impl Query {
    /// The options of the command `classes` that ask for it, each after a space.
    pub fn options(&self) -> String {
        let mut options = String::new();
        for (name, range) in self.filter.named_ranges() {
            options += &match range.into_inner() {
                (low, high) if low == high => format!(" --{name} {low}"),
                (low, u64::MAX) => format!(" --{name} {low}.."),
                (low, high) => format!(" --{name} {low}..{high}"),
            };
        }
        for condition in &self.filter.shares {
            options += &format!(" --share '{condition}'");
        }
        if self.sort != Self::default().sort {
            options += &format!(" --sort {}", self.sort.name());
        }
        if self.descending {
            options += " --reverse";
        }
        if let Some(limit) = self.limit {
            options += &format!(" --limit {limit}");
        }
        options
    }
}

impl Default for Query {
    fn default() -> Self {
        let sort = SortKey::Statistic(Statistic::Ones);
        Self { sort, descending: false, filter: Filter::default(), limit: None }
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
    fields: Fields,
}

impl Selection {
    /// Sorts and filters on the current rayon pool.
    pub fn new(listing: Arc<Listing>, query: Query) -> Self {
        let places = (query != Query::default()).then(|| arrange(&listing, &query));
        let is_reordered = query.sort != Query::default().sort || query.descending;
        let fields =
            match is_reordered || query.limit.is_some() || !query.filter.has_only_statistics() {
                true => Fields::All,
                false => Fields::Usual,
            };
        let mut selection =
            Self { listing, query, places, weights_by_ones: BTreeMap::new(), fields };
        let mut weights = BTreeMap::new();
        for place in selection.places() {
            let statistics = selection.listing.statistics(place);
            let ones = statistics[Statistic::Ones] as usize;
            *weights.entry(ones).or_default() += statistics[Statistic::Weight];
        }
        selection.weights_by_ones = weights;
        selection
    }

    /// Has each class written with its permanent and its share. A query that reorders or limits a list, or filters it by
    /// the permanent or the share, does that too.
    pub fn with_all_fields(self) -> Self {
        Self { fields: Fields::All, ..self }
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
        export::save_whole(path, |file| self.write(format, file, monitor))
    }

    /// Writes the classes in their order.
    pub fn write(&self, format: Format, out: &mut dyn Write, monitor: &Monitor) -> io::Result<()> {
        match &*self.listing {
            Listing::All(list) if self.places.is_none() => {
                export::write_fields(list.rows(), self.fields, format, out, monitor)
            }
            Listing::All(list) => {
                let rows: Vec<_> = self.places().map(|place| list.rows()[place]).collect();
                export::write_fields(&rows, self.fields, format, out, monitor)
            }
            Listing::Relatives(relatives) => {
                let classes = self.places().map(|place| &relatives.classes()[place]);
                relatives.write_some(classes, format, out, monitor)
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
        SortKey::Permanent => sorted(&|places| permanents_at(listing, places), listing, query),
        SortKey::Share => {
            let numerator = |place: usize| match listing {
                Listing::All(list) => share::numerator(&list.rows()[place]),
                Listing::Relatives(_) => 0,
            };
            sorted(&|places| places.map(numerator).collect(), listing, query)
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

fn permanents_at(listing: &Listing, places: Range<usize>) -> Vec<u64> {
    permanents(&places.map(|place| listing.matrix(place)).collect::<Vec<_>>())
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

/// The places that pass the filter, in the order of their keys. With a limit K, about 2·K keys are held at a time.
fn sorted<K: Ord + Send>(keys: Keys<K>, listing: &Listing, query: &Query) -> Vec<u32> {
    let kept_of_batch = |batch: usize| -> Result<Vec<(K, usize)>> {
        let places = batch * BATCH..listing.len().min((batch + 1) * BATCH);
        let mut kept: Vec<_> = keys(places.clone()).into_iter().zip(places.clone()).collect();
        if let Some(range) = query.filter.permanent() {
            let permanents = permanents_at(listing, places.clone());
            kept.retain(|(_, place)| range.contains(&permanents[place - places.start]));
        }
        kept.retain(|(_, place)| query.filter.admits(listing.statistics(*place)));
        kept.retain(|(_, place)| match listing {
            Listing::All(list) => query.filter.admits_share(&list.rows()[*place]),
            Listing::Relatives(_) => query.filter.shares.is_empty(),
        });
        Ok(kept)
    };
    // Places break all ties, so the result does not depend on the order in which the batches finish.
    let order = |(key, place): &(K, usize), (other_key, other_place): &(K, usize)| {
        let by_key = if query.descending { other_key.cmp(key) } else { key.cmp(other_key) };
        by_key.then(place.cmp(other_place))
    };
    let limit = query.limit.unwrap_or(usize::MAX);
    let add = |kept: &mut Vec<(K, usize)>, more: Vec<(K, usize)>| {
        kept.extend(more);
        if kept.len() / 2 > limit {
            kept.select_nth_unstable_by(limit, order);
            kept.truncate(limit);
        }
    };
    let batches = listing.len().div_ceil(BATCH);
    let mut kept = parallel::sum(batches, kept_of_batch, Vec::new(), add).unwrap_or_default();
    kept.par_sort_unstable_by(order);
    kept.into_iter().take(limit).map(|(_, place)| place as u32).collect()
}
