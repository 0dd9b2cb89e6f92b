//! The children of one bucket, merged by their whole keys, in memory of a fixed size.

use super::normal_form::key_length;
use super::outbox::{Outbox, Parcel};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::weights::{LIMB_BITS, Weights, plane_length};
use crate::{Error, simd};
use hashbrown::HashTable;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The words that a shard takes from the arena at a time.
const CHUNK: usize = 1 << 14;

/// What an entry may cost outside the arena: its slot in an index that is growing, and its place in the final list.
pub(in super::super) const INDEX_BYTES: usize = 104;

/// Why pushing stopped early.
pub(in super::super) enum Halt {
    Full,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// An entry is its key, a word for its window of powers, its basis, and its planes.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    pub plane_length: usize,
    key: usize,
    wide: bool,
}

impl Layout {
    /// Without `wide`, the caller must know that no weight of the level reaches 2^64.
    pub fn new(cube: Cube, codimension: usize, wide: bool) -> Self {
        Self { cube, codimension, plane_length: plane_length(cube, codimension), key: key_length(cube), wide }
    }

    /// The words of an entry with this many powers; with none, where its planes start.
    #[inline(always)]
    pub fn words(self, terms: usize) -> usize {
        self.key + 1 + self.codimension * COLUMNS / 4 + terms * self.plane_length * (1 + usize::from(self.wide))
    }

    #[inline(always)]
    fn powers(self, entry: &[u64]) -> Range<usize> {
        let [start, end] = bytemuck::cast::<u64, [u32; 2]>(entry[self.key]);
        start as usize..end as usize
    }

    /// An entry outside any table, with the given weights, plane by plane.
    pub fn entry(self, flat: &Flat, powers: Range<usize>, weights: impl IntoIterator<Item = u128>) -> Vec<u64> {
        let mut entry = vec![0; self.key];
        entry.push(bytemuck::cast([powers.start as u32, powers.end as u32]));
        entry.extend(flat.kernel.iter().flat_map(|&row| bytemuck::cast::<_, [u64; 3]>(row)));
        let words = |weight: u128| [weight as u64, (weight >> 64) as u64].into_iter().take(1 + usize::from(self.wide));
        entry.extend(weights.into_iter().take(powers.len() * self.plane_length).flat_map(words));
        entry
    }

    #[inline(always)]
    pub fn read(self, entry: &[u64]) -> (Flat, Weights<'_>) {
        let kernel = bytemuck::cast_slice(&entry[self.key + 1..self.words(0)]).iter().copied().collect();
        (Flat { kernel }, Weights { powers: self.powers(entry), wide: self.wide, words: &entry[self.words(0)..] })
    }
}

pub(in super::super) struct Table<'a> {
    pub layout: Layout,
    /// Zeroed words that no shard has taken yet.
    arena: Mutex<&'a mut [u64]>,
    shards: Vec<Mutex<Shard<'a>>>,
}

#[derive(Default)]
#[repr(align(128))]
struct Shard<'a> {
    index: HashTable<(u64, &'a mut [u64])>,
    unkeyed: Vec<&'a mut [u64]>,
    chunk: &'a mut [u64],
    /// Entries whose window grew, by their number of powers.
    outgrown: Vec<Vec<&'a mut [u64]>>,
}

impl<'a> Table<'a> {
    /// `arena` must be zeroed.
    pub fn new(layout: Layout, arena: &'a mut [u64], shards: usize) -> Self {
        Self { layout, arena: Mutex::new(arena), shards: (0..shards).map(|_| Mutex::default()).collect() }
    }

    pub fn shards(&self) -> usize {
        self.shards.len()
    }

