//! The progress of the worker in this process. `viewer/` gives that of a whole run, from its folder.
//!
//! Work is measured in planned core-seconds: each unit is worth an equal part of its level's planned time. The worker
//! tells a [`Tracker`] what is missing and what it is computing, and any thread can ask that for a [`Progress`].

use super::claimed_units::ClaimedUnits;
use super::plan::cores_for;
use super::rate::{RateMeter, SHORTEST_WINDOW_SECONDS, Totals, rate_in_first_unit, seconds_left};
use crate::enumerate::{Level, Unit};
use crate::{Monitor, Result};
use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The speed changes within a unit, and one unit may hold five times the work of the next. So the rate is averaged
/// over the time of up to this many units, but at least over [`SHORTEST_WINDOW_SECONDS`].
const UNITS_PER_WINDOW: u32 = 10;

/// A snapshot of a [`Run`](super::Run). Work is measured in the planned seconds of one core.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The finished fraction of this worker's work, from 0 to 1.
    pub fraction: f64,
    /// The unit that is being computed, and the fraction of it that is finished.
    pub unit: Option<(Unit, f64)>,
    /// The level of that unit. It is kept here because asking a task for its levels on a watching thread would start
    /// rayon's global pool, whose threads never end.
    pub(crate) level: Option<Level>,
    /// The number of a second unit of that level, if the two are done as a pair. The fraction is then that of both.
    pub partner: Option<usize>,
    /// The time spent on that unit.
    pub unit_seconds: f64,
    /// What the worker does while it computes no unit, such as `checking the flats of rank 5`.
    pub doing: Option<String>,
    /// The work that this worker has done itself.
    pub work_done: f64,
    /// The work that it is expected to do in each second, from the last few units and the cores that it has now.
    pub rate: f64,
    /// The time left at that rate, once there is one.
    pub seconds_left: Option<f64>,
}

/// Shared between a worker and whoever asks for its [`Progress`].
#[derive(Default)]
pub(super) struct Tracker(Mutex<State>);

#[derive(Default)]
struct State {
    levels: Vec<LevelWork>,
    total_work: f64,
    /// The cores that the worker's threads can keep busy.
    cores: f64,
    /// The work of the units that this worker has finished.
    own_work: f64,
    /// The units that it has finished. One that was computed again after damage is listed once.
    own_units: BTreeSet<Unit>,
    current: Option<CurrentWork>,
    doing: Option<String>,
    meter: RateMeter,
}

struct LevelWork {
    level: Level,
    work_per_unit: f64,
    /// The units that this worker still waits for.
    missing: usize,
    /// The units that it has computed itself, and the time that they took.
    computed: u32,
    time: Duration,
}

struct CurrentWork {
    claimed: ClaimedUnits,
    monitor: Monitor,
    since: Instant,
}

impl State {
    fn work_of(&self, claimed: ClaimedUnits) -> f64 {
        self.levels[claimed.unit.level].work_per_unit * claimed.units().len() as f64
    }

    fn work_missing(&self) -> f64 {
        self.levels.iter().map(|level| level.work_per_unit * level.missing as f64).sum()
    }

    /// The time over which the rate is averaged, or `None` between units. Until a unit of the current level is
    /// finished, it is all the time spent on the current unit.
    fn window_seconds(&self) -> Option<f64> {
        let current = self.current.as_ref()?;
        let level = &self.levels[current.claimed.unit.level];
        let window = match level.computed {
            0 => current.since.elapsed(),
            computed => level.time / computed * computed.min(UNITS_PER_WINDOW),
        };
        Some(window.as_secs_f64().max(SHORTEST_WINDOW_SECONDS))
    }
}

impl Tracker {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts tracking a worker that needs every unit of `levels`, except that it needs only `last_units` of the last.
    pub fn start(&self, levels: &[Level], last_units: usize) {
        let work = |level: &Level| LevelWork {
            level: level.clone(),
            work_per_unit: level.core_seconds / level.units as f64,
            missing: level.units,
            computed: 0,
            time: Duration::ZERO,
        };
        let mut state = State { levels: levels.iter().map(work).collect(), ..State::default() };
        if let Some(last) = state.levels.last_mut() {
            last.missing = last_units;
        }
        state.total_work = state.work_missing();
        state.cores = cores_for(rayon::current_num_threads());
        state.meter.rate(Totals::now(0.0), None);
        *self.state() = state;
    }

    /// Records that `missing` units of `level` are left.
    pub fn expect(&self, level: usize, missing: usize) {
        self.state().levels[level].missing = missing;
    }

    /// Records that nothing below `level` is needed any more.
    pub fn reached(&self, level: usize) {
        self.state().levels[..level].iter_mut().for_each(|below| below.missing = 0);
    }

    /// Says what the worker does until its next unit.
    pub fn doing(&self, what: String) {
        self.state().doing = Some(what);
    }

    /// Discards the measurements of the rate, which are misleading after the process was suspended.
    pub fn forget_rate(&self) {
        self.state().meter = RateMeter::default();
    }

    /// Runs `work`, which computes a unit or a pair, and follows its progress through a monitor of its own.
    pub fn during<T>(
        &self,
        claimed: ClaimedUnits,
        monitor: &Monitor,
        work: impl FnOnce(&Monitor) -> Result<T>,
    ) -> Result<T> {
        let monitor = monitor.part();
        let since = Instant::now();
        self.state().current = Some(CurrentWork { claimed, monitor: monitor.clone(), since });
        self.state().doing = None;
        let result = work(&monitor);

        let state = &mut *self.state();
        state.current = None;
        let fraction = if result.is_ok() { 1.0 } else { monitor.fraction() };
        state.own_work += state.work_of(claimed) * fraction;
        if result.is_ok() {
            state.own_units.extend(claimed.units());
            let units = claimed.units().len();
            let level = &mut state.levels[claimed.unit.level];
            level.missing = level.missing.saturating_sub(units);
            level.computed += units as u32;
            level.time += since.elapsed();
        }
        result
    }

    /// The number of different units that this worker has computed itself.
    pub fn units_computed(&self) -> usize {
        self.state().own_units.len()
    }

    pub fn snapshot(&self) -> Progress {
        let mut state = self.state();
        let current = state.current.as_ref();
        let claimed = current.map(|current| (current.claimed, current.monitor.fraction()));
        let unit_seconds = current.map_or(0.0, |current| current.since.elapsed().as_secs_f64());
        let current_work =
            claimed.map_or(0.0, |(claimed, fraction)| state.work_of(claimed) * fraction);
        let work_left = (state.work_missing() - current_work).max(0.0);
        let work_done = state.own_work + current_work;
        let window = state.window_seconds();
        let mut rate = state.meter.rate(Totals::now(work_done), window);
        if let Some((claimed, _)) = claimed
            && state.own_work == 0.0
        {
            rate = rate_in_first_unit(rate, unit_seconds, state.work_of(claimed), state.cores);
        }
        let whole = state.total_work;
        Progress {
            fraction: if whole > 0.0 { (1.0 - work_left / whole).max(0.0) } else { 0.0 },
            unit: claimed.map(|(claimed, fraction)| (claimed.unit, fraction)),
            level: claimed.map(|(claimed, _)| state.levels[claimed.unit.level].level.clone()),
            partner: claimed.and_then(|(claimed, _)| claimed.partner),
            unit_seconds,
            doing: state.doing.clone(),
            work_done,
            rate,
            seconds_left: seconds_left(work_left, rate),
        }
    }
}
