//! Starting a worker that outlives the terminal.

use super::request::Request;
use super::state_folder;
use crate::options::Context;
use anyhow::Context as _;
use pivotless::Error;
use pivotless::run::{Run, Viewer};
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(10);

/// Starts a worker with the threads and plugins of `context`, and returns its folder once it is at work.
pub fn detach(context: &Context, request: &Request) -> anyhow::Result<PathBuf> {
    let (task, options) = request.prepare(context, true)?;
    let dir = options.folder.clone().unwrap_or_default();
    // Whatever can be refused is refused here, where somebody reads it.
    let run = Run::new(task, options, &|_| ())?;
    state_folder::remember(&dir);
    if run.finished().is_some() {
        return Ok(dir);
    }

    let mut viewer = Viewer::new(&dir);
    let path = viewer.log_file();
    let log = File::options().create(true).append(true).open(&path).map_err(Error::io(&path))?;
    let mut command = Command::new(context.program()?);
    command.args(Request { dir: Some(dir.clone()), ..request.clone() }.arguments(context));
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
    // SAFETY: setsid is one system call, which is safe between fork and exec.
    #[allow(unsafe_code)]
    unsafe {
        command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?));
    }
    let mut child = command.spawn().context("could not start a worker")?;

    let start = Instant::now();
    while start.elapsed() < PATIENCE
        && !viewer.status()?.live_workers().any(|worker| worker.pid == child.id())
    {
        match child.try_wait()? {
            Some(status) if status.success() => break,
            Some(_) => {
                let log = fs::read_to_string(&path).unwrap_or_default();
                anyhow::bail!(
                    "the worker ended at once: {}",
                    log.lines().last().unwrap_or("it gave no reason")
                );
            }
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    // The explorer may outlive the worker, and must not collect zombies.
    std::thread::spawn(move || child.wait());
    Ok(dir)
}
