//! A pseudo-terminal with a program on it, and the screen that a user would see.

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::{Duration, Instant};

pub const EXECUTABLE: &str = env!("CARGO_BIN_EXE_pivotless");

pub const ESC: &str = "\x1b";

const PATIENCE: Duration = Duration::from_secs(90);

pub struct Session {
    master: Option<Box<dyn MasterPty + Send>>,
    child: Box<dyn Child + Send + Sync>,
    modes_before: String,
    pub parser: vt100::Parser,
    pub bytes: Vec<u8>,
}

/// A command with `home` as its home, and nothing else of the user's.
pub fn command(home: &Path, words: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.env_clear();
    command.cwd(home);
    command.env("HOME", home);
    command.env("PATH", "/usr/bin:/bin");
    command.env("LANG", "C.UTF-8");
    command
}

#[track_caller]
pub fn wait_until(patience: Duration, what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < patience, "still waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Session {
    pub fn explorer(home: &Path) -> Self {
        let mut session = Self::of(command(home, &[EXECUTABLE]));
        session.shows("New count");
        session
    }

    pub fn of(command: CommandBuilder) -> Self {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let modes_before = format!("{:?}", pty.master.get_termios());
        let child = pty.slave.spawn_command(command).unwrap();
        let parser = vt100::Parser::default();
        Self { master: Some(pty.master), child, modes_before, parser, bytes: Vec::new() }
    }

    #[allow(unsafe_code)]
    fn fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the master owns the descriptor, and is borrowed for as long.
        unsafe { BorrowedFd::borrow_raw(self.master.as_ref().unwrap().as_raw_fd().unwrap()) }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        assert_eq!(rustix::io::write(self.fd(), keys.as_bytes()), Ok(keys.len()));
        self
    }

    /// Takes what is written within 20 ms, and tells whether there was any.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 1 << 14];
        let moment = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };
        let ready = poll(&mut [PollFd::new(&self.fd(), PollFlags::IN)], Some(&moment)) == Ok(1);
        let length = if ready { rustix::io::read(self.fd(), &mut buffer).unwrap_or(0) } else { 0 };
        self.parser.process(&buffer[..length]);
        self.bytes.extend(&buffer[..length]);
        length > 0
    }

    /// The bytes that are written during `time`.
    pub fn listen(&mut self, time: Duration) -> usize {
        let start = Instant::now();
        let before = self.bytes.len();
        while self.read() || start.elapsed() < time {}
        self.bytes.len() - before
    }

    pub fn screen(&self) -> String {
        self.parser.screen().contents()
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.shows_any(&[text])
    }

    #[track_caller]
    pub fn shows_any(&mut self, texts: &[&str]) -> &mut Self {
        let start = Instant::now();
        while self.read() || !texts.iter().any(|text| self.screen().contains(text)) {
            assert!(start.elapsed() < PATIENCE, "none of {texts:?} in:\n{}", self.screen());
        }
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.parser.screen_mut().set_size(rows, cols);
        self.master.as_ref().unwrap().resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        let pid = Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap();
        kill_process(pid, signal).unwrap();
        self
    }

    /// Closes the terminal. The program must then end.
    #[track_caller]
    pub fn hang_up(mut self) {
        self.master = None;
        self.wait_for_success();
    }

    #[track_caller]
    pub fn ends(&mut self) -> &mut Self {
        self.wait_for_success();
        while self.read() {}
        self
    }

    #[track_caller]
    fn wait_for_success(&mut self) {
        wait_until(PATIENCE, "it ends", || self.child.try_wait().unwrap().is_some());
        assert!(self.child.wait().unwrap().success(), "{}", self.screen());
    }

    #[track_caller]
    pub fn is_restored(&mut self) -> &mut Self {
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor());
        assert_eq!(screen.input_mode_diff(vt100::Parser::default().screen()), b"");
        assert_eq!(format!("{:?}", self.master.as_ref().unwrap().get_termios()), self.modes_before);
        self
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
