//! Plans: estimates of the time, memory and disk that a task needs, from the levels that its enumerator describes.

use super::task::Task;
use crate::Result;
use crate::enumerate::Level;
use crate::memory::address_space_left;
use crate::simd::Isa;

/// What the program needs before any unit does.
const BASE_MEMORY: u64 = 16_000_000;

/// [`BASE_MEMORY`] covers a pool of so many threads.
const BASE_THREADS: usize = 8;

/// What a thread holds even if it never works: the used part of its stack, and its share of the allocator.
const IDLE_THREAD_BYTES: u64 = 128_000;

/// What the program and the current rayon pool need before any unit does.
fn base_memory() -> u64 {
    let more_threads = rayon::current_num_threads().saturating_sub(BASE_THREADS);
    BASE_MEMORY + more_threads as u64 * IDLE_THREAD_BYTES
}

/// What a memory limit on the process leaves for a unit and its parents.
pub(super) fn available_under(limit: u64) -> u64 {
    limit.saturating_sub(base_memory())
}

/// The estimated time, memory and disk of a run. None of its values is a guarantee.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The levels, lowest first.
    pub levels: Vec<Level>,
    /// How often each level reads the whole level below.
    readings: Vec<usize>,
}

impl Task {
    /// The cost by a built-in model, at once.
    pub fn plan(&self) -> Plan {
        self.plan_within(u64::MAX)
    }

    fn plan_within(&self, available: u64) -> Plan {
        let levels = self.enumerator().levels();
        let mut readings: Vec<_> = levels.iter().map(|level| level.units).collect();
        if let Some(top) = readings.last_mut() {
            if self.enumerator().top_units_divide_parents() {
                *top = 1;
            } else if self.enumerator().pairs_top_units(available) {
                *top = top.div_ceil(2);
            }
        }
        Plan { levels, readings }
    }

    /// The cost of a new run under a memory limit, by the built-in model.
    #[doc(hidden)]
    pub fn modelled_plan(&self, memory: Option<u64>) -> Result<Plan> {
        let available = planned_memory(memory);
        let task = self.clone().fitted_to(available)?;
        task.on_affordable_threads(available, || {
            Ok(task.plan_within(available).in_passes(available))
        })
    }

    /// The cost of a run under a memory limit, as [`Enumerator::measure`](crate::enumerate::Enumerator::measure) finds
    /// it on this machine. The flats method times a sample of flats of the real size, which takes a few seconds. The
    /// other built-in methods have only their models.
    ///
    /// The memory is always that of the model, because a run uses the model to choose its units and to announce its
    /// needs.
    pub fn measured_plan(&self, isa: Isa, memory: Option<u64>) -> Result<Plan> {
        let available = planned_memory(memory);
        let task = self.clone().fitted_to(available)?;
        let measure =
            || Ok(task.measured(isa, available)?.plan_within(available).in_passes(available));
        let mut plan = self.on_affordable_threads(available, measure)?;
        for (level, modelled) in plan.levels.iter_mut().zip(self.modelled_plan(memory)?.levels) {
            level.memory = modelled.memory;
            level.least_memory = modelled.least_memory;
        }
        Ok(plan)
    }
}

/// The memory that a plan may assume for a unit. A plan may be meant for another machine, so the free memory of this
/// one does not limit it.
fn planned_memory(memory: Option<u64>) -> u64 {
    available_under(memory.unwrap_or(u64::MAX).min(address_space_left()))
}

impl Plan {
    /// Adds the cost of further passes for units that do not fit in `available` bytes. Each costs about a sixth of the
    /// unit.
    fn in_passes(mut self, available: u64) -> Self {
        for level in &mut self.levels {
            let available = available.max(level.least_memory);
            let further_passes = (level.memory as f64 / available as f64 - 1.0).max(0.0);
            level.core_seconds *= 1.0 + further_passes / 6.0;
            level.memory = level.memory.min(available);
        }
        self
    }

    /// The time on one core.
    pub fn core_seconds(&self) -> f64 {
        self.levels.iter().map(|level| level.core_seconds).sum()
    }

    /// The time on the current rayon pool.
    pub fn seconds(&self) -> f64 {
        self.core_seconds() / rayon::current_num_threads() as f64
    }

    /// The time on `threads` threads of this machine, or on its cores if they are fewer.
    pub fn seconds_on(&self, threads: usize) -> f64 {
        self.core_seconds() / cores_for(threads)
    }

    /// The peak memory of a run in a folder. A plan that was made for a memory limit keeps within it, if any run can.
    pub fn memory_bytes(&self) -> u64 {
        base_memory() + self.levels.iter().map(|level| level.memory).max().unwrap_or(0)
    }

    /// The least memory limit under which a run in a folder works.
    pub fn least_memory_bytes(&self) -> u64 {
        base_memory() + self.levels.iter().map(|level| level.least_memory).max().unwrap_or(0)
    }

    /// The size of the stored levels.
    pub fn disk_bytes(&self) -> u64 {
        self.levels.iter().map(|level| level.stored_bytes).sum()
    }

    /// The bytes read from the folder. Each unit, or pair of units, reads the whole level below once. Top units that
    /// [divide it between them](crate::enumerate::Enumerator::top_units_divide_parents) read it once in all.
    pub fn read_bytes(&self) -> u64 {
        let steps = self.levels.array_windows().zip(self.readings.iter().skip(1));
        steps.map(|([below, _], &readings)| below.stored_bytes * readings as u64).sum()
    }

    /// Whether the levels can stay in `memory` beside the work on them, with a margin for the estimate.
    pub fn fits_in(&self, memory: u64) -> bool {
        self.memory_bytes() + 2 * self.disk_bytes() <= memory
    }
}

/// The cores of this machine that `threads` threads can keep busy.
pub(super) fn cores_for(threads: usize) -> f64 {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    threads.clamp(1, cores) as f64
}
