//! One stop on the trail: a list, as the user has arranged it.

use super::listing::{Listing, Source};
use super::query::Query;
use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Cursor;
use pivotless::matrix::BitMatrix;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

pub struct Place {
    pub source: Source,
    pub query: Query,
    pub cursor: Cursor,
    /// Made from the backend and the query.
    pub view: Job<(usize, Query), Arc<View>>,
    /// The view that the cursor points into.
    shown: Option<Arc<View>>,
}

/// A listing, sorted and filtered.
pub struct View {
    pub listing: Arc<Listing>,
    pub query: Query,
    order: Option<Vec<u32>>,
    /// The sum of the counts, or of the multiplicities, at each number of ones.
    pub weights: BTreeMap<usize, u64>,
    /// Where the cursor begins.
    start: usize,
}

impl View {
    pub fn len(&self) -> usize {
        self.order.as_ref().map_or(self.listing.len(), Vec::len)
    }

    /// The place in the listing of the row at `index`.
    pub fn row(&self, index: usize) -> usize {
        self.order.as_ref().map_or(index, |order| order[index] as usize)
    }

    fn new(listing: Arc<Listing>, query: Query, sought: Option<BitMatrix>) -> Self {
        let mut view = Self {
            order: query.order(&listing),
            listing,
            query,
            weights: BTreeMap::new(),
            start: 0,
        };
        let rows = || (0..view.len()).map(|index| view.row(index));
        let mut weights = BTreeMap::new();
        for [ones, .., weight] in rows().map(|row| view.listing.values(row)) {
            *weights.entry(ones as usize).or_default() += weight;
        }
        let start = sought.and_then(|form| rows().position(|row| view.listing.matrix(row) == form));
        (view.weights, view.start) = (weights, start.unwrap_or(0));
        view
    }
}

impl Place {
    pub fn new(source: Source) -> Self {
        let (query, cursor) = Default::default();
        Self { source, query, cursor, view: Job::parallel("Listing the classes"), shown: None }
    }

    pub fn view(&self) -> Option<&Arc<View>> {
        self.shown.as_ref()
    }

    pub fn selected(&self) -> Option<BitMatrix> {
        let view = self.view().filter(|view| self.cursor.index < view.len())?;
        Some(view.listing.matrix(view.row(self.cursor.index)))
    }

    pub fn step(&mut self, step: i64) {
        self.cursor.step(step, self.view().map_or(0, |view| view.len()));
    }

    /// `built` holds the full lists, by backend and size.
    pub fn update(&mut self, shared: &Shared, built: &mut HashMap<(usize, usize), Arc<Listing>>) {
        let (source, mut listing) = (self.source, None);
        if let Some(((backend, _), view)) = self.view.latest() {
            if self.shown.as_ref().is_none_or(|shown| !Arc::ptr_eq(shown, view)) {
                (self.shown, self.cursor.index) = (Some(view.clone()), view.start);
            }
            if let Source::All(n) = source {
                built.insert((*backend, n), view.listing.clone());
            }
            listing = (*backend == shared.active).then(|| view.listing.clone());
        }
        // Another backend gives the selected class another form, which the cursor then goes to.
        let selected = self.selected().filter(|_| listing.is_none());
        if let Source::All(n) = source {
            listing = built.get(&(shared.active, n)).cloned();
        }
        let (backend, isa) = (shared.backend(), shared.context.isa);
        self.view.want(
            &shared.job_settings,
            (shared.active, self.query.clone()),
            move |(_, query), feed| {
                let build = || Listing::of(source, &*backend, isa, &feed.monitor).map(Arc::new);
                let listing = listing.map_or_else(build, Ok)?;
                let sought = selected.map(|matrix| backend.canonical(&matrix)).transpose()?;
                Ok(Arc::new(View::new(listing, query, sought.map(|answer| answer.form()))))
            },
        );
    }
}
