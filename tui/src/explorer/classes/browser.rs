//! A list of classes, as the user has arranged it.

use super::selected::SelectedMatrix;
use super::source::Source;
use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::{Cursor, Sort};
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{Filter, Listing, Query, Selection, SortKey, Statistic};
use std::collections::HashMap;
use std::sync::Arc;

/// What each number of a [`Sort`] stands for. The first is the order in which the library lists classes.
pub const SORT_KEYS: [SortKey; 8] = [
    SortKey::Statistic(Statistic::Ones),
    SortKey::Statistic(Statistic::Determinant),
    SortKey::Statistic(Statistic::GroupOrder),
    SortKey::Statistic(Statistic::Weight),
    SortKey::Permanent,
    SortKey::Share,
    SortKey::Name,
    SortKey::Form,
];

/// The lists of all classes so far, by the index of their backend and their size. The largest takes a while to build.
pub type FullLists = HashMap<(usize, usize), Arc<Listing>>;

pub struct Browser {
    pub source: Source,
    pub sort: Sort,
    pub filter: Filter,
    pub cursor: Cursor,
    /// Arranges the list for the index of a backend and a query.
    pub arrangement: Job<(usize, Query), Arrangement>,
    /// The selection that the cursor points into.
    shown: Option<Arc<Selection>>,
    /// A member of the class at which the cursor begins.
    sought: Option<BitMatrix>,
}

pub struct Arrangement {
    pub selection: Arc<Selection>,
    /// The row at which the cursor begins.
    start: usize,
}

impl Browser {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            sort: Sort::default(),
            filter: Filter::default(),
            cursor: Cursor::default(),
            arrangement: Job::parallel("Listing the classes"),
            shown: None,
            sought: None,
        }
    }

    /// A list whose cursor begins at the class of `matrix`.
    pub fn at_class_of(source: Source, matrix: BitMatrix) -> Self {
        Self { sought: Some(matrix), ..Self::new(source) }
    }

    /// Another list, with the order and the filter of this one.
    pub fn with_source(&self, source: Source) -> Self {
        Self { sort: self.sort, filter: self.filter.clone(), ..Self::new(source) }
    }

    pub fn query(&self) -> Query {
        let mut query = Query::default();
        query.sort = SORT_KEYS[self.sort.column];
        query.descending = self.sort.descending;
        query.filter = self.filter.clone();
        query
    }

    pub fn selection(&self) -> Option<&Selection> {
        self.shown.as_deref()
    }

    /// The class under the cursor.
    pub fn selected_matrix(&self) -> Option<SelectedMatrix> {
        let selection = self.selection()?;
        let place = selection.place(self.cursor.index)?;
        let listing = selection.listing();
        Some(match (self.source, listing.relative(place)) {
            (Source::Children(_), Some(class)) => SelectedMatrix::Child(*class),
            (Source::Parents(child), Some(class)) => {
                SelectedMatrix::Parent { class: *class, child }
            }
            _ => SelectedMatrix::Listed(listing.matrix(place)),
        })
    }

    pub fn step(&mut self, step: i64) {
        self.cursor.step(step, self.selection().map_or(0, Selection::len));
    }

    /// Goes to the first class that has `ones` ones, if there is one.
    pub fn go_to_ones(&mut self, ones: u64) {
        let first = self.selection().and_then(|shown| shown.first_with(Statistic::Ones, ones));
        self.cursor.index = first.unwrap_or(self.cursor.index);
    }

    /// Sorts by `column`, or reverses the order if it is by that column already.
    pub fn sort_by(&mut self, column: usize) {
        // Of the other statistics it is the large values that are of interest, so they come first.
        let falls_at_first = !matches!(
            SORT_KEYS[column],
            SortKey::Statistic(Statistic::Ones) | SortKey::Name | SortKey::Form
        );
        let descending =
            if column == self.sort.column { !self.sort.descending } else { falls_at_first };
        self.sort = Sort { column, descending };
    }

    /// The forms are skipped, since a narrow table does not show them. Children and parents have no column of shares.
    pub fn sort_by_next(&mut self) {
        let is_offered = |column: &usize| match SORT_KEYS[*column] {
            SortKey::Form => false,
            SortKey::Share => !self.source.is_of_relatives(),
            _ => true,
        };
        self.sort_by((self.sort.column + 1..SORT_KEYS.len()).find(is_offered).unwrap_or(0));
    }

    /// Takes in a finished arrangement, and asks for the one that the backend and the query now call for.
    pub fn update(&mut self, shared: &Shared, full_lists: &mut FullLists) {
        self.receive(full_lists);
        let latest = self.arrangement.latest();
        let own = latest.filter(|((backend, _), _)| *backend == shared.active);
        let own = own.map(|(_, arrangement)| arrangement.selection.listing().clone());
        // Another backend gives the selected class another form, which the cursor then goes to.
        let selected = self.selected_matrix().map(|selected| selected.matrix());
        let followed = selected.or(self.sought).filter(|_| own.is_none());
        let known = match self.source {
            Source::All(n) => full_lists.get(&(shared.active, n)).cloned(),
            _ => own,
        };

        let source = self.source;
        let backend = shared.backend();
        let isa = shared.context.isa;
        let key = (shared.active, self.query());
        self.arrangement.want(&shared.job_settings, key, move |(_, query), feed| {
            let listing = match known {
                Some(listing) => listing,
                None => Arc::new(source.list(&*backend, isa, &feed.monitor)?),
            };
            let selection = Arc::new(Selection::new(listing, query));
            let followed = followed.map(|matrix| backend.canonical(&matrix)).transpose()?;
            let start = followed.and_then(|answer| selection.position(&answer.form()));
            Ok(Arrangement { selection, start: start.unwrap_or(0) })
        });
    }

    fn receive(&mut self, full_lists: &mut FullLists) {
        let Some(((backend, _), arrangement)) = self.arrangement.latest() else { return };
        if self.shown.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, &arrangement.selection)) {
            return;
        }
        self.shown = Some(arrangement.selection.clone());
        self.cursor.index = arrangement.start;
        if let Source::All(n) = self.source {
            full_lists.insert((*backend, n), arrangement.selection.listing().clone());
        }
    }
}
