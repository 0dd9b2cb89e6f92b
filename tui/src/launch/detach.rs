//! Starting a worker that outlives the terminal.
//!
//! The worker is this same program, started with `count` in a session of its own. Its output goes to the run's log.

use super::{arguments, prepare};
use crate::options::Context;
use anyhow::Context as _;
use pivotless::Error;
use pivotless::run::{Request, Viewer, state_folder};
use signal_hook::consts::SIGXFSZ;
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long to wait for the new worker's first heartbeat.
const START_TIMEOUT: Duration = Duration::from_secs(10);

/// Starts a worker with the threads and plugins of `context`, and returns its folder once it is at work.
pub fn detach(context: &Context, request: &Request) -> anyhow::Result<PathBuf> {
    let (task, options) = prepare(context, request, true)?;
    let dir = options.folder.clone().unwrap_or_default();
    // With a handler for SIGXFSZ, exceeding a limit on file size is an error that can be reported, like a full disk.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    // The run is opened here first, so that a refusal reaches the user and not only the worker's log.
    let run = state_folder::start_listed(task, options, &|_| ())?;
    if run.finished().is_some() {
        return Ok(dir);
    }

    let mut viewer = Viewer::new(&dir);
    // A worker could not report a full disk, since its log is on that disk.
    viewer
        .check_writable()
        .context("no worker is started, since the folder cannot be written to")?;
    let path = viewer.log_file();
    let log = File::options().create(true).append(true).open(&path).map_err(Error::io(&path))?;
    let log_start = log.metadata().map_err(Error::io(&path))?.len();
    let mut command = Command::new(context.program()?);
    let in_folder = Request { dir: Some(dir.clone()), ..request.clone() };
    command.args(arguments::of_request(context, &in_folder));
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    // SAFETY: setsid is one system call, which is safe between fork and exec.
    #[allow(unsafe_code)]
    unsafe {
        command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?));
    }
    let mut child = command.spawn().context("could not start a worker")?;

    let start = Instant::now();
    while start.elapsed() < START_TIMEOUT
        && !viewer.status()?.live_workers().any(|worker| worker.pid == child.id())
    {
        match child.try_wait()? {
            Some(status) if status.success() => break,
            Some(status) => {
                anyhow::bail!("the worker ended at once: {}", reason(&viewer, log_start, status))
            }
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    // The explorer may outlive the worker, so a thread waits for the worker, which would otherwise stay as a zombie.
    std::thread::spawn(move || child.wait());
    Ok(dir)
}

/// Why a worker ended. The log before `log_start` is that of earlier workers, and says nothing of this one.
fn reason(viewer: &Viewer, log_start: u64, status: ExitStatus) -> String {
    let log = fs::read(viewer.log_file()).unwrap_or_default();
    let own = String::from_utf8_lossy(log.get(log_start as usize..).unwrap_or_default());
    let last_line = own.lines().last();
    match (viewer.check_writable(), last_line) {
        // The log may be truncated, so its last line need not be the worker's last message.
        (Err(error), _) => error.to_string(),
        (Ok(()), Some(line)) if status.code().is_some() => line.to_owned(),
        (Ok(()), _) => format!("it gave no reason ({status})"),
    }
}
