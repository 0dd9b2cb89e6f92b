//! The children of one bucket, merged by their whole keys, in memory of a fixed size.

use super::entry::{Layout, Width};
use super::index::Index;
use super::outbox::{Outbox, Parcel};
use crate::enumerate::flats::arena::BumpAllocator;
use crate::{Error, simd};
use std::sync::{Mutex, PoisonError};

/// The words that a shard takes from the arena at a time.
const CHUNK: usize = 1 << 14;

/// An entry is fetched this many merges before its own, so that the wait overlaps with work.
const AHEAD: usize = 3;

/// What an entry may cost outside the arena: its slot in an index that is growing, and its place in the final list.
pub(in super::super) const INDEX_BYTES: usize = 128;

/// Why pushing stopped early.
pub(in super::super) enum Halt {
    Full,
    Failed(Error),
}

impl Halt {
    pub fn into_error(self) -> Error {
        match self {
            Self::Full => Error::Unavailable(
                "a bucket of flats does not fit in the memory, even in parts".into(),
            ),
            Self::Failed(error) => error,
        }
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(in super::super) struct Table<'s, 'a> {
    pub layout: Layout,
    allocator: &'s BumpAllocator<'a>,
    shards: Vec<Mutex<Shard<'a>>>,
}

#[derive(Default)]
#[repr(align(128))]
struct Shard<'a> {
    index: Index<'a>,
    stock: Stock<'a>,
}

/// A shard's free words.
#[derive(Default)]
struct Stock<'a> {
    chunk: &'a mut [u64],
    /// Narrow entries that were left for wide ones.
    outgrown: Vec<&'a mut [u64]>,
}

impl<'s, 'a> Table<'s, 'a> {
    pub fn new(layout: Layout, allocator: &'s BumpAllocator<'a>, shards: usize) -> Self {
        Self { layout, allocator, shards: (0..shards).map(|_| Mutex::default()).collect() }
    }

    pub fn shards(&self) -> usize {
        self.shards.len()
    }

    pub fn into_entries(self) -> Vec<&'a [u64]> {
        let shards = self
            .shards
            .into_iter()
            .map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner));
        shards.flat_map(|shard| shard.index.into_entries()).collect()
    }

    /// Empties `outbox` into its shard. Unless told to `wait`, leaves it for later if the shard is busy.
    #[inline(always)]
    pub(super) fn deliver(
        &self,
        shard: usize,
        outbox: &mut Outbox,
        wait: bool,
    ) -> Result<(), Halt> {
        let mut shard = match self.shards[shard].try_lock() {
            Ok(shard) => shard,
            Err(_) if wait => self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner),
            Err(_) => return Ok(()),
        };
        outbox.parcels.iter().for_each(|parcel| shard.index.prefetch(parcel.hash));
        for next in 0..outbox.parcels.len() + AHEAD {
            if let Some(parcel) = outbox.parcels.get(next)
                && let Some((_, entry)) = shard.index.find(parcel.hash, |_| true)
            {
                simd::prefetch(entry);
            }
            if let Some(parcel) = next.checked_sub(AHEAD).map(|index| &outbox.parcels[index]) {
                self.merge(&mut shard, parcel, &outbox.words[parcel.words.clone()])?;
            }
        }
        outbox.parcels.clear();
        Ok(())
    }

    #[inline(always)]
    fn merge(&self, shard: &mut Shard<'a>, parcel: &Parcel, words: &[u64]) -> Result<(), Halt> {
        let layout = self.layout;
        let Shard { index, stock } = shard;
        let (key, limbs) = words.split_at(layout.key_length);

        let same = |entry: &[u64]| parcel.keyed & layout.has_key(entry, key);
        let entry = if let Some((_, entry)) = index.find(parcel.hash, same) {
            entry
        } else {
            let flat = parcel.parent.child(&parcel.point)?.moved(layout.cube, parcel.symmetry);
            let entry = self.allocate(stock, parcel.width)?;
            // No projector is zero, so an entry that is left without a key matches nothing.
            layout.create(entry, if parcel.keyed { key } else { &[] }, &flat, parcel.width);
            index.insert(parcel.hash, entry)
        };
        if layout.width(entry) < parcel.width {
            self.widen(stock, entry)?;
        }
        if layout.add(entry, bytemuck::cast_slice(limbs), parcel.times) {
            self.widen(stock, entry)?;
        }
        Ok(())
    }

    fn widen(&self, stock: &mut Stock<'a>, entry: &mut &'a mut [u64]) -> Result<(), Halt> {
        let narrow = std::mem::replace(entry, self.allocate(stock, Width::Wide)?);
        self.layout.widen(narrow, entry);
        stock.outgrown.push(narrow);
        Ok(())
    }

    /// Zeroed words for an entry.
    fn allocate(&self, stock: &mut Stock<'a>, width: Width) -> Result<&'a mut [u64], Halt> {
        let reused = if width == Width::Narrow { stock.outgrown.pop() } else { None };
        let entry = reused.map_or_else(|| self.carve(stock, width), Ok)?;
        entry.fill(0);
        Ok(entry)
    }

    fn carve(&self, stock: &mut Stock<'a>, width: Width) -> Result<&'a mut [u64], Halt> {
        let length = self.layout.words(width);
        if stock.chunk.len() < length {
            let entries = CHUNK.div_ceil(length);
            let chunk = self.allocator.take(entries * length, (entries * INDEX_BYTES) as u64);
            stock.chunk = chunk.ok_or(Halt::Full)?;
        }
        stock.chunk.split_off_mut(..length).ok_or(Halt::Full)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::arena::Arena;
    use crate::enumerate::flats::cube::Cube;
    use crate::enumerate::flats::flat::{Flat, Symmetry};

    #[test]
    fn only_whole_equal_keys_merge() {
        let cube = Cube { n: 4 };
        let layout = Layout::new(cube, 3);
        let parent = Flat::root(cube);
        let mut outbox = Outbox::default();
        // All have one hash. Only the first two are the same flat.
        for (last_word, keyed) in
            [(1, true), (1, true), (2, true), (1, false), (3, false), (3, false), (3, true)]
        {
            let words = outbox.reserve(layout.key_length + layout.weight_vector_len.div_ceil(2));
            outbox.words[words.start + layout.key_length - 1] = last_word;
            outbox.parcels.push(Parcel {
                hash: 7,
                keyed,
                parent: parent.clone().into(),
                point: parent.point(1),
                symmetry: Symmetry::default(),
                width: Width::Narrow,
                times: 1,
                words,
            });
        }
        Arena::default().with_allocator(1 << 24, |allocator| {
            let table = Table::new(layout, allocator, 1);
            assert!(table.deliver(0, &mut outbox, true).is_ok());
            assert_eq!(table.into_entries().len(), 6);
        });
    }
}
