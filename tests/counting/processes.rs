//! Other processes than a plain command: workers in the background, shell scripts, and the C compiler.

use crate::support::{self, Expect};
use crate::with;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use serde_json::Value;
use std::io;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A worker in the background. It is killed when it is dropped, so that a test that fails leaves none behind.
pub struct Background(Child);

impl Background {
    pub fn start(command: &mut Command) -> Self {
        Self(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap())
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// Returns once it stands still.
    pub fn suspend(&self) {
        self.signal(Signal::STOP);
        let change = waitpid(Some(Pid::from_child(&self.0)), WaitOptions::UNTRACED).unwrap();
        assert!(change.is_some_and(|(_, status)| status.stopped()), "the worker has ended");
    }

    /// Its exit status, unless a signal ended it, and its messages.
    pub fn wait(mut self) -> (Option<i32>, String) {
        let messages = io::read_to_string(self.0.stderr.take().unwrap()).unwrap();
        (self.0.wait().unwrap().code(), messages)
    }

    /// Asserts the exit status, and returns the messages.
    #[track_caller]
    pub fn finish(self, expected: i32) -> String {
        let (status, messages) = self.wait();
        assert_eq!(status, Some(expected), "{messages}");
        messages
    }

    /// Asks it to stop, and returns its messages.
    pub fn stop(self) -> String {
        self.signal(Signal::TERM);
        self.finish(1)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "the run hangs");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// The first status of a run that meets `condition`.
#[track_caller]
pub fn wait_for(dir: &Path, condition: impl Fn(&Value) -> bool) -> Value {
    let mut status = Value::Null;
    wait_until(|| {
        let output = with("status --format json", dir).output().unwrap();
        status = serde_json::from_slice(&output.stdout).unwrap_or_default();
        condition(&status)
    });
    status
}

/// A shell script with the executable as $1 and a folder as $2.
pub fn script(wrapper: &[&str], text: &str, dir: &Path) -> Command {
    let program = support::line("");
    let words = [wrapper, &["sh", "-c", text, "sh"]].concat();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).arg(program.get_program()).arg(dir);
    command.envs(program.get_envs().filter_map(|(name, value)| Some((name, value?))));
    command
}

/// Builds a shared library from a C file of the repository.
pub fn compile(source: &str, library: &Path) {
    let mut compiler = Command::new("cc");
    compiler.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    compiler.args(["-shared", "-fPIC", "-I", "backends/abi/include", source, "-o"]);
    compiler.arg(library).exits(0);
}
