//! Taking the terminal, and giving it back as it was however the explorer ends.
//!
//! `ratatui::Terminal` is not used: it writes for a frame that has not changed, and its destructor panics on a terminal
//! that is gone.

use crossterm::cursor::{Hide, Show};
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::{Print, ResetColor};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{execute, queue};
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use rustix::termios::{tcgetattr, tcgetwinsize};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::{mem, panic, process, ptr};

/// Clicks and the wheel only. crossterm's own command would also report every motion, over SSH too.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

/// The terminal, for as long as the explorer has it.
#[derive(Default)]
pub struct Terminal {
    shown: Buffer,
    mouse: bool,
}

impl Terminal {
    pub fn enter() -> io::Result<Self> {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
            // On a job's thread too: the explorer cannot go on without its terminal.
            process::exit(101);
        }));
        // A plugin may end the program by calling `exit`.
        extern "C" fn at_exit() {
            give_back();
        }
        // SAFETY: the function lives as long as the program, and does nothing once the terminal has been given back.
        #[allow(unsafe_code)]
        unsafe {
            libc::atexit(at_exit);
        }
        let mut terminal = Self::default();
        terminal.reclaim()?;
        Ok(terminal)
    }

    /// Sets the modes again, and has the next frame painted in full.
    pub fn reclaim(&mut self) -> io::Result<()> {
        self.shown = Buffer::default();
        self.mouse = false;
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        execute!(
            unbuffered_output()?,
            EnterAlternateScreen,
            EnableBracketedPaste,
            Print(MOUSE_OFF),
            Hide
        )
    }

    /// Writes what differs from the last frame, and so nothing if nothing does. Gives the number of bytes written.
    pub fn show(&mut self, frame: Buffer, mouse: bool) -> io::Result<usize> {
        let mut bytes = Vec::new();
        if mem::replace(&mut self.mouse, mouse) != mouse {
            queue!(bytes, Print(if mouse { MOUSE_ON } else { MOUSE_OFF }))?;
        }
        if self.shown.area != frame.area {
            queue!(bytes, Clear(ClearType::All))?;
            self.shown = Buffer::empty(frame.area);
        }
        let changes = self.shown.diff(&frame);
        if !changes.is_empty() {
            CrosstermBackend::new(&mut bytes).draw(changes.into_iter())?;
        }
        self.shown = frame;
        if !bytes.is_empty() {
            unbuffered_output()?.write_all(&bytes)?;
        }
        Ok(bytes.len())
    }

    /// Stops the job as Ctrl-Z does, until `fg`. With no shell to come back from, the system ignores the signal.
    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        // SAFETY: all zeros is a valid `sigaction`, the default one. The handler that it displaces is put back as it was.
        #[allow(unsafe_code)]
        unsafe {
            let default = mem::zeroed();
            let mut ours = mem::zeroed();
            libc::sigaction(libc::SIGTSTP, &default, &mut ours);
            libc::kill(0, libc::SIGTSTP);
            libc::sigaction(libc::SIGTSTP, &ours, ptr::null_mut());
        }
        self.reclaim()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

/// Standard output without its buffer. Bytes that a lost terminal refused would stay in that buffer, and make the
/// program's last flush fail.
fn unbuffered_output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Restores the terminal's modes. Errors are ignored, since the terminal may be gone.
fn give_back() {
    if terminal::is_raw_mode_enabled().unwrap_or(false) {
        let _ = unbuffered_output().and_then(|mut output| {
            execute!(output, Print(MOUSE_OFF), DisableBracketedPaste, ResetColor)?;
            execute!(output, LeaveAlternateScreen, Show)
        });
        let _ = terminal::disable_raw_mode();
    }
}

pub fn is_gone() -> bool {
    tcgetattr(io::stdout()).is_err()
}

/// The size of the window. A serial line or a container may report none, and is taken to be 80×24.
pub fn area() -> Rect {
    match tcgetwinsize(io::stdout()) {
        Ok(size) if size.ws_col > 0 && size.ws_row > 0 => {
            Rect::new(0, 0, size.ws_col.min(1000), size.ws_row.min(500))
        }
        _ => Rect::new(0, 0, 80, 24),
    }
}
