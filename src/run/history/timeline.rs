//! The samples of all workers, added up in time steps of equal length for the charts.

use super::worker_history::Span;
use std::ops::Range;

const MAX_MOMENTS: f64 = 10_000.0;

/// One step of a run's timeline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The end of the step, in seconds since 1970.
    pub time: f64,
    /// What the workers did, or `None` if none ran.
    pub activity: Option<Activity>,
    /// The size of the run's files.
    pub disk_bytes: u64,
}

/// What all the workers did together, as a mean over the part of a step in which any ran.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Activity {
    /// The fraction of the whole run that they did per second.
    pub rate: f64,
    /// The cores that they kept busy.
    pub cores: f64,
    /// Their resident memory.
    pub memory_bytes: u64,
}

/// The times at which some worker ran, as disjoint periods in order.
pub(in crate::run) struct Busy(Vec<Range<f64>>);

impl Busy {
    pub fn new(mut periods: Vec<Range<f64>>) -> Self {
        periods.retain(|period| period.start < period.end);
        periods.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut disjoint: Vec<Range<f64>> = Vec::new();
        for period in periods {
            match disjoint.last_mut() {
                Some(last) if period.start <= last.end => last.end = last.end.max(period.end),
                _ => disjoint.push(period),
            }
        }
        Self(disjoint)
    }

    /// From the first start to the last end.
    pub fn extent(&self) -> Option<Range<f64>> {
        Some(self.0.first()?.start..self.0.last()?.end)
    }

    pub fn seconds(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, period| sum + (period.end - period.start))
    }

    fn seconds_within(&self, step: &Range<f64>) -> f64 {
        self.0.iter().map(|period| overlap(period, step)).sum()
    }
}

fn overlap(a: &Range<f64>, b: &Range<f64>) -> f64 {
    (a.end.min(b.end) - a.start.max(b.start)).max(0.0)
}

/// The timeline of the samples in `spans`, which must be sorted by their ends.
pub(super) fn moments(spans: &[Span], step_seconds: f64, planned_core_seconds: f64) -> Vec<Moment> {
    let busy = Busy::new(spans.iter().map(|span| span.start..span.end).collect());
    let Some(extent) = busy.extent() else { return Vec::new() };
    let length = extent.end - extent.start;
    let step_seconds = step_seconds.max(length / MAX_MOMENTS).min(f64::MAX);
    let points = (length / step_seconds).ceil() as usize;
    let time = |point: usize| extent.start + step_seconds * point as f64;
    let moment = |point: usize| {
        let step = time(point)..time(point + 1);
        let seconds = busy.seconds_within(&step);
        let activity =
            (seconds > 0.0).then(|| activity(spans, &step, seconds, planned_core_seconds));
        let last_begun = spans.iter().rfind(|span| span.start < step.end);
        Moment {
            time: step.end,
            activity,
            disk_bytes: last_begun.map_or(0, |span| span.disk_bytes),
        }
    };
    (0..points).map(moment).collect()
}

/// The mean activity over the `seconds` of `step` in which some worker ran.
fn activity(spans: &[Span], step: &Range<f64>, seconds: f64, planned: f64) -> Activity {
    let mut sum = Activity::default();
    for span in spans {
        let shared = overlap(&(span.start..span.end), step);
        if shared > 0.0 {
            let weight = shared / seconds;
            sum.rate += weight * span.work / span.seconds() / planned;
            sum.cores += weight * span.cpu_seconds / span.seconds();
            let memory_bytes = (weight * span.memory_bytes as f64) as u64;
            sum.memory_bytes = sum.memory_bytes.saturating_add(memory_bytes);
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn workers_add_up_and_a_pause_is_a_gap() {
        let span = |start: f64, end: f64, disk_bytes| {
            let seconds = end - start;
            Span {
                start,
                end,
                work: seconds,
                cpu_seconds: 2.0 * seconds,
                memory_bytes: 8,
                disk_bytes,
            }
        };
        let spans = [span(0.0, 20.0, 1), span(10.0, 20.0, 2), span(35.0, 40.0, 3)];
        let timeline = moments(&spans, 10.0, 100.0);
        let one = Activity { rate: 0.01, cores: 2.0, memory_bytes: 8 };
        let two = Activity { rate: 0.02, cores: 4.0, memory_bytes: 16 };
        let activities: Vec<_> = timeline.iter().map(|moment| moment.activity).collect();
        assert_eq!(activities, [Some(one), Some(two), None, Some(one)]);
        let disk: Vec<_> = timeline.iter().map(|moment| moment.disk_bytes).collect();
        assert_eq!(disk, [1, 2, 2, 3]);
        assert_eq!(moments(&spans, 15.0, 100.0).len(), 3);
    }
}
