//! Reading a run's folder. A viewer takes no part in the work, so any number may come and go.

use super::count::Matrices;
use super::folder::{Folder, LOG, Manifest, Removed, UnitSummary, merged, unless_damaged};
use super::heartbeat::{Cause, Heartbeat, State};
use super::history::{Busy, History, WorkerHistory};
use super::rate::seconds_left;
use super::slurm::{Queue, QueueWatch};
use super::status::{LevelStatus, Status};
use crate::enumerate::Unit;
use crate::{BigUint, Error, Result};
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// How much of a log is searched for its last lines.
const LOG_TAIL_BYTES: u64 = 1 << 16;

/// Reads a run's folder, again and again if wanted: it remembers the files that it has seen.
pub struct Viewer {
    folder: Folder,
    receipts: BTreeMap<Unit, Seen<UnitSummary>>,
    diaries: BTreeMap<PathBuf, Seen<WorkerHistory>>,
    queue: QueueWatch,
    /// The manifest and the heartbeats behind the last status.
    last: Option<(Manifest, Vec<Heartbeat>)>,
}

/// The contents of a file, which is read again only when it has been modified.
struct Seen<T> {
    modified: Option<SystemTime>,
    value: T,
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.modified()).ok()
}

impl Viewer {
    /// A viewer of the run in `folder`. Nothing is read yet.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: Folder(folder.into()),
            receipts: BTreeMap::new(),
            diaries: BTreeMap::new(),
            queue: QueueWatch::default(),
            last: None,
        }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder.0
    }

    /// Whether the folder holds a run, or at least a file that claims to be one.
    pub fn holds_a_run(&self) -> bool {
        self.folder.holds_a_run()
    }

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
        self.refresh_receipts(&manifest)?;
        self.refresh_diaries();
        let top_units = manifest.levels[manifest.top()].units;
        let top_is_whole = self.receipts_of(manifest.top()).count() == top_units;
        let has_lost_units = stored_result.is_some() && !top_is_whole;
        let result = stored_result.filter(|_| top_is_whole);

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
        let last_word = running().map(|worker| worker.updated).max_by(f64::total_cmp);
        let busy = self.busy(&workers);

        let finished = || self.receipts_of(manifest.top());
        let tally = merged(finished());
        let sums = if manifest.shown.invertible { &tally.invertible } else { &tally.sums };
        let partial = Matrices::of(&manifest.job, sums);
        let finished_share = finished().fold(0.0, |sum, receipt| sum + share(receipt));
        let classes = manifest.job.method.backend().map(|_| levels[manifest.top()].items);
        let checkpoints = self.receipts.values().map(|seen| seen.value.finished);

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
            finishes_at: last_word.zip(seconds_left).map(|(time, left)| time + left),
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
    pub fn history(&self) -> History {
        let Some((manifest, workers)) = &self.last else { return History::default() };
        let diaries: Vec<_> = self.diaries.values().map(|seen| &seen.value).collect();
        History::new(&diaries, workers, self.estimates(manifest), manifest.planned_core_seconds())
    }

    /// The file that a detached worker should write its messages to.
    pub fn log_file(&self) -> PathBuf {
        self.folder.0.join(LOG)
    }

    /// The last `lines` lines of the log that was written last: that of the detached workers, or of a Slurm job.
    pub fn log(&self, lines: usize) -> Vec<String> {
        let latest = self.folder.logs().into_iter().max_by_key(|file| modified(file));
        let text = latest.and_then(|file| tail(&file).ok()).unwrap_or_default();
        let all: Vec<_> = text.lines().collect();
        all[all.len().saturating_sub(lines)..].iter().map(|&line| line.to_owned()).collect()
    }

    /// The size of the run's own files.
    pub fn disk_bytes(&self) -> u64 {
        self.folder.bytes()
    }

    /// Fails with the system's reason if the folder takes no more, as on a full disk, where a log could not tell.
    #[doc(hidden)]
    pub fn check_writable(&self) -> Result<()> {
        self.folder.check_writable()
    }

    /// Asks every live worker to stop, on whichever host, and cancels the run's jobs in Slurm.
    /// Each worker stops at its next heartbeat, even if Slurm fails to answer. Returns the number of workers.
    pub fn request_stop(&mut self) -> Result<usize> {
        let status = self.status()?;
        let alive = status.workers.iter().filter(|worker| worker.is_alive());
        let ids: Vec<_> = alive.map(|worker| worker.id.as_str()).collect();
        if !ids.is_empty() {
            self.folder.request_stop(&ids)?;
        }
        let queue = Queue::of(self.folder());
        self.queue = QueueWatch::default();
        queue.cancel(&queue.jobs()?)?;
        Ok(ids.len())
    }

    /// Deletes the run's own files and no others, and the folder if that leaves it empty. It follows no link in the
    /// folder. Refuses a run that is live, or may be.
    pub fn remove(&mut self) -> Result<Removed> {
        if !self.holds_a_run() {
            self.folder.existing()?;
        }
        // The files of a later format may have other names, so such a run is refused here.
        self.folder.manifest()?;
        let folder = self.folder().display();
        if let Some(worker) = self.folder.heartbeats(&[])?.iter().find(|worker| worker.is_alive()) {
            let name = worker.name();
            let remark =
                worker.message.as_ref().map(|text| format!(" ({text})")).unwrap_or_default();
            return Err(Error::Unavailable(format!(
                "{folder} is live: {name} is running there{remark}"
            )));
        }
        let unknown = |error| Error::Unavailable(format!("{folder} may have jobs queued: {error}"));
        if let Some(job) = Queue::of(self.folder()).jobs().map_err(unknown)?.first() {
            let id = job.id;
            return Err(Error::Unavailable(format!("{folder} is live: Slurm holds its job {id}")));
        }
        self.folder.remove()
    }

    fn refresh_receipts(&mut self, manifest: &Manifest) -> Result<()> {
        self.receipts.retain(|_, seen| seen.value.run.same_work(manifest));
        for (level, stored) in manifest.levels.iter().enumerate() {
            let mut indices = self.folder.listed_units(level);
            indices.extend(self.receipts_of(level).map(|receipt| receipt.unit));
            for unit in indices.range(..stored.units).map(|&index| Unit { level, index }) {
                let modified = modified(&self.folder.unit(unit));
                if self.receipts.get(&unit).is_some_and(|seen| seen.modified == modified) {
                    continue;
                }
                match unless_damaged(self.folder.receipt(manifest, unit)) {
                    Ok(Some(value)) => drop(self.receipts.insert(unit, Seen { modified, value })),
                    Ok(None) => drop(self.receipts.remove(&unit)),
                    Err(Error::Io { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    fn refresh_diaries(&mut self) {
        let files = self.folder.diary_files();
        self.diaries.retain(|file, _| files.binary_search(file).is_ok());
        for file in files {
            let modified = modified(&file);
            if self.diaries.get(&file).is_none_or(|seen| seen.modified != modified)
                && let Some(value) = Folder::read_diary(&file)
            {
                self.diaries.insert(file, Seen { modified, value });
            }
        }
    }

    fn receipts_of(&self, level: usize) -> impl Iterator<Item = &UnitSummary> {
        let units = Unit { level, index: 0 }..Unit { level: level + 1, index: 0 };
        self.receipts.range(units).map(|(_, seen)| &seen.value)
    }

    fn levels(&self, manifest: &Manifest, has_result: bool) -> Vec<LevelStatus> {
        let mut levels = Vec::new();
        // What lies below a whole level is no longer needed, and may be gone.
        let mut is_needed = !has_result;
        for (level, stored) in manifest.levels.iter().enumerate().rev() {
            let is_missing = |&index: &usize| !self.receipts.contains_key(&Unit { level, index });
            let missing: Vec<_> =
                (0..stored.units).filter(|_| is_needed).filter(is_missing).collect();
            is_needed = !missing.is_empty();
            levels.push(LevelStatus {
                name: stored.name.clone(),
                units: stored.units,
                planned_share: stored.planned_core_seconds / manifest.planned_core_seconds(),
                missing,
                items: self
                    .receipts_of(level)
                    .map(|receipt| receipt.items)
                    .fold(0, u64::saturating_add),
                seconds: self.receipts_of(level).fold(0.0, |sum, receipt| sum + receipt.seconds),
            });
        }
        levels.reverse();
        levels
    }

    /// When some worker ran. The diaries say so, and the units for the time before the first diary: that of an older
    /// release, or of the machine that the run was exported from.
    fn busy(&self, workers: &[Heartbeat]) -> Busy {
        let diaries = || self.diaries.values().map(|seen| &seen.value);
        let spans = diaries().flat_map(|diary| &diary.spans);
        let mut stretches: Vec<_> = spans.map(|span| span.start..span.end).collect();
        let open: BTreeMap<_, _> =
            diaries().map(|diary| (&diary.worker, diary.open_since)).collect();
        for worker in workers {
            stretches.push(open.get(&worker.id).copied().unwrap_or(worker.started)..worker.updated);
        }
        let first = stretches.iter().map(|stretch| stretch.start).fold(f64::INFINITY, f64::min);
        let receipts = self.receipts.values().map(|seen| &seen.value);
        let earlier = receipts.filter(|receipt| receipt.finished <= first);
        stretches.extend(earlier.map(|unit| unit.finished - unit.seconds..unit.finished));
        Busy::new(stretches)
    }

    fn estimates(&self, manifest: &Manifest) -> Vec<(f64, f64)> {
        let mut receipts: Vec<_> = self.receipts_of(manifest.top()).collect();
        receipts.sort_by(|a, b| a.finished.total_cmp(&b.finished));
        let units = manifest.levels[manifest.top()].units as f64;
        let mut total = BigUint::ZERO;
        let mut finished_share = 0.0;
        let mut estimates = Vec::new();
        for (done, receipt) in (1..).zip(receipts) {
            let sums = if manifest.shown.invertible { &receipt.invertible } else { &receipt.sums };
            total += Matrices::of(&manifest.job, sums).total;
            finished_share += share(receipt);
            let estimate = extrapolated(&total, finished_share);
            estimates.extend(estimate.map(|estimate| (f64::from(done) / units, estimate)));
        }
        estimates
    }
}

/// The share of the result that a top unit is expected to hold.
fn share(receipt: &UnitSummary) -> f64 {
    receipt.share.unwrap_or(1.0 / receipt.run.levels[receipt.run.top()].units as f64)
}

fn extrapolated(total: &BigUint, share: f64) -> Option<f64> {
    total.to_f64().filter(|_| share > 0.0).map(|total| total / share)
}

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

/// The planned core-seconds of the missing units, less what is done of those in hand.
fn work_left<'a>(
    manifest: &Manifest,
    levels: &[LevelStatus],
    running: impl Iterator<Item = &'a Heartbeat>,
) -> f64 {
    let work_a_unit = |level: usize| {
        let stored = &manifest.levels[level];
        stored.planned_core_seconds / stored.units as f64
    };
    let missing =
        (0..).zip(levels).map(|(index, level)| work_a_unit(index) * level.missing.len() as f64);
    let is_missing = |&(level, unit): &(usize, usize)| {
        levels.get(level).is_some_and(|level| level.missing.contains(&unit))
    };
    let in_hand = running.flat_map(|worker| {
        let units = worker.current_units().filter(is_missing);
        units.map(|(level, _)| work_a_unit(level) * worker.unit_fraction)
    });
    (missing.sum::<f64>() - in_hand.sum::<f64>()).max(0.0)
}

fn tail(log: &Path) -> io::Result<String> {
    let mut file = File::open(log)?;
    let start = file.metadata()?.len().saturating_sub(LOG_TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;
    let mut bytes = Vec::new();
    file.take(LOG_TAIL_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
