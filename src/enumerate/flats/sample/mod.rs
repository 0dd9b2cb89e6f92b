//! The cost of a level, from a sample of its flats that goes through the real kernels.

pub(super) mod draw;
mod trial;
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
use trial::Trial;

/// Below this size, a count takes less time than its sample would.
pub(super) const SMALLEST: usize = 9;
/// The top levels that are sampled. The others cost under a hundredth of the whole.
pub(super) const LEVELS: usize = 3;

/// The flats that are drawn to size a level, and those of them that go through the kernels.
const DRAWN: u64 = 20_000;
const TRIED: usize = 1_000;
/// The tables of a sample take no more than this. It is well above the caches, as the tables of a run are.
const MOST_BYTES: u64 = 1 << 28;

/// Replaces the modelled costs of consecutive levels. What does not fit in `memory` stays as it was modelled.
pub(super) fn measure(levels: &mut [Cost], isa: Isa, memory: u64) -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one_thread = one_thread.map_err(|error| Error::Unavailable(error.to_string()))?;
    let trial = Trial::new(Arena::default(), MOST_BYTES.min(memory / 2), isa);
    let mut parents = MemoryLevel::default();
    for cost in levels {
        let flats = fair_sample(cost)?;
        parents = one_thread.install(|| {
            let stored = trial.time_drain(cost, &flats)?;
            if parents.count() > 0 {
                trial.time_pushes(cost, &parents)?;
            }
            Ok::<_, Error>(stored)
        })?;
    }
    Ok(())
}

/// Sizes a level, and returns flats among which each of its classes is equally likely.
fn fair_sample(cost: &mut Cost) -> Result<Vec<Flat>> {
    let draw =
        |seed| draw::draw(cost.goal.cube, cost.codimension, &mut ChaCha8Rng::seed_from_u64(seed));
    let draws = parallel::try_map(0..DRAWN, draw)?;
    cost.flats = draws.iter().map(|draw| draw.classes).sum::<f64>() / DRAWN as f64;

    let fair = WeightedIndex::new(draws.iter().map(|draw| draw.classes));
    let fair = fair.map_err(|error| Error::Check(error.to_string()))?;
    let chosen = fair.sample_iter(ChaCha8Rng::seed_from_u64(0)).take(TRIED);
    Ok(chosen.map(|index| draws[index].flat.clone()).collect())
}
