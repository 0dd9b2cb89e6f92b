//! Progress on standard error: a bar on a terminal, and an occasional plain line in a log.

use crate::output;
use indicatif::{ProgressBar, ProgressStyle};
use pivotless::Monitor;
use pivotless::number::duration;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(500);
const FIRST_LOG_LINE: Duration = Duration::from_secs(10);
/// Work that is less than 1% done has its time estimated once it has run for so long.
const MIN_ELAPSED: Duration = Duration::from_secs(2);
const MAX_LOG_GAP: Duration = Duration::from_secs(300);

/// Runs `work`, and shows the progress of its monitor if it takes more than a moment.
///
/// A log gets its first line as soon as the work proves to be long, so that a user soon learns of work that would take years.
pub fn monitored<T>(label: &str, work: impl FnOnce(&Monitor) -> T) -> T {
    let monitor = Monitor::new();
    monitored_by(&monitor, label, || work(&monitor))
}

/// As [`monitored`], for work that already has a monitor.
pub fn monitored_by<T>(monitor: &Monitor, label: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let left = || seconds_left(monitor.fraction(), start.elapsed());
    let describe = || match left() {
        Some(left) => (monitor.fraction(), format!("{label}, about {} left", duration(left))),
        None => (
            monitor.fraction(),
            format!("{label}, {} so far", duration(start.elapsed().as_secs_f64())),
        ),
    };
    let is_long = || {
        start.elapsed() >= MIN_ELAPSED
            && left().is_some_and(|left| left > FIRST_LOG_LINE.as_secs_f64())
    };
    watched(describe, is_long, work)
}

/// The time left at the mean rate so far, once enough is done to estimate it.
fn seconds_left(done: f64, elapsed: Duration) -> Option<f64> {
    let is_known = done >= 0.01 || (done > 0.0 && elapsed >= MIN_ELAPSED);
    let rate = done / elapsed.as_secs_f64();
    pivotless::run::seconds_left(1.0 - done, rate).filter(|_| is_known)
}

/// Runs `work`, and meanwhile shows the finished fraction and the message that `describe` gives.
pub fn shown<T>(describe: impl Fn() -> (f64, String) + Send, work: impl FnOnce() -> T) -> T {
    watched(describe, || false, work)
}

/// As [`shown`], but a log gets its first line early if `is_long` says so.
fn watched<T>(
    describe: impl Fn() -> (f64, String) + Send,
    is_long: impl Fn() -> bool + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let start = Instant::now();
            let mut next_line = FIRST_LOG_LINE;
            let mut bar = None;
            while waiting.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (done, message) = describe();
                if can_draw_bar() {
                    let bar = bar.get_or_insert_with(new_bar);
                    bar.set_position((done * 1000.0) as u64);
                    bar.set_message(message);
                } else if start.elapsed() >= next_line || (next_line == FIRST_LOG_LINE && is_long())
                {
                    output::note(format_args!("{:3.0}% {message}", done * 100.0));
                    next_line += next_line.min(MAX_LOG_GAP);
                }
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        });
        let _finished = finished;
        work()
    })
}

/// A dumb terminal cannot redraw a line, so it gets the lines of a log.
fn can_draw_bar() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|name| name != "dumb")
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:16}] {percent:>3}% {wide_msg}");
    ProgressBar::new(1000)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}
