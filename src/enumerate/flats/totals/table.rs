//! The hash table in which all threads merge the children of one bucket. Its memory has a fixed limit.
//!
//! The table is divided into *stripes*, each with its own lock, and a key's hash chooses the stripe. A thread inserts a
//! whole [`InsertBuffer`] under one lock. A child whose key is already there adds its weights to that table entry, and
//! any other child gets a new one. A hash only finds candidates: two flats are merged only if their whole keys are
//! equal.

use super::entry::{Layout, Width};
use super::index::Index;
use super::insert_buffer::{InsertBuffer, PendingInsert, Prefetches};
use crate::Error;
use crate::enumerate::flats::arena::BumpAllocator;
use std::sync::{Mutex, PoisonError};

/// A stripe takes about this many words from the arena at a time.
const CHUNK_WORDS: usize = 1 << 14;

/// The most bytes that a table entry needs outside the arena: its slot in an index that is growing, and its element of
/// the final list.
pub(in super::super) const INDEX_BYTES: usize = 128;

/// Why pushing stopped early.
pub(in super::super) enum PushError {
    /// The table has reached its memory limit. A smaller key subset may still fit.
    Full,
    Failed(Error),
}

impl PushError {
    pub fn into_error(self) -> Error {
        match self {
            Self::Full => Error::Unavailable(
                "a bucket of flats does not fit in the memory, even in several passes".into(),
            ),
            Self::Failed(error) => error,
        }
    }
}

impl From<Error> for PushError {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(in super::super) struct Table<'s, 'a> {
    pub layout: Layout,
    allocator: &'s BumpAllocator<'a>,
    stripes: Vec<Mutex<Stripe<'a>>>,
}

/// The table entries under one lock. The alignment keeps two stripes off the same cache line.
#[derive(Default)]
#[repr(align(128))]
struct Stripe<'a> {
    index: Index<'a>,
    chunks: ChunkAllocator<'a>,
}

/// The free memory of a stripe.
#[derive(Default)]
struct ChunkAllocator<'a> {
    /// The unused rest of the chunk that was last taken from the arena.
    chunk: &'a mut [u64],
    /// The memory of narrow table entries that were widened. New narrow ones reuse it.
    outgrown: Vec<&'a mut [u64]>,
}

impl<'s, 'a> Table<'s, 'a> {
    pub fn new(layout: Layout, allocator: &'s BumpAllocator<'a>, stripes: usize) -> Self {
        Self { layout, allocator, stripes: (0..stripes).map(|_| Mutex::default()).collect() }
    }

    pub fn stripes(&self) -> usize {
        self.stripes.len()
    }

