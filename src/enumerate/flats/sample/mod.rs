//! Measures the cost of a level for a plan, by running the real kernels on a random sample of its flats.
//!
//! `draw` picks the flats and estimates how many the level has, `weights` gives them synthetic weights, and `timing`
//! times the kernels on them. No count depends on any of this.

pub(super) mod draw;
mod timing;
mod weights;

use super::arena::Arena;
use super::cost::Cost;
use super::flat::Flat;
use crate::enumerate::Blocks;
use crate::enumerate::in_memory::MemoryLevel;
use crate::simd::Isa;
use crate::{Error, Result, parallel};
use rand::SeedableRng;
use rand::distr::{Distribution, weighted::WeightedIndex};
use rand_chacha::ChaCha8Rng;
use timing::KernelTimer;

/// Below this size, a count takes less time than its sample would.
pub(super) const SMALLEST: usize = 9;
/// The top levels that are sampled. The others cost under a hundredth of the whole.
pub(super) const LEVELS: usize = 3;

/// The number of flats that are drawn to estimate the size of a level.
const DRAWN: u64 = 20_000;
/// The number of those flats on which the kernels are timed.
const TIMED: usize = 1_000;
/// The tables of a sample take no more than this. It is well above the caches, as the tables of a run are.
const MAX_BYTES: u64 = 1 << 28;

/// Replaces the modelled costs of consecutive levels. What does not fit in `memory` stays as it was modelled.
pub(super) fn measure(levels: &mut [Cost], isa: Isa, memory: u64) -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one_thread = one_thread.map_err(|error| Error::Unavailable(error.to_string()))?;
    let timer = KernelTimer::new(Arena::default(), MAX_BYTES.min(memory / 2), isa);
    let mut parents = MemoryLevel::default();
    for cost in levels {
        let flats = fair_sample(cost)?;
        parents = one_thread.install(|| {
            let stored = timer.time_consumer(cost, &flats)?;
            if parents.count() > 0 {
                timer.time_pushes(cost, &parents)?;
            }
            Ok::<_, Error>(stored)
        })?;
    }
    Ok(())
}

/// Estimates the size of a level, and returns a sample in which each of its orbits of flats is equally likely.
fn fair_sample(cost: &mut Cost) -> Result<Vec<Flat>> {
    let draw =
        |seed| draw::draw(cost.goal.cube, cost.codimension, &mut ChaCha8Rng::seed_from_u64(seed));
    let draws = parallel::try_map(0..DRAWN, draw)?;
    cost.flats = draws.iter().map(|draw| draw.classes).sum::<f64>() / DRAWN as f64;

    let fair = WeightedIndex::new(draws.iter().map(|draw| draw.classes));
    let fair = fair.map_err(|error| Error::Check(error.to_string()))?;
    let chosen = fair.sample_iter(ChaCha8Rng::seed_from_u64(0)).take(TIMED);
    Ok(chosen.map(|index| draws[index].flat.clone()).collect())
}
