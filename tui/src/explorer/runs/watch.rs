//! Reading runs from their folders, again and again.

use crate::explorer::job::Feed;
use pivotless::run::{State, Status, Viewer};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// The pace of a worker's heartbeat. It also bounds what is sent to the terminal.
const FOLLOW_PAUSE: Duration = Duration::from_millis(500);
const LIST_PAUSE: Duration = Duration::from_secs(1);

/// A history is thinned to half when it grows past this.
const MAX_POINTS: usize = 400;

/// The user's runs, the latest first.
pub type Known = Vec<(PathBuf, Status)>;

/// A run, and what has been seen of it since the watch began.
#[derive(Clone)]
pub struct Reading {
    pub status: Status,
    /// When it was read, in seconds since 1970.
    pub time: f64,
    /// Why the folder cannot be read just now. The rest is then its last good state.
    pub trouble: Option<String>,
    /// The seconds since the watch began, and the share of the run that was done in each.
    pub rates: Vec<(f64, f64)>,
    /// The finished share, and the estimate of the total from it.
    pub estimates: Vec<(f64, f64)>,
}

impl Reading {
    pub fn new(status: Status) -> Self {
        let mut reading =
            Self { status, time: 0.0, trouble: None, rates: vec![], estimates: vec![] };
        reading.record(0.0);
        reading
    }

    fn record(&mut self, elapsed: f64) {
        let Self { status, time, rates, estimates, .. } = self;
        *time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
        if status.state == State::Running && status.rate > 0.0 {
            append(rates, (elapsed, status.rate));
        }
        let is_new = |&estimate: &f64| estimates.last().is_none_or(|last| last.1 != estimate);
        if let Some(estimate) = status.estimate.filter(is_new) {
            append(estimates, (status.fraction, estimate));
        }
    }

    /// Whether there is anything new to show.
    fn revise(&mut self, status: pivotless::Result<Status>, elapsed: f64) -> bool {
        let trouble = status.as_ref().err().map(ToString::to_string);
        let news = status.ok().filter(|status| *status != self.status);
        let changed = news.is_some() || trouble != self.trouble;
        self.trouble = trouble;
        if let Some(status) = news {
            self.status = status;
            self.record(elapsed);
        }
        changed
    }
}

/// Keeps the points about evenly spread, however long the watch lasts.
fn append(history: &mut Vec<(f64, f64)>, point: (f64, f64)) {
    if let [first, .., before, last] = history[..]
        && last.0 - before.0 < (last.0 - first.0) / MAX_POINTS as f64
    {
        history.pop();
    }
    if history.len() >= MAX_POINTS {
        *history = history.iter().step_by(2).copied().collect();
    }
    history.push(point);
}

/// Follows one run until it has its result.
pub fn follow(dir: PathBuf, feed: &Feed<Reading>) -> anyhow::Result<Reading> {
    let (mut viewer, start) = (Viewer::new(dir), Instant::now());
    let (mut reading, mut changed) = (Reading::new(viewer.status()?), true);
    while reading.status.result.is_none() {
        if changed {
            feed.show(reading.clone());
        }
        thread::sleep(FOLLOW_PAUSE);
        feed.monitor.check()?;
        changed = reading.revise(viewer.status(), start.elapsed().as_secs_f64());
    }
    Ok(reading)
}

/// Lists the known runs for as long as the explorer is open. One with a result is read only once.
pub fn list(folders: fn() -> Vec<PathBuf>, feed: &Feed<Known>) -> anyhow::Result<Known> {
    let (mut runs, mut shown) = (BTreeMap::<PathBuf, (Viewer, Option<Status>)>::new(), None);
    loop {
        let dirs = folders();
        runs.retain(|dir, _| dirs.contains(dir));
        for dir in dirs {
            let (viewer, status) =
                runs.entry(dir.clone()).or_insert_with(|| (Viewer::new(dir), None));
            if status.as_ref().is_none_or(|status| status.result.is_none()) {
                *status = viewer.status().ok().or(status.take());
            }
        }
        let readable =
            runs.iter().filter_map(|(dir, (_, status))| Some((dir.clone(), status.clone()?)));
        let mut known: Known = readable.collect();
        let started = |status: &Status| status.workers.iter().map(|beat| beat.started as u64).max();
        known.sort_by_key(|(_, status)| std::cmp::Reverse(started(status)));
        if shown.as_ref() != Some(&known) {
            feed.show(shown.insert(known).clone());
        }
        thread::sleep(LIST_PAUSE);
        feed.monitor.check()?;
    }
}
