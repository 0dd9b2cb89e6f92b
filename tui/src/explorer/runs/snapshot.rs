//! Snapshots of runs, which background threads read from the runs' folders again and again.
//!
//! Only a change is delivered, so an idle run costs no frame.

use crate::explorer::job::Feed;
use pivotless::run::{History, State, Status, Viewer, now, state_folder};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_secs(1);

/// A run that has just begun is read more often, since it may be over within seconds.
const PAUSE_WHILE_YOUNG: Duration = Duration::from_millis(500);
const YOUNG_SECONDS: f64 = 60.0;

/// How often the list reads a run in which nothing goes on.
const PAUSE_AT_REST: Duration = Duration::from_secs(5);

const LOG_LINES: usize = 200;

/// All that a run's folder says at one moment.
#[derive(Clone, PartialEq)]
pub struct Snapshot {
    pub status: Status,
    pub history: History,
    /// The last lines of its log.
    pub log: Vec<String>,
    /// When a change was last seen, in seconds since 1970.
    pub time: f64,
    /// Why the folder cannot be read just now. The other fields then hold its last good state.
    pub read_error: Option<String>,
}

impl Snapshot {
    pub fn of(viewer: &mut Viewer) -> pivotless::Result<Self> {
        let status = viewer.status()?;
        Ok(Self {
            status,
            history: viewer.history(),
            log: viewer.log(LOG_LINES),
            time: now(),
            read_error: None,
        })
    }

    /// The next snapshot, if it differs from this one.
    fn revised(&self, viewer: &mut Viewer) -> Option<Self> {
        let next = match Self::of(viewer) {
            Ok(next) => Self { time: self.time, ..next },
            Err(error) => Self { read_error: Some(error.to_string()), ..self.clone() },
        };
        (next != *self).then(|| Self { time: now(), ..next })
    }

    fn pause(&self) -> Duration {
        let is_young =
            self.status.state == State::Running && self.status.seconds_elapsed < YOUNG_SECONDS;
        if is_young { PAUSE_WHILE_YOUNG } else { PAUSE }
    }

    fn is_final(&self) -> bool {
        self.status.result.is_some() && !self.status.is_live()
    }
}

/// Follows one run until it has its result, and its last worker has ended.
pub fn follow(dir: PathBuf, feed: &Feed<Snapshot>) -> anyhow::Result<Snapshot> {
    let mut viewer = Viewer::new(dir);
    let mut snapshot = Snapshot::of(&mut viewer)?;
    feed.show(snapshot.clone());
    while !snapshot.is_final() {
        thread::sleep(snapshot.pause());
        feed.monitor.check()?;
        if let Some(next) = snapshot.revised(&mut viewer) {
            snapshot = next;
            feed.show(snapshot.clone());
        }
    }
    Ok(snapshot)
}

/// One of the user's runs.
#[derive(Clone, PartialEq)]
pub struct KnownRun {
    pub dir: PathBuf,
    /// The name by which the commands know it.
    pub name: String,
    pub status: Status,
}

/// A run of the list, with its last good state.
struct Listed {
    viewer: Viewer,
    last: Option<(Instant, Status)>,
}

impl Listed {
    /// A run with a result is read only once, and one that is not live is read seldom.
    fn status(&mut self) -> Option<Status> {
        let is_due = self.last.as_ref().is_none_or(|(read, status)| {
            status.is_live() || status.result.is_none() && read.elapsed() >= PAUSE_AT_REST
        });
        if is_due && let Ok(status) = self.viewer.status() {
            self.last = Some((Instant::now(), status));
        }
        self.last.as_ref().map(|(_, status)| status.clone())
    }
}

/// Lists the runs in `folders` until it is cancelled: the live ones first, and then the latest first.
pub fn list(
    folders: fn() -> Vec<PathBuf>,
    feed: &Feed<Vec<KnownRun>>,
) -> anyhow::Result<Vec<KnownRun>> {
    let mut listed = BTreeMap::<PathBuf, Listed>::new();
    let mut shown = None;
    loop {
        let dirs = folders();
        listed.retain(|dir, _| dirs.contains(dir));
        let mut runs = Vec::new();
        for (name, dir) in state_folder::names(&dirs).into_iter().zip(dirs) {
            let unread = || Listed { viewer: Viewer::new(&dir), last: None };
            let status = listed.entry(dir.clone()).or_insert_with(unread).status();
            runs.extend(status.map(|status| KnownRun { dir, name, status }));
        }
        runs.sort_by_key(|run| {
            let last_start = run.status.workers.iter().map(|worker| worker.started as u64).max();
            std::cmp::Reverse((run.status.is_live(), last_start))
        });
        if shown.as_ref() != Some(&runs) {
            feed.show(shown.insert(runs).clone());
        }
        thread::sleep(PAUSE);
        feed.monitor.check()?;
    }
}
