//! Running the executable, for every suite.

#![allow(dead_code, reason = "each suite uses a part of this module")]

use serde_json::Value;
use std::ffi::OsStr;
use std::process::{Command, Stdio};

/// The executable, cut off from the user's plugins and state folder.
pub fn pivotless<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pivotless"));
    command.args(arguments).stdin(Stdio::null()).env_remove("PIVOTLESS_PLUGIN_PATH");
    command.env("XDG_STATE_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/state"));
    command
}

/// The executable with arguments that hold no spaces.
pub fn line(arguments: &str) -> Command {
    pivotless(arguments.split_whitespace())
}

/// What a command is expected to do.
pub trait Expect {
    /// Asserts the exit status, and returns standard output and standard error.
    fn exits(&mut self, status: i32) -> (String, String);

    /// Asserts success, and returns standard output.
    fn text(&mut self) -> String {
        self.exits(0).0
    }

    /// Asserts success with `--format json`, and returns the result.
    fn json(&mut self) -> Value;

    /// Asserts the exit status, and that the message holds `cause`.
    #[track_caller]
    fn fails(&mut self, status: i32, cause: &str) {
        let (_, message) = self.exits(status);
        assert!(message.contains(cause), "expected {cause:?} in: {message}");
    }
}

impl Expect for Command {
    #[track_caller]
    fn exits(&mut self, status: i32) -> (String, String) {
        let output = self.output().unwrap();
        let [out, err] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert_eq!(output.status.code(), Some(status), "{self:?}\n{out}\n{err}");
        (out, err)
    }

    #[track_caller]
    fn json(&mut self) -> Value {
        serde_json::from_str(&self.args(["--format", "json"]).text()).unwrap()
    }
}

/// Says that a test cannot run on this machine. It writes past the harness, which would hide it.
pub fn left_out(what: &str) {
    use std::io::Write;
    std::io::stderr().write_all(format!("LEFT OUT: {what}\n").as_bytes()).unwrap();
}
