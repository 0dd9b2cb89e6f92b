//! The contents of a heartbeat file, and how a reader decides from it whether the worker still runs.
//!
//! A killed worker leaves a heartbeat that says "running". On the same machine, the reader looks for the process. On
//! any machine, a heartbeat that is older than [`SILENCE`] means that the worker is dead. No result depends on this
//! judgement. `reporter.rs` writes the heartbeats, and `claims.rs` uses them to keep workers apart.

use crate::Error;
use crate::enumerate::Shard;
use crate::simd::Isa;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};
use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

/// A worker that is silent for this long is taken for dead. Heartbeats have a thread of their own, so a slow unit does
/// not delay them. The margin covers the attribute cache of NFS, and clocks that differ a little.
pub(super) const SILENCE: Duration = Duration::from_secs(90);

/// The state of a run, or of one of its workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// At work.
    Running,
    /// Interrupted or killed, and ready to resume.
    Stopped,
    /// Finished.
    Done,
    /// Ended by an error.
    Failed,
}

impl std::fmt::Display for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Running => "running",
            Self::Stopped => "stopped",
            Self::Done => "done",
            Self::Failed => "failed",
        })
    }
}

/// Why a run, or one of its workers, is [stopped](State::Stopped).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// A worker was asked to stop, through the folder or by a signal, and did so in good order.
    Asked,
    /// A worker was killed, crashed or lost its host.
    Died,
    /// A worker's process is suspended. It carries on when it is continued.
    Suspended,
    /// The run's jobs wait in Slurm.
    Queued,
    /// Each worker did the shard or the level that it was given, and more is left.
    PartsDone,
    /// No worker has worked in this folder.
    Unstarted,
    /// The run had finished, but one of its top units is now damaged or missing.
    Damaged,
}

impl Cause {
    /// What happened, as a phrase.
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Asked => "it was asked to stop",
            Self::Died => "a worker died",
            Self::Suspended => "a worker is suspended, and carries on when it is continued",
            Self::Queued => "its jobs wait in Slurm",
            Self::PartsDone => "its workers have done their parts, and more is left",
            Self::Unstarted => "no worker has started in this folder",
            Self::Damaged => {
                "it had finished, but a top unit is damaged or missing; resuming computes it again"
            }
        }
    }
}

impl std::fmt::Display for Cause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Asked => "asked",
            Self::Died => "died",
            Self::Suspended => "suspended",
            Self::Queued => "queued",
            Self::PartsDone => "parts-done",
            Self::Unstarted => "unstarted",
            Self::Damaged => "damaged",
        })
    }
}

/// What one worker last said of itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Heartbeat {
    /// Unique to this worker.
    pub id: String,
    /// The name of its host.
    pub host: String,
    /// Its process on that host.
    pub pid: u32,
    /// The host, boot and process namespace in which `pid` is valid.
    machine: String,
    /// Its shard, if it has one.
    pub shard: Option<Shard>,
    /// The number of its threads.
    pub threads: usize,
    /// Its code path.
    pub isa: String,
    /// Its state. A worker that died while running reads as stopped.
    pub state: State,
    /// Why it is stopped, if it is. The reader decides this, so it is not stored.
    #[serde(skip)]
    pub cause: Option<Cause>,
    /// Why it failed, how its death was noticed, or that it had nothing to do.
    pub message: Option<String>,
    /// The level and the number of the unit that it has claimed.
    pub unit: Option<(usize, usize)>,
    /// The number of a second unit of that level, if it does the two as a pair.
    #[serde(default)]
    pub partner: Option<usize>,
    /// The finished fraction of that unit, or of the pair.
    pub unit_fraction: f64,
    /// The time that it has spent on that unit.
    #[serde(default)]
    pub unit_seconds: f64,
    /// What it does while it computes no unit, such as `checking the flats of rank 5`.
    #[serde(default)]
    pub doing: Option<String>,
    /// The cores that it kept busy since its previous heartbeat.
    #[serde(default)]
    pub cores: f64,
    /// The planned core-seconds that it has recently done per second.
    pub rate: f64,
    /// Its resident memory.
    pub memory_bytes: u64,
    /// When it started, in seconds since 1970.
    pub started: f64,
    /// When it wrote this, in seconds since 1970.
    pub updated: f64,
}

pub(super) fn seconds_since_1970(time: SystemTime) -> f64 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

/// The time in seconds since 1970, which is how a run's files give every time.
pub fn now() -> f64 {
    seconds_since_1970(SystemTime::now())
}

/// Identifies where process ids are valid. A host name is not enough: containers may share one, and a reboot reuses ids.
static MACHINE: LazyLock<String> = LazyLock::new(|| {
    let boot = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let namespace = std::fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    format!("{} {} {}", this_host(), boot.trim(), namespace.display())
});

/// The name of this host.
fn this_host() -> String {
    System::host_name().unwrap_or_default()
}

/// The part of a host's name that goes into the ids of its workers, and so into the names of files.
fn host_in_id(host: &str) -> String {
    host.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').take(40).collect()
}

