//! How far one worker has come, and how fast it goes.

use crate::Monitor;
use crate::enumerate::{Level, Unit};
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The rate is taken over this long, which spans the changes of pace within a unit.
const WINDOW: Duration = Duration::from_secs(45);

/// A snapshot of a [`Run`](super::Run). Work is measured in the planned seconds of one core.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The finished share of this worker's work, from 0 to 1.
    pub fraction: f64,
    /// The unit in hand, and its own finished share.
    pub unit: Option<(Unit, f64)>,
    /// The work done in each second, of late.
    pub rate: f64,
    /// The time left at that rate, once there is one.
    pub seconds_left: Option<f64>,
}

#[derive(Default)]
pub(super) struct Tracker(Mutex<State>);

#[derive(Default)]
struct State {
    /// For each level: the work of a unit, and the units that this worker still waits for.
    levels: Vec<(f64, usize)>,
    whole: f64,
    in_hand: Option<(Unit, Monitor)>,
    own_work: f64,
    history: VecDeque<(Instant, f64)>,
}

impl Tracker {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The worker will do all of these levels, but only `last_units` of the last.
    pub fn start(&self, levels: &[Level], last_units: usize) {
        let mut levels: Vec<_> = levels
            .iter()
            .map(|level| (level.core_seconds / level.units as f64, level.units))
            .collect();
        levels.iter_mut().last().into_iter().for_each(|last| last.1 = last_units);
        let whole = levels.iter().map(|&(work, units)| work * units as f64).sum();
        *self.state() =
            State { levels, whole, history: [(Instant::now(), 0.0)].into(), ..State::default() };
    }

    /// `missing` units of `level` are left, and nothing below it.
    pub fn reached(&self, level: usize, missing: usize) {
        let levels = &mut self.state().levels;
        levels[..level].iter_mut().for_each(|below| below.1 = 0);
        levels[level].1 = missing;
    }

    /// Runs one unit with a monitor of its own.
    pub fn during<T>(&self, unit: Unit, monitor: &Monitor, work: impl FnOnce(&Monitor) -> T) -> T {
        let monitor = monitor.part();
        self.state().in_hand = Some((unit, monitor.clone()));
        let result = work(&monitor);
        let mut state = self.state();
        state.in_hand = None;
        let (work, missing) = state.levels[unit.level];
        state.levels[unit.level].1 = missing.saturating_sub(1);
        state.own_work += work;
        result
    }

    pub fn snapshot(&self) -> Progress {
        let (mut state, now) = (self.state(), Instant::now());
        let unit = state.in_hand.as_ref().map(|(unit, monitor)| (*unit, monitor.fraction()));
        let in_hand = unit.map_or(0.0, |(unit, share)| state.levels[unit.level].0 * share);
        let left = (state.levels.iter().map(|&(work, units)| work * units as f64).sum::<f64>()
            - in_hand)
            .max(0.0);
        let done = state.own_work + in_hand;
        state.history.push_back((now, done));
        while state.history.len() > 2 && now - state.history[1].0 > WINDOW {
            state.history.pop_front();
        }
        let (then, before) = state.history[0];
        let rate = ((done - before) / (now - then).as_secs_f64().max(0.1)).max(0.0);
        let fraction = if state.whole > 0.0 { (1.0 - left / state.whole).max(0.0) } else { 0.0 };
        Progress { fraction, unit, rate, seconds_left: (rate > 0.0).then(|| left / rate) }
    }
}
