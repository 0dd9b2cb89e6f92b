//! How far one worker has come, and how fast it goes.

use super::claimed_units::ClaimedUnits;
use super::plan::cores_for;
use super::rate::{RateMeter, SHORTEST_WINDOW_SECONDS, Totals, rate_in_first_unit, seconds_left};
use crate::enumerate::{Level, Unit};
use crate::{Monitor, Result};
use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The pace changes within a unit, and one unit may hold five times the work of the next. So the rate is taken over
/// this many whole units, or over the shortest window.
const UNITS_A_WINDOW: u32 = 10;

/// A snapshot of a [`Run`](super::Run). Work is measured in the planned seconds of one core.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The finished share of this worker's work, from 0 to 1.
    pub fraction: f64,
    /// The unit in hand, and its own finished share.
    pub unit: Option<(Unit, f64)>,
    /// The number of a second unit of that level, if the two are done as a pair. The share is then that of both.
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
    whole_work: f64,
    /// The cores that the worker's threads can keep busy.
    cores: f64,
    /// The work of the units that this worker has finished.
    own_work: f64,
    /// Those units. One that was made again after damage is here once.
    own_units: BTreeSet<Unit>,
    in_hand: Option<InHand>,
    doing: Option<String>,
    meter: RateMeter,
}

struct LevelWork {
    work_a_unit: f64,
    /// The units that this worker still waits for.
    missing: usize,
    /// The units that it has made itself, and the time that they took.
    made: u32,
    time: Duration,
}

struct InHand {
    hand: ClaimedUnits,
    monitor: Monitor,
    since: Instant,
}

impl State {
    fn work_of(&self, hand: ClaimedUnits) -> f64 {
        self.levels[hand.unit.level].work_a_unit * hand.units().len() as f64
    }

    fn work_missing(&self) -> f64 {
        self.levels.iter().map(|level| level.work_a_unit * level.missing as f64).sum()
    }

    /// Before a level's first unit is finished, the window is all the time spent on that unit.
    fn window_seconds(&self) -> Option<f64> {
        let in_hand = self.in_hand.as_ref()?;
        let level = &self.levels[in_hand.hand.unit.level];
        let window = match level.made {
            0 => in_hand.since.elapsed(),
            made => level.time / made * made.min(UNITS_A_WINDOW),
        };
        Some(window.as_secs_f64().max(SHORTEST_WINDOW_SECONDS))
    }
}

impl Tracker {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The worker will do all of these levels, but only `last_units` of the last.
    pub fn start(&self, levels: &[Level], last_units: usize) {
        let work = |level: &Level| LevelWork {
            work_a_unit: level.core_seconds / level.units as f64,
            missing: level.units,
            made: 0,
            time: Duration::ZERO,
        };
        let mut state = State { levels: levels.iter().map(work).collect(), ..State::default() };
        if let Some(last) = state.levels.last_mut() {
            last.missing = last_units;
        }
        state.whole_work = state.work_missing();
        state.cores = cores_for(rayon::current_num_threads());
        state.meter.rate(Totals::now(0.0), None);
        *self.state() = state;
    }

    /// `missing` units of `level` are left.
    pub fn expect(&self, level: usize, missing: usize) {
        self.state().levels[level].missing = missing;
    }

    /// No level below this one has anything left.
    pub fn reached(&self, level: usize) {
        self.state().levels[..level].iter_mut().for_each(|below| below.missing = 0);
    }

    /// Says what the worker does until its next unit.
    pub fn doing(&self, what: String) {
        self.state().doing = Some(what);
    }

    /// Starts the rate afresh, after a time in which the process was suspended.
    pub fn forget_rate(&self) {
        self.state().meter = RateMeter::default();
    }

    /// Runs a unit, or a pair, with a monitor of its own.
    pub fn during<T>(
        &self,
        hand: ClaimedUnits,
        monitor: &Monitor,
        work: impl FnOnce(&Monitor) -> Result<T>,
    ) -> Result<T> {
        let monitor = monitor.part();
        let since = Instant::now();
        self.state().in_hand = Some(InHand { hand, monitor: monitor.clone(), since });
        self.state().doing = None;
        let result = work(&monitor);

        let state = &mut *self.state();
        state.in_hand = None;
        let share = if result.is_ok() { 1.0 } else { monitor.fraction() };
        state.own_work += state.work_of(hand) * share;
        if result.is_ok() {
            state.own_units.extend(hand.units());
            let units = hand.units().len();
            let level = &mut state.levels[hand.unit.level];
            level.missing = level.missing.saturating_sub(units);
            level.made += units as u32;
            level.time += since.elapsed();
        }
        result
    }

    /// The number of different units that this worker has made itself.
    pub fn units_made(&self) -> usize {
        self.state().own_units.len()
    }

    pub fn snapshot(&self) -> Progress {
        let mut state = self.state();
        let in_hand = state.in_hand.as_ref();
        let hand = in_hand.map(|in_hand| (in_hand.hand, in_hand.monitor.fraction()));
        let unit_seconds = in_hand.map_or(0.0, |in_hand| in_hand.since.elapsed().as_secs_f64());
        let work_in_hand = hand.map_or(0.0, |(hand, share)| state.work_of(hand) * share);
        let work_left = (state.work_missing() - work_in_hand).max(0.0);
        let work_done = state.own_work + work_in_hand;
        let window = state.window_seconds();
        let mut rate = state.meter.rate(Totals::now(work_done), window);
        if let Some((hand, _)) = hand
            && state.own_work == 0.0
        {
            rate = rate_in_first_unit(rate, unit_seconds, state.work_of(hand), state.cores);
        }
        let whole = state.whole_work;
        Progress {
            fraction: if whole > 0.0 { (1.0 - work_left / whole).max(0.0) } else { 0.0 },
            unit: hand.map(|(hand, share)| (hand.unit, share)),
            partner: hand.and_then(|(hand, _)| hand.partner),
            unit_seconds,
            doing: state.doing.clone(),
            work_done,
            rate,
            seconds_left: seconds_left(work_left, rate),
        }
    }
}
