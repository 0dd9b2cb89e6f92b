//! The hash table in which the threads of a unit collect child families, by their whole keys.
//!
//! A family is allocated at its final size when it is inserted. Once the memory is full, no new family is inserted, but
//! those in the table go on receiving weights. So at the end of a pass every family in the table is complete, and no
//! work is thrown away. The other families are *deferred* to a later pass over the parents.

use super::entry::{Entry, Layout};
use super::family::{Family, ShortKey};
use crate::Result;
use crate::enumerate::flats::arena::BumpAllocator;
use hashbrown::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// The table is split into this many stripes, each with its own lock, so that threads seldom wait for each other.
const STRIPES: usize = 256;

/// The memory to allow for one key in a hash table that is still growing.
pub(in super::super) const KEY_BYTES: usize = 4 * size_of::<ShortKey>();

/// The keys of the families that earlier passes have completed.
pub(in super::super) type Done = HashSet<ShortKey>;

/// The families of one pass.
pub(in super::super) struct Table<'s, 'a> {
    pub layout: Layout,
    allocator: &'s BumpAllocator<'a>,
    done: &'s Done,
    stripes: Vec<Mutex<HashMap<ShortKey, Arc<Entry<'a>>>>>,
    /// The number of look-ups that returned an entry.
    hits: AtomicU64,
    /// The number of look-ups whose family was deferred.
    deferred: AtomicU64,
}

/// The complete families of a pass, and their keys.
pub(in super::super) struct Gathered<'a> {
    pub keys: Vec<ShortKey>,
    pub entries: Vec<Arc<Entry<'a>>>,
    /// An estimate of the fraction of the remaining work that this pass did. It is `None` if no family was deferred, so
    /// that no further pass is needed.
    pub fraction: Option<f64>,
}

impl<'s, 'a> Table<'s, 'a> {
    pub fn new(layout: Layout, allocator: &'s BumpAllocator<'a>, done: &'s Done) -> Self {
        let stripes = (0..STRIPES).map(|_| Mutex::default()).collect();
        Self { layout, allocator, done, stripes, hits: 0.into(), deferred: 0.into() }
    }

    /// The table entry with this key. If there is none yet, one is made from `family`. Returns `None` if an earlier
    /// pass has completed the family, or if it is deferred.
    pub(super) fn entry(
        &self,
        key: &ShortKey,
        hash: u64,
        family: impl FnOnce() -> Result<Family>,
    ) -> Result<Option<Arc<Entry<'a>>>> {
        if self.done.contains(key) {
            return Ok(None);
        }
        let mut stripe =
            self.stripes[hash as usize % STRIPES].lock().unwrap_or_else(PoisonError::into_inner);
        let mut entry = stripe.get(key).cloned();
        if entry.is_none() && !self.allocator.has_refused() {
            entry = self.allocate(family()?);
            stripe.extend(entry.clone().map(|entry| (*key, entry)));
        }
        let counter = if entry.is_some() { &self.hits } else { &self.deferred };
        counter.fetch_add(1, Relaxed);
        Ok(entry)
    }

    /// Allocates the weights of a new family, or returns `None` if they do not fit.
    ///
    /// Once the allocator has refused, it refuses for the rest of the pass. That matters: a family that has missed the
    /// weights of one parent must not be inserted for a later parent, since it would be taken for complete.
    fn allocate(&self, family: Family) -> Option<Arc<Entry<'a>>> {
        let on_heap = family.bytes() + 2 * KEY_BYTES;
        let words = self.allocator.take(self.layout.words(&family), on_heap as u64)?;
        Some(Arc::new(Entry::new(self.layout, family, words)))
    }

    pub fn into_gathered(self) -> Gathered<'a> {
        let stripes = self
            .stripes
            .into_iter()
            .map(|stripe| stripe.into_inner().unwrap_or_else(PoisonError::into_inner));
        let (keys, entries) = stripes.flatten().unzip();
        let hits = self.hits.into_inner();
        let deferred = self.deferred.into_inner();
        let fraction = (deferred > 0).then(|| hits as f64 / (hits + deferred) as f64);
        Gathered { keys, entries, fraction }
    }
}