    pub fn into_entries(self) -> Vec<&'a [u64]> {
        let shards = self.shards.into_iter().map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner));
        let entries = shards.flat_map(|shard| shard.index.into_iter().map(|(_, entry)| entry).chain(shard.unkeyed));
        entries.map(|entry| &*entry).collect()
    }

    /// Empties `outbox` into its shard. Unless told to `wait`, leaves it for later if the shard is busy.
    #[inline(always)]
    pub(super) fn deliver(&self, shard: usize, outbox: &mut Outbox, wait: bool) -> Result<(), Halt> {
        let mut shard = match self.shards[shard].try_lock() {
            Ok(shard) => shard,
            Err(_) if wait => self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner),
            Err(_) => return Ok(()),
        };
        for parcel in &outbox.parcels {
            if let Some((_, entry)) = shard.index.find(parcel.hash, |&(hash, _)| hash == parcel.hash) {
                simd::prefetch(entry);
            }
        }
        for parcel in outbox.parcels.drain(..) {
            self.merge(&mut shard, &parcel, &outbox.words[parcel.words.clone()])?;
        }
        Ok(())
    }

    #[inline(always)]
    fn merge(&self, shard: &mut Shard<'a>, parcel: &Parcel, words: &[u64]) -> Result<(), Halt> {
        let layout = self.layout;
        let (key, limbs) = words.split_at(layout.key);
        let present = (0..COLUMNS).fold(0u16, |set, power| set | u16::from(parcel.rows[power] != 0) << power);
        let powers = parcel.powers.start + present.trailing_zeros() as usize..parcel.powers.end + present.ilog2() as usize;
        let same = |(hash, entry): &(u64, &mut [u64])| parcel.keyed && *hash == parcel.hash && entry[..key.len()] == *key;

        let old = match shard.index.find_entry(parcel.hash, same) {
            Ok(mut found) => {
                let window = layout.powers(found.get().1);
                if window.start <= powers.start && powers.end <= window.end {
                    add(layout, found.get_mut().1, parcel, present, limbs);
                    return Ok(());
                }
                Some(found.remove().0.1)
            }
            Err(_) => None,
        };
        let entry = match old {
            Some(old) => self.widened(shard, old, powers)?,
            None => self.created(shard, parcel, key, powers)?,
        };
        add(layout, entry, parcel, present, limbs);
        if parcel.keyed {
            shard.index.insert_unique(parcel.hash, (parcel.hash, entry), |&(hash, _)| hash);
        } else {
            shard.unkeyed.push(entry);
        }
        Ok(())
    }

    fn created(&self, shard: &mut Shard<'a>, parcel: &Parcel, key: &[u64], powers: Range<usize>) -> Result<&'a mut [u64], Halt> {
        let layout = self.layout;
        let flat = parcel.parent.cut(&parcel.point)?.moved(layout.cube, parcel.symmetry);
        let entry = self.allocate(shard, powers)?;
        entry[..layout.key].copy_from_slice(key);
        bytemuck::cast_slice_mut(&mut entry[layout.key + 1..layout.words(0)]).copy_from_slice(&flat.kernel);
        Ok(entry)
    }

    fn widened(&self, shard: &mut Shard<'a>, old: &'a mut [u64], more: Range<usize>) -> Result<&'a mut [u64], Halt> {
        let (layout, window) = (self.layout, self.layout.powers(old));
        let start = window.start.min(more.start);
        let entry = self.allocate(shard, start..window.end.max(more.end))?;
        let (basis, planes) = (layout.key + 1..layout.words(0), &old[layout.words(0)..]);
        entry[..layout.key].copy_from_slice(&old[..layout.key]);
        entry[basis.clone()].copy_from_slice(&old[basis]);
        entry[layout.words(window.start - start)..][..planes.len()].copy_from_slice(planes);
        shard.outgrown.resize_with(shard.outgrown.len().max(window.len() + 1), Vec::new);
        shard.outgrown[window.len()].push(old);
        Ok(entry)
    }

    /// An entry with this window, and zeros elsewhere.
    fn allocate(&self, shard: &mut Shard<'a>, powers: Range<usize>) -> Result<&'a mut [u64], Halt> {
        let length = self.layout.words(powers.len());
        let entry = if let Some(entry) = shard.outgrown.get_mut(powers.len()).and_then(Vec::pop) {
            entry.fill(0);
            entry
        } else {
            if shard.chunk.len() < length {
                let mut arena = self.arena.lock().unwrap_or_else(PoisonError::into_inner);
                shard.chunk = arena.split_off_mut(..CHUNK.next_multiple_of(length)).ok_or(Halt::Full)?;
            }
            shard.chunk.split_off_mut(..length).ok_or(Halt::Full)?
        };
        entry[self.layout.key] = bytemuck::cast([powers.start as u32, powers.end as u32]);
        Ok(entry)
    }
}

/// entry += μ · limbs. No weight exceeds its level's sum, which the layout's width holds, so nothing wraps.
#[inline(always)]
fn add(layout: Layout, entry: &mut [u64], parcel: &Parcel, present: u16, limbs: &[u64]) {
    let (low, high) = limbs.split_at(parcel.powers.len() * layout.plane_length);
    let window = layout.powers(entry);
    for power in crate::enumerate::flats::subsets::members(present) {
        let times = u64::from(parcel.rows[power]);
        let sums = &mut entry[layout.words(parcel.powers.start + power - window.start)..];
        if layout.wide {
            let sums = sums.as_chunks_mut::<2>().0;
            let add = |sum: &mut [u64; 2], term: u128| {
                let total = (u128::from(sum[1]) << 64 | u128::from(sum[0])).wrapping_add(term);
                *sum = [total as u64, (total >> 64) as u64];
            };
            sums.iter_mut().zip(low).for_each(|(sum, &limb)| add(sum, u128::from(limb) * u128::from(times)));
            sums.iter_mut().zip(high).for_each(|(sum, &limb)| add(sum, (u128::from(limb) * u128::from(times)) << LIMB_BITS));
        } else {
            for (limbs, times) in [(low, times), (high, times << LIMB_BITS)] {
                sums.iter_mut().zip(limbs).for_each(|(sum, limb)| *sum = sum.wrapping_add(limb.wrapping_mul(times)));
            }
        }
    }
}