    pub fn into_entries(self) -> Vec<&'a [u64]> {
        let stripes = self
            .stripes
            .into_iter()
            .map(|stripe| stripe.into_inner().unwrap_or_else(PoisonError::into_inner));
        stripes.flat_map(|stripe| stripe.index.into_entries()).collect()
    }

    /// Merges the inserts of `buffer` that were looked up before, and looks up its new ones for `prefetches`. So two
    /// calls empty the buffer.
    ///
    /// If another thread holds the stripe and `wait` is false, it does nothing, and the buffer keeps its contents.
    #[inline(always)]
    pub(super) fn flush(
        &self,
        stripe: usize,
        buffer: &mut InsertBuffer,
        prefetches: &mut Prefetches,
        wait: bool,
    ) -> Result<(), PushError> {
        let mut stripe = match self.stripes[stripe].try_lock() {
            Ok(stripe) => stripe,
            Err(_) if wait => self.stripes[stripe].lock().unwrap_or_else(PoisonError::into_inner),
            Err(_) => return Ok(()),
        };
        let InsertBuffer { new, looked_up } = buffer;
        // The index slots of the new inserts arrive while the others are merged.
        new.pending.iter().for_each(|insert| stripe.index.prefetch(insert.hash));
        for insert in &looked_up.pending {
            self.merge(&mut stripe, insert, &looked_up.words[insert.words.clone()])?;
        }
        looked_up.pending.clear();
        for insert in &new.pending {
            if let Some((_, entry)) = stripe.index.find(insert.hash, |_| true) {
                prefetches.0.push_back(&raw const **entry);
            }
        }
        std::mem::swap(new, looked_up);
        Ok(())
    }

    /// Adds one child's weights to its table entry, which is created or widened if need be. `words` has the child's key
    /// and then its limbs.
    #[inline(always)]
    fn merge(
        &self,
        stripe: &mut Stripe<'a>,
        insert: &PendingInsert,
        words: &[u64],
    ) -> Result<(), PushError> {
        let layout = self.layout;
        let Stripe { index, chunks } = stripe;
        let (key, limbs) = words.split_at(layout.key_length);

        let same = |entry: &[u64]| insert.keyed & layout.has_key(entry, key);
        let entry = if let Some((_, entry)) = index.find(insert.hash, same) {
            entry
        } else {
            let child = insert.parent.child(&insert.point)?;
            let flat = child.moved(layout.cube, insert.symmetry);
            let entry = self.allocate(chunks, insert.width)?;
            // A flat without a key keeps zeros in its place. A real key holds a projector, which is never zero, so
            // nothing will match this table entry.
            layout.create(entry, if insert.keyed { key } else { &[] }, &flat, insert.width);
            index.insert(insert.hash, entry)
        };
        if layout.width(entry) < insert.width {
            self.widen(chunks, entry)?;
        }
        if layout.add(entry, bytemuck::cast_slice(limbs), insert.times) {
            self.widen(chunks, entry)?;
        }
        Ok(())
    }

    /// Replaces a narrow table entry by a wide copy, and keeps its memory for reuse.
    fn widen(
        &self,
        chunks: &mut ChunkAllocator<'a>,
        entry: &mut &'a mut [u64],
    ) -> Result<(), PushError> {
        let narrow = std::mem::replace(entry, self.allocate(chunks, Width::Wide)?);
        self.layout.widen(narrow, entry);
        chunks.outgrown.push(narrow);
        Ok(())
    }

    /// Returns zeroed words for one table entry.
    fn allocate(
        &self,
        chunks: &mut ChunkAllocator<'a>,
        width: Width,
    ) -> Result<&'a mut [u64], PushError> {
        let reused = if width == Width::Narrow { chunks.outgrown.pop() } else { None };
        let entry = reused.map_or_else(|| self.split_off(chunks, width), Ok)?;
        entry.fill(0);
        Ok(entry)
    }

    /// Takes the words of one table entry from the current chunk, or from a new chunk if too few are left.
    fn split_off(
        &self,
        chunks: &mut ChunkAllocator<'a>,
        width: Width,
    ) -> Result<&'a mut [u64], PushError> {
        let length = self.layout.words(width);
        if chunks.chunk.len() < length {
            let entries = CHUNK_WORDS.div_ceil(length);
            let chunk = self.allocator.take(entries * length, (entries * INDEX_BYTES) as u64);
            chunks.chunk = chunk.ok_or(PushError::Full)?;
        }
        chunks.chunk.split_off_mut(..length).ok_or(PushError::Full)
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
        let mut buffer = InsertBuffer::default();
        // All inserts have the same hash, but only the first two are the same flat.
        for (last_word, keyed) in
            [(1, true), (1, true), (2, true), (1, false), (3, false), (3, false), (3, true)]
        {
            let words =
                buffer.new.reserve(layout.key_length + layout.weight_vector_len.div_ceil(2));
            buffer.new.words[words.start + layout.key_length - 1] = last_word;
            buffer.new.pending.push(PendingInsert {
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
            for _ in 0..2 {
                assert!(table.flush(0, &mut buffer, &mut Prefetches::default(), true).is_ok());
            }
            assert_eq!(table.into_entries().len(), 6);
        });
    }
}
