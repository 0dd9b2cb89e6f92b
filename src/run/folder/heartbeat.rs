//! A worker's sign of life. It steers other workers away from the unit in hand, and no result depends on it.

use crate::run::Shard;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};
use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

/// A worker beats from a thread of its own, however slow its unit is. One that is silent for this long is dead.
/// The margin covers the attribute cache of NFS, and clocks that differ a little.
const SILENCE: Duration = Duration::from_secs(90);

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
        f.pad(["running", "stopped", "done", "failed"][*self as usize])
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
    /// Where that process number has its meaning.
    machine: String,
    /// Its share of the run, if it has one.
    pub shard: Option<Shard>,
    /// Its threads.
    pub threads: usize,
    /// Its code path.
    pub isa: String,
    /// Its state. A worker that died while running reads as stopped.
    pub state: State,
    /// Why it failed, or that it died.
    pub message: Option<String>,
    /// The level and the number of the unit in hand.
    pub unit: Option<(usize, usize)>,
    /// The finished share of that unit.
    pub unit_fraction: f64,
    /// The planned core-seconds that it does in a second, of late.
    pub rate: f64,
    /// Its resident memory.
    pub memory_bytes: u64,
    /// When it started, in seconds since 1970.
    pub started: f64,
    /// When it wrote this, in seconds since 1970.
    pub updated: f64,
}

pub(in crate::run) fn seconds_since_1970(time: SystemTime) -> f64 {
    time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs_f64()
}

pub(in crate::run) fn now() -> f64 {
    seconds_since_1970(SystemTime::now())
}

/// Containers may share a host name, and a boot hands out the same process numbers again.
static MACHINE: LazyLock<String> = LazyLock::new(|| {
    let boot = std::fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let namespace = std::fs::read_link("/proc/self/ns/pid").unwrap_or_default();
    format!("{} {} {}", System::host_name().unwrap_or_default(), boot.trim(), namespace.display())
});

/// The resident memory of a process of this machine, or `None` if it has ended.
fn resident(pid: u32) -> Option<u64> {
    let (mut system, pid) = (System::new(), Pid::from_u32(pid));
    let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), true, memory);
    system
        .process(pid)
        .filter(|process| process.status() != ProcessStatus::Zombie)
        .map(|process| process.memory())
}

impl Heartbeat {
    pub(in crate::run) fn new(shard: Option<Shard>, isa: crate::simd::Isa) -> Self {
        let (host, pid) = (System::host_name().unwrap_or_default(), std::process::id());
        let name: String =
            host.chars().filter(|c| c.is_ascii_alphanumeric() || *c == '-').take(40).collect();
        Self {
            id: format!("{name}-{pid}-{:08x}", rand::random::<u32>()),
            host,
            pid,
            machine: MACHINE.clone(),
            shard,
            threads: rayon::current_num_threads(),
            isa: isa.name().into(),
            state: State::Running,
            message: None,
            unit: None,
            unit_fraction: 0.0,
            rate: 0.0,
            memory_bytes: 0,
            started: now(),
            updated: now(),
        }
    }

    pub(in crate::run) fn refresh(&mut self) {
        (self.updated, self.memory_bytes) = (now(), resident(self.pid).unwrap_or(0));
    }

    /// Marks a worker that has died. `modified` is the file server's time, which covers a worker whose clock is slow.
    pub(super) fn judged(mut self, modified: f64) -> Self {
        let silence = now() - self.updated.max(modified);
        if self.state == State::Running {
            if self.machine == *MACHINE && resident(self.pid).is_none() {
                (self.state, self.message) = (State::Stopped, Some("its process is gone".into()));
            } else if silence > SILENCE.as_secs_f64() {
                (self.state, self.message) =
                    (State::Stopped, Some(format!("silent for {silence:.0} s")));
            }
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_hosts_worker_is_judged_by_its_silence_alone() {
        let mut beat = Heartbeat::new(None, crate::simd::Isa::PORTABLE);
        assert_eq!(beat.clone().judged(0.0).state, State::Running);
        beat.pid = i32::MAX as u32;
        assert_eq!(beat.clone().judged(0.0).state, State::Stopped);
        beat.machine = "elsewhere".into();
        assert_eq!(beat.clone().judged(0.0).state, State::Running);
        beat.updated -= 1000.0;
        assert_eq!(beat.clone().judged(now()).state, State::Running);
        assert_eq!(beat.judged(0.0).state, State::Stopped);
    }
}
