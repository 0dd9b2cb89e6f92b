//! The terminal explorer.
//!
//! Each screen has a folder, with a file for its state, one for its keys, and one for each panel. A screen computes
//! nothing itself: it asks the library in a [`job`], off the drawing thread, and draws what the job has delivered.

// Each module imports only from the groups above its own.
mod events;
mod keys;
mod rate_limit;
mod theme;

mod job;
mod terminal;
mod widgets;

mod screen;

mod backends;
mod bounds;
mod classes;
mod inspect;
mod runs;
mod sampling;

mod shell;

#[cfg(test)]
mod tests;

use crate::options::Context;
use crate::{output, plugins};
use events::Event;
use ratatui::buffer::Buffer;
use rate_limit::RateLimit;
use screen::Shared;
use shell::{App, TerminalAction};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use terminal::Terminal;
use theme::Look;

/// How often the progress of a job is drawn. With no job, only an event wakes the explorer.
const TICK: Duration = Duration::from_millis(200);

/// Opens the explorer, attached to the run in `watch` if there is one.
pub fn open(context: &Context, watch: Option<PathBuf>) -> anyhow::Result<()> {
    let (sender, events) = mpsc::channel();
    let shared = Shared::new(context, plugins::registry(context), sender.clone());
    let mut app = App::new(shared, Look::from_env()?, watch);
    events::forward_signals(sender.clone())?;
    let outcome = Terminal::enter().and_then(|mut terminal| {
        events::forward_input(sender);
        run_until_quit(&mut app, &mut terminal, &events)
    });
    app.close().into_iter().for_each(output::note);
    match outcome {
        Err(_) if terminal::is_gone() => Ok(()),
        outcome => Ok(outcome?),
    }
}

fn run_until_quit(
    app: &mut App,
    terminal: &mut Terminal,
    events: &Receiver<Event>,
) -> std::io::Result<()> {
    let mut rate_limit = RateLimit::new(Instant::now());
    loop {
        app.update();
        let delay = rate_limit.delay(Instant::now());
        if delay.is_none() {
            let mut frame = Buffer::empty(terminal::area());
            app.draw(&mut frame);
            let bytes = terminal.show(frame, app.look.mouse)?;
            rate_limit.sent(bytes, Instant::now());
        }

        let next = match delay.or(app.is_busy().then_some(TICK)) {
            Some(timeout) => events.recv_timeout(timeout).ok(),
            None => events.recv().ok(),
        };
        // All that has piled up is answered by one frame.
        for event in next.into_iter().chain(events.try_iter()) {
            if !matches!(event, Event::Delivery) {
                rate_limit.user_acted(Instant::now());
            }
            match app.handle(event) {
                Some(TerminalAction::Quit) => return Ok(()),
                Some(TerminalAction::Suspend) => terminal.suspend()?,
                Some(TerminalAction::Repaint) => terminal.reclaim()?,
                None => {}
            }
        }
    }
}