/// The host and the process in a worker's id, which is `HOST-PID-` and eight hexadecimal digits.
/// `None` for any other text.
pub(super) fn process_in_id(id: &str) -> Option<(&str, u32)> {
    let (process, random) = id.rsplit_once('-')?;
    let (host, pid) = process.rsplit_once('-')?;
    let is_random = random.len() == 8 && random.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_random && host == host_in_id(host)).then_some((host, pid.parse().ok()?))
}

/// A process of this machine.
struct Process {
    resident_bytes: u64,
    suspended: bool,
}

impl Process {
    /// `None` if it has ended.
    fn find(pid: u32) -> Option<Self> {
        let pid = Pid::from_u32(pid);
        let mut system = System::new().ok()?;
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), true, memory);
        let process =
            system.process(pid).filter(|found| found.status() != ProcessStatus::Zombie)?;
        let suspended = process.status() == ProcessStatus::Stop;
        Some(Self { resident_bytes: process.memory(), suspended })
    }
}

impl Heartbeat {
    pub(super) fn new(shard: Option<Shard>, isa: Isa) -> Self {
        let host = this_host();
        let pid = std::process::id();
        let id = format!("{}-{pid}-{:08x}", host_in_id(&host), rand::random::<u32>());
        Self {
            machine: MACHINE.clone(),
            shard,
            threads: rayon::current_num_threads(),
            isa: isa.name().into(),
            ..Self::running(id, host, pid, now())
        }
    }

    /// Stands for a worker whose heartbeat cannot be read. The file's name and the time when it was `modified` are
    /// all that is known, so the worker counts as running until the file has been unchanged for [`SILENCE`].
    pub(super) fn unreadable(id: &str, modified: f64, error: &Error) -> Self {
        let (host, pid) = process_in_id(id).unwrap_or_default();
        let heartbeat = Self::running(id.into(), host.into(), pid, modified);
        let is_here = host == host_in_id(&this_host());
        let heartbeat = if is_here && Process::find(pid).is_some_and(|process| process.suspended) {
            heartbeat.stopped(Cause::Suspended, None)
        } else {
            heartbeat.judged(modified)
        };
        let message = format!("its heartbeat cannot be read: {error}");
        Self { message: Some(message), ..heartbeat }
    }

    /// A worker of which nothing is known but that it ran at `time`.
    fn running(id: String, host: String, pid: u32, time: f64) -> Self {
        Self {
            id,
            host,
            pid,
            machine: String::new(),
            shard: None,
            threads: 0,
            isa: "unknown".into(),
            state: State::Running,
            cause: None,
            message: None,
            unit: None,
            partner: None,
            unit_fraction: 0.0,
            unit_seconds: 0.0,
            doing: None,
            cores: 0.0,
            rate: 0.0,
            memory_bytes: 0,
            started: time,
            updated: time,
        }
    }

    /// The former name of [`Self::current_units`].
    #[doc(hidden)]
    pub fn units_in_hand(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.current_units()
    }

    /// The level and the number of each unit that the worker is computing.
    #[doc(hidden)]
    pub fn current_units(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let partner = self.unit.zip(self.partner).map(|((level, _), partner)| (level, partner));
        self.unit.into_iter().chain(partner)
    }

    /// The worker in words: `process 12 on node3`.
    pub fn name(&self) -> String {
        format!("process {} on {}", self.pid, self.host)
    }

    /// Whether it will write to the folder again: it is at work, or only suspended.
    pub fn is_alive(&self) -> bool {
        self.state == State::Running || self.cause == Some(Cause::Suspended)
    }

    /// Updates the time and the resident memory.
    pub(super) fn refresh(&mut self) {
        self.updated = now();
        self.memory_bytes = Process::find(self.pid).map_or(0, |process| process.resident_bytes);
    }

    /// Decides whether the worker still runs, and if not, why.
    /// `modified` is the file server's time, which covers a worker whose clock is slow.
    pub(super) fn judged(self, modified: f64) -> Self {
        match self.state {
            State::Running => {}
            State::Stopped => return self.stopped(Cause::Asked, None),
            State::Done | State::Failed => return self,
        }
        if self.machine == *MACHINE {
            match Process::find(self.pid) {
                None => return self.stopped(Cause::Died, Some("its process is gone".into())),
                Some(process) if process.suspended => return self.stopped(Cause::Suspended, None),
                Some(_) => {}
            }
        }
        if now() - self.updated.max(modified) > SILENCE.as_secs_f64() {
            let message = format!("silent for over {} s", SILENCE.as_secs());
            return self.stopped(Cause::Died, Some(message));
        }
        self
    }

    fn stopped(self, cause: Cause, message: Option<String>) -> Self {
        Self { state: State::Stopped, cause: Some(cause), message, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_hosts_worker_is_judged_by_its_silence_alone() {
        let mut heartbeat = Heartbeat::new(None, Isa::PORTABLE);
        assert_eq!(heartbeat.clone().judged(0.0).state, State::Running);
        heartbeat.pid = i32::MAX as u32;
        assert_eq!(heartbeat.clone().judged(0.0).cause, Some(Cause::Died));
        heartbeat.machine = "elsewhere".into();
        assert_eq!(heartbeat.clone().judged(0.0).state, State::Running);
        heartbeat.updated -= 1000.0;
        assert_eq!(heartbeat.clone().judged(now()).state, State::Running);
        assert_eq!(heartbeat.judged(0.0).cause, Some(Cause::Died));
    }
}
