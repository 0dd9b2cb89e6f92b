//! Progress on standard error: a bar on a terminal, and an occasional plain line in a log.

use crate::output;
use indicatif::{ProgressBar, ProgressStyle};
use pivotless::Monitor;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(500);
const FIRST_LOG_LINE: Duration = Duration::from_secs(10);
const LONGEST_LOG_GAP: Duration = Duration::from_secs(300);

/// Runs `work`, and shows the progress of its monitor if it takes more than a moment.
pub fn monitored<T>(label: &str, work: impl FnOnce(&Monitor) -> T) -> T {
    let (monitor, start) = (Monitor::new(), Instant::now());
    let describe = || match monitor.fraction() {
        done if done < 0.01 => (done, label.to_owned()),
        done => {
            let left = start.elapsed().as_secs_f64() * (1.0 - done) / done;
            (done, format!("{label}, {} left", output::duration(left)))
        }
    };
    shown(describe, || work(&monitor))
}

/// Runs `work`, and meanwhile shows the finished share and the message that `describe` gives.
pub fn shown<T>(describe: impl Fn() -> (f64, String) + Send, work: impl FnOnce() -> T) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (start, mut next_line) = (Instant::now(), FIRST_LOG_LINE);
            let mut bar = None;
            while waiting.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let (done, message) = describe();
                if io::stderr().is_terminal() {
                    let bar = bar.get_or_insert_with(new_bar);
                    bar.set_position((done * 1000.0) as u64);
                    bar.set_message(message);
                } else if start.elapsed() >= next_line {
                    output::note(format_args!("{:3.0}% {message}", done * 100.0));
                    next_line += next_line.min(LONGEST_LOG_GAP);
                }
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        });
        let _finished = finished;
        work()
    })
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:16}] {percent:>3}% {wide_msg}");
    ProgressBar::new(1000)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}
