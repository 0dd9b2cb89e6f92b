//! The children of one bucket, merged by their whole keys, in memory of a fixed size.

use super::directions::Direction;
use super::entry::{Addend, Layout, Shape};
use super::index::Index;
use super::outbox::{Outbox, Parcel};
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

pub(in super::super) struct Table<'a> {
    pub layout: Layout,
    /// The words that no shard has taken yet.
    arena: Mutex<&'a mut [u64]>,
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
    /// Entries that were left for larger ones, by size.
    outgrown: Vec<Vec<&'a mut [u64]>>,
}

impl<'a> Table<'a> {
    pub fn new(layout: Layout, arena: &'a mut [u64], shards: usize) -> Self {
        Self {
            layout,
            arena: Mutex::new(arena),
            shards: (0..shards).map(|_| Mutex::default()).collect(),
        }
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
        let (layout, Shard { index, stock }) = (self.layout, shard);
        let (key, limbs) = words.split_at(layout.key_length);

        let same = |entry: &[u64]| parcel.keyed & layout.has_key(entry, key);
        let entry = if let Some((_, entry)) = index.find(parcel.hash, same) {
            entry
        } else {
            let flat =
                parcel.parent.cut(&parcel.direction.point)?.moved(layout.cube, parcel.symmetry);
            let entry = self.allocate(stock, parcel.shape)?;
            // No projector is zero, so an entry that is left without a key matches nothing.
            layout.create(entry, if parcel.keyed { key } else { &[] }, &flat, parcel.shape);
            index.insert(parcel.hash, entry)
        };
        let shape = layout.shape(entry).join(parcel.shape);
        if shape != layout.shape(entry) {
            self.grow(stock, entry, shape)?;
        }
        let Direction { rows, present, .. } = &parcel.direction;
        if layout
            .add(entry, &Addend { rows, present: *present, powers: parcel.powers.clone(), limbs })
        {
            self.grow(stock, entry, Shape { wide: true, ..shape })?;
        }
        Ok(())
    }

    fn grow(
        &self,
        stock: &mut Stock<'a>,
        entry: &mut &'a mut [u64],
        shape: Shape,
    ) -> Result<(), Halt> {
        let old = std::mem::replace(entry, self.allocate(stock, shape)?);
        self.layout.grow(entry, old, shape);
        let size = self.layout.shape(old).size();
        stock.outgrown.resize_with(stock.outgrown.len().max(size + 1), Vec::new);
        stock.outgrown[size].push(old);
        Ok(())
    }

    /// Zeroed words for an entry.
    fn allocate(&self, stock: &mut Stock<'a>, shape: Shape) -> Result<&'a mut [u64], Halt> {
        let entry = stock
            .outgrown
            .get_mut(shape.size())
            .and_then(Vec::pop)
            .map_or_else(|| self.carve(stock, shape), Ok)?;
        entry.fill(0);
        Ok(entry)
    }

    fn carve(&self, stock: &mut Stock<'a>, shape: Shape) -> Result<&'a mut [u64], Halt> {
        let length = self.layout.words(shape.size());
        if stock.chunk.len() < length {
            let mut arena = self.arena.lock().unwrap_or_else(PoisonError::into_inner);
            stock.chunk =
                arena.split_off_mut(..CHUNK.next_multiple_of(length)).ok_or(Halt::Full)?;
        }
        stock.chunk.split_off_mut(..length).ok_or(Halt::Full)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::cube::{Cube, Geometry};
    use crate::enumerate::flats::flat::{Flat, Symmetry};

    #[test]
    fn only_whole_equal_keys_merge() {
        let cube = Cube { geometry: Geometry::Signs, n: 4 };
        let (layout, parent, mut arena) =
            (Layout::new(cube, 3), Flat::root(cube), vec![0; 4 * CHUNK]);
        let (table, mut outbox) = (Table::new(layout, &mut arena, 1), Outbox::default());
        // All have one hash. Only the first two are the same flat.
        for (last_word, keyed) in
            [(1, true), (1, true), (2, true), (1, false), (3, false), (3, false), (3, true)]
        {
            let words = outbox.reserve(layout.key_length + layout.plane_length);
            outbox.words[words.start + layout.key_length - 1] = last_word;
            outbox.parcels.push(Parcel {
                hash: 7,
                keyed,
                parent: parent.clone().into(),
                direction: Direction {
                    point: parent.point(cube, 1),
                    rows: [1; 12],
                    present: 1,
                    all_rows: 1,
                    determinant: 4,
                },
                symmetry: Symmetry::default(),
                shape: Shape { start: 0, end: 1, wide: false },
                powers: 0..1,
                words,
            });
        }
        assert!(table.deliver(0, &mut outbox, true).is_ok());
        assert_eq!(table.into_entries().len(), 6);
    }
}
