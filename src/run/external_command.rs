//! Runs external commands such as `squeue` and `quota` with a timeout, since they hang for minutes when their server is down.

use crate::{Error, Result};
use rustix::process::{Pid, Signal, kill_process};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(10);

/// What a program printed.
pub(super) struct CommandOutput {
    pub succeeded: bool,
    pub output: String,
    pub stderr: String,
}

/// Whether a folder of `PATH` has the program.
pub(super) fn is_installed(program: &str) -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| folder.join(program).is_file())
}

/// Runs a command and collects its output. Fails if it cannot be started, or if it has to be killed after [`TIMEOUT`].
pub(super) fn run_with_timeout(command: &mut Command) -> Result<CommandOutput> {
    let name = command.get_program().to_string_lossy().into_owned();
    let failure = |error| Error::Unavailable(format!("{name} cannot be run ({error})"));
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let child = command.spawn().map_err(failure)?;
    let pid = Pid::from_child(&child);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(child.wait_with_output()));
    let Ok(ended) = receiver.recv_timeout(TIMEOUT) else {
        let _ = kill_process(pid, Signal::KILL);
        let seconds = TIMEOUT.as_secs();
        return Err(Error::Unavailable(format!("{name} gave no answer in {seconds} s")));
    };
    let ended = ended.map_err(failure)?;
    Ok(CommandOutput {
        succeeded: ended.status.success(),
        output: String::from_utf8_lossy(&ended.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&ended.stderr).trim().to_owned(),
    })
}
