//! How fast a worker is expected to continue, and how much time is left at that rate.
//!
//! A rate is work per second, with work in planned core-seconds. It is the mean over a recent window of time, with two
//! corrections: for the slow start of a worker's first unit, and for a worker that has regained CPU that it lacked.

use super::heartbeat::now;
use rustix::time::{ClockId, clock_gettime};
use std::collections::VecDeque;

/// The shortest window over which a rate is taken.
pub(super) const SHORTEST_WINDOW_SECONDS: f64 = 45.0;
/// The number of samples that are taken over the length of one window.
const SAMPLES_PER_WINDOW: usize = 200;

/// A worker that has had more cores for this long is expected to keep them.
const RECENT_SECONDS: f64 = 20.0;
/// The factor by which the busy cores must grow to count as regained. A smaller gain comes in every unit, when the
/// waits for the disk end.
const MIN_GAIN: f64 = 1.5;

/// A worker is slow at first, while the system hands it the memory for its table. Its rate means little for this long.
const WARM_UP_SECONDS: f64 = 90.0;

/// The seconds that `work_left` will take at `rate`, or `None` while there is no rate.
///
/// Every display of the time left comes from here. Work may be measured in any unit, such as planned core-seconds or a
/// fraction of the whole, and `rate` is in that unit per second.
pub fn seconds_left(work_left: f64, rate: f64) -> Option<f64> {
    (rate > 0.0).then(|| work_left.max(0.0) / rate)
}

/// The rate of a worker that has spent `seconds` on its first unit, which is planned as `work` on `cores`.
///
/// During the warm-up this is a weighted mean of the `measured` rate and the planned one, which is `cores`. The weight
/// of the plan falls to zero by the end of the warm-up, or by the planned end of a shorter unit.
pub(super) fn rate_in_first_unit(measured: f64, seconds: f64, work: f64, cores: f64) -> f64 {
    let warm_up = (work / cores).min(WARM_UP_SECONDS);
    if seconds >= warm_up {
        return measured;
    }
    (measured * seconds + cores * (warm_up - seconds)) / warm_up
}

/// A worker's running totals at one moment.
#[derive(Clone, Copy)]
pub(super) struct Totals {
    /// In seconds since 1970.
    pub time: f64,
    /// The planned core-seconds that it has done.
    pub work: f64,
    pub cpu_seconds: f64,
}

impl Totals {
    pub fn now(work: f64) -> Self {
        let cpu = clock_gettime(ClockId::ProcessCPUTime);
        Self { time: now(), work, cpu_seconds: cpu.tv_sec as f64 + 1e-9 * cpu.tv_nsec as f64 }
    }

    fn seconds_since(&self, earlier: &Self) -> f64 {
        (self.time - earlier.time).max(0.1)
    }

    fn cores_since(&self, earlier: &Self) -> f64 {
        (self.cpu_seconds - earlier.cpu_seconds) / self.seconds_since(earlier)
    }
}

/// The totals at some recent moments, oldest first.
#[derive(Default)]
pub(super) struct RateMeter(VecDeque<Totals>);

impl RateMeter {
    /// Records `latest`, and returns the work per second over the last `window` seconds. Between units there is no
    /// window, and only the number of samples is bounded.
    ///
    /// A window can be hours long. So a worker that lacked CPU during it, and has cores again, gets the rate that the
    /// window would have had with those cores.
    pub fn rate(&mut self, latest: Totals, window: Option<f64>) -> f64 {
        let samples = &mut self.0;
        let age = |sample: &Totals| latest.time - sample.time;
        let spacing = window.unwrap_or(SHORTEST_WINDOW_SECONDS) / SAMPLES_PER_WINDOW as f64;
        // A sample from the future means that the clock was set back.
        samples.retain(|sample| age(sample) >= 0.0);
        if samples.back().is_none_or(|sample| age(sample) >= spacing) {
            samples.push_back(latest);
        }
        while samples.len() > 2 * SAMPLES_PER_WINDOW
            || samples.len() > 2 && window.is_some_and(|window| age(&samples[1]) > window)
        {
            samples.pop_front();
        }

        let first = &samples[0];
        let mean_rate = (latest.work - first.work).max(0.0) / latest.seconds_since(first);
        let mean_cores = latest.cores_since(first);
        let recent = samples.iter().rfind(|sample| age(sample) >= RECENT_SECONDS).unwrap_or(first);
        let gain = if mean_cores > 0.0 { latest.cores_since(recent) / mean_cores } else { 1.0 };
        if gain >= MIN_GAIN { mean_rate * gain } else { mean_rate }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rate after periods of (seconds, cores) in one unit, where a core does 3 units of work per second.
    fn rate_after(periods: &[(usize, f64)]) -> f64 {
        let mut meter = RateMeter::default();
        let mut totals = Totals { time: 0.0, work: 0.0, cpu_seconds: 0.0 };
        let mut rate = meter.rate(totals, None);
        for &(seconds, cores) in periods {
            for _ in 0..seconds {
                totals.time += 1.0;
                totals.cpu_seconds += cores;
                totals.work += 3.0 * cores;
                rate = meter.rate(totals, Some(totals.time.max(SHORTEST_WINDOW_SECONDS)));
            }
        }
        rate
    }

    #[test]
    fn the_time_left_needs_a_rate_and_is_never_negative() {
        assert_eq!(seconds_left(30.0, 2.0), Some(15.0));
        assert_eq!(seconds_left(-0.5, 2.0), Some(0.0));
        assert_eq!(seconds_left(30.0, 0.0), None);
        assert_eq!(seconds_left(30.0, f64::NAN), None);
    }

    #[test]
    fn the_rate_recovers_within_a_minute_and_falls_slowly() {
        assert_eq!(rate_after(&[(600, 2.0)]), 6.0);
        assert!((rate_after(&[(3600, 0.01), (60, 2.0)]) - 6.0).abs() < 0.01);
        assert!(rate_after(&[(3600, 2.0), (60, 0.01)]) > 5.5);
    }

    #[test]
    fn a_slow_start_is_eased_by_the_plan_only_during_the_warm_up() {
        let in_a_long_unit = |seconds| rate_in_first_unit(0.5, seconds, 3600.0, 2.0);
        assert_eq!([0.0, 30.0, 90.0, 600.0].map(in_a_long_unit), [2.0, 1.5, 0.5, 0.5]);
        assert_eq!(rate_in_first_unit(0.5, 1.0, 2.0, 2.0), 0.5);
        assert_eq!(rate_in_first_unit(0.5, 0.0, 0.0, 2.0), 0.5);
    }

    #[test]
    fn the_end_of_a_pass_that_waits_for_the_disk_leaves_the_mean_rate() {
        let two_units = [(100, 1.5), (100, 2.0), (100, 1.5), (100, 2.0)];
        assert_eq!(rate_after(&two_units), 3.0 * 1.75);
    }
}
