//! The cost of a level, from a sample of its flats that goes through the real kernels.

pub(super) mod draw;

use super::arena::Arena;
use super::bucket::{Bucket, Part};
use super::cost::Cost;
use super::flat::Flat;
use super::push::{Halt, Layout, Push, Pusher, Shape, Table};
use super::unit;
use crate::enumerate::in_memory::{MemoryLevel, MemorySink};
use crate::enumerate::{Blocks, Work};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use rand::SeedableRng;
use rand::distr::{Distribution, weighted::WeightedIndex};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rustix::time::{ClockId, clock_gettime};

/// Below this size, a count takes less time than its sample would.
pub(super) const SMALLEST: usize = 9;
/// The top levels that are sampled. The others cost under a hundredth of the whole.
pub(super) const LEVELS: usize = 3;

/// The flats that are drawn to size a level, and those of them that are timed.
const DRAWN: u64 = 20_000;
const TIMED: usize = 1_000;
/// The fewest different flats that are timed, where each stands for its relatives.
const FAMILIES: usize = 300;
/// The pushes of this many buckets are timed, from this many parents.
const BUCKETS: usize = 12;
const PARENTS: usize = 200;

/// Replaces the modelled costs of consecutive levels, each given with its buckets.
pub(super) fn measure(levels: &mut [(usize, Cost)], isa: Isa) -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(|e| Error::Unavailable(e.to_string()))?;
    let mut parents = MemoryLevel::default();
    for (buckets, cost) in levels {
        let entries = entries(cost)?;
        let entries: Vec<_> = entries.iter().map(Vec::as_slice).collect();
        let relatives = cost.relatives_in_one_of(*buckets);
        let timed = entries.iter().flat_map(|&entry| std::iter::repeat_n(entry, relatives));
        let timed: Vec<_> = timed.take(TIMED.max(FAMILIES * relatives)).collect();
        let (layout, sink, kept) = (
            Layout::new(cost.cube, cost.codimension),
            MemorySink::default(),
            MemorySink::default(),
        );
        one_thread.install(|| {
            let (monitor, start) = (&Monitor::new(), thread_seconds());
            unit::drain(
                layout,
                &timed,
                &Work { parents: &parents, sink: &sink, memory: 0, isa, monitor },
                0,
            )?;
            cost.drain = (thread_seconds() - start) / timed.len() as f64;
            unit::drain(
                layout,
                &entries[..PARENTS],
                &Work { parents: &parents, sink: &kept, memory: 0, isa, monitor },
                0,
            )
        })?;
        if parents.count() > 0 {
            time_pushes(cost, *buckets, &parents, isa).map_err(Halt::into_error)?;
        }
        parents = MemoryLevel::default();
        parents.push(0, kept);
    }
    Ok(())
}

/// The time that this thread has run, which other programs do not inflate.
fn thread_seconds() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// Sizes a level, and returns entries for a fair sample of its classes, with weights of the usual size.
fn entries(cost: &mut Cost) -> Result<Vec<Vec<u64>>> {
    let Cost { cube, codimension, .. } = *cost;
    let draws = (0..DRAWN)
        .into_par_iter()
        .map(|seed| draw::draw(cube, codimension, &mut ChaCha8Rng::seed_from_u64(seed)));
    let draws = draws.collect::<Result<Vec<_>>>()?;
    cost.flats = draws.iter().map(|draw| draw.classes).sum::<f64>() / DRAWN as f64;

    let fair = WeightedIndex::new(draws.iter().map(|draw| draw.classes));
    let fair = fair.map_err(|error| Error::Check(error.to_string()))?;
    let chosen =
        fair.sample_iter(ChaCha8Rng::seed_from_u64(0)).take(TIMED).map(|index| &draws[index].flat);
    let flats: Vec<(&Flat, usize)> =
        chosen.map(|flat| Ok((flat, draw::terms(cube, flat)?))).collect::<Result<_>>()?;
    cost.terms = flats.iter().map(|(_, terms)| terms).sum::<usize>() as f64 / TIMED as f64;

    let (layout, bits) = (Layout::new(cube, codimension), cost.weight_bits() as u32);
    let entry = |(flat, terms): (&Flat, usize)| {
        layout.entry(
            flat,
            Shape { start: 0, end: terms as u8, wide: bits >= 63 },
            std::iter::repeat(1 << bits),
        )
    };
    Ok(flats.into_iter().map(entry).collect())
}

/// Pushes the parents twice: the first time makes each child's entry, and the second only adds to it, as most pushes do.
fn time_pushes(
    cost: &mut Cost,
    buckets: usize,
    parents: &MemoryLevel,
    isa: Isa,
) -> Result<(), Halt> {
    let (layout, timed) = (Layout::new(cost.cube, cost.codimension), buckets.min(BUCKETS));
    let largest = cost.cube.largest_gram_determinant(cost.codimension);
    let sample: Vec<_> = (0..timed)
        .map(|index| Bucket::new((2 * index + 1) * buckets / (2 * timed), buckets, largest))
        .collect();
    let mut arena = Arena::default().take(1 << 32)?;
    let table = Table::new(layout, bytemuck::cast_slice_mut(&mut arena), 4);
    let mut seconds = [0.0; 2];
    for seconds in &mut seconds {
        for bucket in &sample {
            let mut pusher = Pusher::new(&table, bucket, Part::WHOLE);
            let start = thread_seconds();
            for block in 0..parents.count() {
                isa.run(Push(&mut pusher, &parents.read(block)?))?;
            }
            pusher.flush()?;
            *seconds += thread_seconds() - start;
        }
    }
    (cost.scan, cost.push) = (0.0, seconds[1] / PARENTS as f64 * buckets as f64 / timed as f64);
    cost.drain += (seconds[0] - seconds[1]).max(0.0) / table.into_entries().len().max(1) as f64;
    Ok(())
}
