//! Derives a run's status and history from its files: its state, its progress, the time left and the estimated total.

use super::Viewer;
use crate::enumerate::Unit;
use crate::run::count::Matrices;
use crate::run::folder::{Manifest, UnitSummary, merged, unless_damaged};
use crate::run::heartbeat::{Cause, Heartbeat, State};
use crate::run::history::{Busy, History};
use crate::run::rate::seconds_left;
use crate::run::status::{LevelStatus, Status};
use crate::{BigUint, Result};
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

impl Viewer {
    /// The run as it is now. A file that cannot be read for a moment keeps its last good state.
    pub fn status(&mut self) -> Result<Status> {
        let manifest = self.folder.existing()?;
        // A worker stores its result before its last heartbeat, so in this order an ended run never reads as stopped.
        let earlier = self.last.as_ref().map(|(_, workers)| workers.as_slice());
        let mut workers = match self.folder.heartbeats(earlier.unwrap_or_default()) {
            Ok(workers) => workers,
            Err(error) => earlier.ok_or(error)?.to_vec(),
        };
        let shard = |worker: &Heartbeat| worker.shard.map(|shard| shard.index());
        workers.sort_by(|a, b| shard(a).cmp(&shard(b)).then(a.started.total_cmp(&b.started)));
        let stored_result = unless_damaged(self.folder.stored_result(&manifest))?;
        self.refresh_summaries(&manifest)?;
        self.refresh_histories();
        let top_units = manifest.levels[manifest.top()].units;
        let top_is_complete = self.summaries_of(manifest.top()).count() == top_units;
        let has_lost_units = stored_result.is_some() && !top_is_complete;
        let result = stored_result.filter(|_| top_is_complete);

        let levels = self.levels(&manifest, result.is_some());
        let state = state(&workers, &levels, result.is_some());
        let queued_jobs = match state {
            State::Stopped | State::Failed => self.queue.jobs(&self.folder),
            State::Running | State::Done => Vec::new(),
        };
        let running = || workers.iter().filter(|worker| worker.state == State::Running);
        let rate = running().fold(0.0, |rate, worker| rate + worker.rate);
        let work_left = work_left(&manifest, &levels, running());
        let threads = running().fold(0.0, |sum, worker| sum + worker.threads as f64).max(1.0);
        let expected_rate = if rate > 0.0 { rate } else { threads };
        let seconds_left =
            seconds_left(work_left, expected_rate).filter(|_| state == State::Running);
        let last_heartbeat = running().map(|worker| worker.updated).max_by(f64::total_cmp);
        let busy = self.busy(&workers);

        let finished = || self.summaries_of(manifest.top());
        let tally = merged(finished());
        let sums = if manifest.shown.invertible { &tally.invertible } else { &tally.sums };
        let partial = Matrices::of(&manifest.job, sums);
        let finished_share = finished().fold(0.0, |sum, summary| sum + expected_fraction(summary));
        let classes = manifest.job.method.backend().map(|_| levels[manifest.top()].items);
        let checkpoints = self.summaries.values().map(|cached| cached.value.finished);

        let status = Status {
            job: manifest.job.clone(),
            shown: manifest.shown,
            shards: manifest.shards,
            state,
            cause: (state == State::Stopped).then(|| cause(&workers, &queued_jobs, has_lost_units)),
            queued_jobs,
            levels,
            fraction: (1.0 - work_left / manifest.planned_core_seconds()).clamp(0.0, 1.0),
            rate: rate / manifest.planned_core_seconds(),
            seconds_left,
            finishes_at: last_heartbeat.zip(seconds_left).map(|(time, left)| time + left),
            started: busy.extent().map(|extent| extent.start),
            seconds_elapsed: busy.seconds(),
            estimate: extrapolated(&partial.total, finished_share),
            partial,
            classes,
            finished_share,
            last_checkpoint: checkpoints.max_by(f64::total_cmp),
            workers: workers.clone(),
            result,
        };
        self.last = Some((manifest, workers));
        Ok(status)
    }

    /// The run's history, as of the last [`Self::status`]. Before the first it is empty.
    #[doc(hidden)]
    pub fn history(&self) -> History {
        let Some((manifest, workers)) = &self.last else { return History::default() };
        let histories: Vec<_> = self.histories.values().map(|cached| &cached.value).collect();
        History::new(&histories, workers, self.estimates(manifest), manifest.planned_core_seconds())
    }

    fn levels(&self, manifest: &Manifest, has_result: bool) -> Vec<LevelStatus> {
        let mut levels = Vec::new();
        // What lies below a complete level is no longer needed, and may be gone.
        let mut is_needed = !has_result;
        for (level, stored) in manifest.levels.iter().enumerate().rev() {
            let is_missing = |&index: &usize| !self.summaries.contains_key(&Unit { level, index });
            let missing: Vec<_> =
                (0..stored.units).filter(|_| is_needed).filter(is_missing).collect();
            is_needed = !missing.is_empty();
            levels.push(LevelStatus {
                name: stored.name.clone(),
                units: stored.units,
                planned_share: stored.planned_core_seconds / manifest.planned_core_seconds(),
                missing,
                items: self
                    .summaries_of(level)
                    .map(|summary| summary.items)
                    .fold(0, u64::saturating_add),
                seconds: self.summaries_of(level).fold(0.0, |sum, summary| sum + summary.seconds),
            });
        }
        levels.reverse();
        levels
    }

