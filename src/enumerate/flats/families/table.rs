//! The families of one bucket, merged by their whole keys, as far as the memory goes.
//!
//! A family has its final size from the start. Once the memory is full, no new one is let in, while those inside still
//! get all their weights. The others wait for another pass over the parents, and no work is lost.

use super::entry::{Entry, Layout};
use super::family::{Family, ShortKey};
use crate::Result;
use crate::enumerate::flats::arena::BumpAllocator;
use hashbrown::{HashMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// Enough for threads to meet seldom.
const SHARDS: usize = 256;

/// What a key costs in a hash table that is growing.
pub(in super::super) const KEY_BYTES: usize = 4 * size_of::<ShortKey>();

/// The keys of the families that earlier passes have taken.
pub(in super::super) type Done = HashSet<ShortKey>;

pub(in super::super) struct Table<'s, 'a> {
    pub layout: Layout,
    allocator: &'s BumpAllocator<'a>,
    done: &'s Done,
    shards: Vec<Mutex<HashMap<ShortKey, Arc<Entry<'a>>>>>,
    /// How many look-ups gave an entry, and how many were put off to another pass.
    served: AtomicU64,
    put_off: AtomicU64,
}

/// What a pass has gathered.
pub(in super::super) struct Gathered<'a> {
    pub keys: Vec<ShortKey>,
    pub entries: Vec<Arc<Entry<'a>>>,
    /// The share of the remaining work that they are. It is `None` if no family was put off.
    pub share: Option<f64>,
}

impl<'s, 'a> Table<'s, 'a> {
    pub fn new(layout: Layout, allocator: &'s BumpAllocator<'a>, done: &'s Done) -> Self {
        let shards = (0..SHARDS).map(|_| Mutex::default()).collect();
        Self { layout, allocator, done, shards, served: 0.into(), put_off: 0.into() }
    }

    /// The entry with this key, made from `family` if it is new. `None` if it belongs to another pass.
    pub(super) fn entry(
        &self,
        key: &ShortKey,
        hash: u64,
        family: impl FnOnce() -> Result<Family>,
    ) -> Result<Option<Arc<Entry<'a>>>> {
        if self.done.contains(key) {
            return Ok(None);
        }
        let mut shard =
            self.shards[hash as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        let mut entry = shard.get(key).cloned();
        if entry.is_none() && !self.allocator.has_refused() {
            entry = self.admit(family()?);
            shard.extend(entry.clone().map(|entry| (*key, entry)));
        }
        if entry.is_some() { &self.served } else { &self.put_off }.fetch_add(1, Relaxed);
        Ok(entry)
    }

    /// A refusal of the allocator is final, so a family that misses one weight is never let in later in this pass.
    fn admit(&self, family: Family) -> Option<Arc<Entry<'a>>> {
        let on_heap = family.bytes() + 2 * KEY_BYTES;
        let words = self.allocator.take(self.layout.words(&family), on_heap as u64)?;
        Some(Arc::new(Entry::new(self.layout, family, words)))
    }

    pub fn into_gathered(self) -> Gathered<'a> {
        let shards = self
            .shards
            .into_iter()
            .map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner));
        let (keys, entries) = shards.flatten().unzip();
        let served = self.served.into_inner();
        let put_off = self.put_off.into_inner();
        Gathered {
            keys,
            entries,
            share: (put_off > 0).then(|| served as f64 / (served + put_off) as f64),
        }
    }
}
