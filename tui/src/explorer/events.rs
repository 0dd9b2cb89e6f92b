//! All that can wake the explorer, on one channel.

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use std::sync::mpsc::Sender;
use std::time::Duration;
use std::{io, thread};

const HANG_UP_POLL: Duration = Duration::from_millis(250);

pub enum Event {
    Input(crossterm::event::Event),
    /// A job has something new.
    Delivery,
    Suspend,
    Continue,
    /// A signal to end, or the loss of the terminal.
    End,
}

pub fn forward_signals(events: Sender<Event>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT])?;
    let event = |signal| match signal {
        SIGTSTP => Event::Suspend,
        SIGCONT => Event::Continue,
        _ => Event::End,
    };
    thread::spawn(move || signals.forever().try_for_each(|signal| events.send(event(signal))));
    Ok(())
}

/// crossterm's reader never returns once the terminal is gone, and SIGHUP may never come. So the reader has a thread
/// that nobody waits for, and a second thread looks out for the hang-up.
pub fn forward_input(events: Sender<Event>) {
    let input = events.clone();
    thread::spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            input.send(Event::Input(event))?;
        }
        input.send(Event::End)
    });
    thread::spawn(move || {
        while rustix::termios::tcgetattr(io::stdin()).is_ok() {
            thread::sleep(HANG_UP_POLL);
        }
        events.send(Event::End)
    });
}