    /// The periods in which some worker ran. They come from the history files and the heartbeats. For the time before
    /// those, they come from the units, which an older release or the source of an export may have computed.
    fn busy(&self, workers: &[Heartbeat]) -> Busy {
        let histories = || self.histories.values().map(|cached| &cached.value);
        let spans = histories().flat_map(|history| &history.spans);
        let mut periods: Vec<_> = spans.map(|span| span.start..span.end).collect();
        let open: BTreeMap<_, _> =
            histories().map(|history| (&history.worker, history.open_since)).collect();
        for worker in workers {
            periods.push(open.get(&worker.id).copied().unwrap_or(worker.started)..worker.updated);
        }
        let first = periods.iter().map(|period| period.start).fold(f64::INFINITY, f64::min);
        let summaries = self.summaries.values().map(|cached| &cached.value);
        let earlier = summaries.filter(|summary| summary.finished <= first);
        periods.extend(earlier.map(|unit| unit.finished - unit.seconds..unit.finished));
        Busy::new(periods)
    }

    /// After each finished top unit: the finished fraction of the top units, and the total extrapolated from them.
    fn estimates(&self, manifest: &Manifest) -> Vec<(f64, f64)> {
        let mut summaries: Vec<_> = self.summaries_of(manifest.top()).collect();
        summaries.sort_by(|a, b| a.finished.total_cmp(&b.finished));
        let units = manifest.levels[manifest.top()].units as f64;
        let mut total = BigUint::ZERO;
        let mut finished_share = 0.0;
        let mut estimates = Vec::new();
        for (done, summary) in (1..).zip(summaries) {
            let sums = if manifest.shown.invertible { &summary.invertible } else { &summary.sums };
            total += Matrices::of(&manifest.job, sums).total;
            finished_share += expected_fraction(summary);
            let estimate = extrapolated(&total, finished_share);
            estimates.extend(estimate.map(|estimate| (f64::from(done) / units, estimate)));
        }
        estimates
    }
}

/// The fraction of the result that a top unit is expected to hold.
fn expected_fraction(summary: &UnitSummary) -> f64 {
    summary.share.unwrap_or(1.0 / summary.run.levels[summary.run.top()].units as f64)
}

fn extrapolated(total: &BigUint, fraction: f64) -> Option<f64> {
    total.to_f64().filter(|_| fraction > 0.0).map(|total| total / fraction)
}

/// The state of the whole run. A result outranks a running worker, and that outranks a failure.
fn state(workers: &[Heartbeat], levels: &[LevelStatus], has_result: bool) -> State {
    let latest = workers.iter().max_by(|a, b| a.updated.total_cmp(&b.updated));
    if has_result {
        State::Done
    } else if workers.iter().any(|worker| worker.state == State::Running) {
        State::Running
    } else if latest.is_some_and(|worker| worker.state == State::Failed) {
        State::Failed
    } else if levels.iter().all(|level| level.missing.is_empty()) {
        State::Done
    } else {
        State::Stopped
    }
}

/// What will make a stopped run go on, if anything will; or else why it is not finished.
fn cause(workers: &[Heartbeat], queued_jobs: &[u64], has_lost_units: bool) -> Cause {
    let stopped = workers.iter().filter(|worker| worker.cause.is_some());
    let latest = stopped.max_by(|a, b| a.updated.total_cmp(&b.updated));
    if workers.iter().any(|worker| worker.cause == Some(Cause::Suspended)) {
        Cause::Suspended
    } else if !queued_jobs.is_empty() {
        Cause::Queued
    } else if has_lost_units {
        Cause::Damaged
    } else if workers.is_empty() {
        Cause::Unstarted
    } else {
        latest.and_then(|worker| worker.cause).unwrap_or(Cause::PartsDone)
    }
}

/// The planned core-seconds of the missing units, less what the running workers have done of their current ones.
fn work_left<'a>(
    manifest: &Manifest,
    levels: &[LevelStatus],
    running: impl Iterator<Item = &'a Heartbeat>,
) -> f64 {
    let work_per_unit = |level: usize| {
        let stored = &manifest.levels[level];
        stored.planned_core_seconds / stored.units as f64
    };
    let missing =
        (0..).zip(levels).map(|(index, level)| work_per_unit(index) * level.missing.len() as f64);
    let is_missing = |&(level, unit): &(usize, usize)| {
        levels.get(level).is_some_and(|level| level.missing.contains(&unit))
    };
    let current = running.flat_map(|worker| {
        let units = worker.current_units().filter(is_missing);
        units.map(|(level, _)| work_per_unit(level) * worker.unit_fraction)
    });
    (missing.sum::<f64>() - current.sum::<f64>()).max(0.0)
}
