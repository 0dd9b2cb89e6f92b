//! The explorer, driven by keys and drawn without a terminal. `INSTA_UPDATE=always` renews the snapshots.

mod shell;
mod terminal;

use super::events::Event;
use super::screen::Shared;
use super::shell::{App, LEAST};
use super::theme::{Glyphs, Look};
use crate::options::Context;
use crossterm::event::{Event as Input, KeyCode, KeyModifiers};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use pivotless::canon::Registry;
use pivotless::simd::Isa;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// With the native backend alone, and none of the user's runs.
pub fn shared() -> Shared {
    let context = Context { isa: Isa::PORTABLE, threads: Some(2), plugins: Vec::new() };
    let mut shared =
        Shared::new(&context, Registry::new(context.isa), std::sync::mpsc::channel().0);
    shared.known_runs = Vec::new;
    shared
}

pub fn text((width, height): (u16, u16), draw: impl FnOnce(&mut Buffer)) -> String {
    let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
    draw(&mut frame);
    let rows = frame.content.chunks(width.into());
    let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
    rows.map(|row| format!("{}\n", row.trim_end())).collect()
}

/// Compares `screen` with its snapshot, which lies in `snapshots/` beside the calling test.
#[track_caller]
pub fn assert_snapshot(name: &str, screen: &str) {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let test_file = workspace.join(std::panic::Location::caller().file());
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(test_file.with_file_name("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.bind(|| insta::assert_snapshot!(name, screen));
}

/// Draws at all sizes from `least` to 100×40, and 500×200.
pub fn at_every_size(least: (u16, u16), mut draw: impl FnMut(&mut Buffer)) {
    let sizes = (least.0..=100).flat_map(|width| (least.1..=40).map(move |height| (width, height)));
    let mut frame = Buffer::default();
    for (width, height) in sizes.chain([(500, 200)]) {
        frame.resize(Rect::new(0, 0, width, height));
        draw(&mut frame);
    }
}

/// The whole explorer, with no terminal.
pub struct Explorer(pub App);

impl Explorer {
    pub fn new() -> Self {
        Self::with(shared(), None)
    }

    pub fn with(shared: Shared, watch: Option<PathBuf>) -> Self {
        Self(App::new(shared, Look { glyphs: Glyphs::Braille, colour: true, mouse: false }, watch))
    }

    /// Types `keys`, where ⏎, ⇥, ⎋ and the arrows stand for themselves, and lets the work of each finish.
    pub fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.settle().hurry(key);
        }
        self.settle()
    }

    /// Presses a key, and waits for nothing.
    pub fn hurry(&mut self, key: char) -> &mut Self {
        let key = match key {
            '⏎' => KeyCode::Enter,
            '⇥' => KeyCode::Tab,
            '⎋' => KeyCode::Esc,
            '←' => KeyCode::Left,
            '→' => KeyCode::Right,
            '↑' => KeyCode::Up,
            '↓' => KeyCode::Down,
            key => KeyCode::Char(key),
        };
        self.0.handle(Event::Input(Input::Key(key.into())));
        self
    }

    pub fn paste(&mut self, text: &str) -> &mut Self {
        self.0.handle(Event::Input(Input::Paste(text.into())));
        self.settle()
    }

    /// Clicks where `text` first stands on the screen.
    #[track_caller]
    pub fn click(&mut self, text: &str) -> &mut Self {
        let screen = self.shows(text).screen();
        let place =
            |(row, line): (usize, &str)| Some((line[..line.find(text)?].chars().count(), row));
        let (column, row) = screen.lines().enumerate().find_map(place).unwrap();
        self.click_at(column as u16, row as u16)
    }

    /// Clicks on a cell of the 80×24 screen.
    pub fn click_at(&mut self, column: u16, row: u16) -> &mut Self {
        // Drawing tells the explorer what is where.
        self.screen();
        let kind = MouseEventKind::Down(MouseButton::Left);
        let click = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        self.0.handle(Event::Input(Input::Mouse(click)));
        self.settle()
    }

    pub fn settle(&mut self) -> &mut Self {
        self.until(|explorer| !explorer.0.is_busy())
    }

    #[track_caller]
    pub fn shows(&mut self, wanted: &str) -> &mut Self {
        self.until(|explorer| explorer.screen().contains(wanted))
    }

    #[track_caller]
    pub fn until(&mut self, done: impl Fn(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        loop {
            self.0.update();
            if done(self) {
                return self;
            }
            // The limit only ends a hang, so it leaves space for a busy machine.
            assert!(start.elapsed() < Duration::from_secs(600), "\n{}", self.screen());
            std::thread::sleep(Duration::from_millis(3));
        }
    }

    pub fn screen(&mut self) -> String {
        self.screen_of((80, 24))
    }

    pub fn screen_of(&mut self, size: (u16, u16)) -> String {
        text(size, |frame| self.0.draw(frame))
    }

    /// Draws it at every size that shows it, and in ASCII, where each glyph must have a stand-in.
    pub fn endures(&mut self) -> &mut Self {
        at_every_size(LEAST, |frame| self.0.draw(frame));
        let marks = self.screen().matches('?').count();
        self.0.look.glyphs = Glyphs::Ascii;
        let plain = self.screen();
        assert!(plain.is_ascii() && plain.matches('?').count() == marks, "\n{plain}");
        self.0.look.glyphs = Glyphs::Braille;
        self
    }

    /// Compares the screen with its snapshot, which lies in `snapshots/` beside the calling test.
    #[track_caller]
    pub fn snapshot(&mut self, name: &str) -> &mut Self {
        self.snapshot_without(name, &[])
    }

    /// Leaves out what follows each of `labels` in its row.
    #[track_caller]
    pub fn snapshot_without(&mut self, name: &str, labels: &[&str]) -> &mut Self {
        let kept = |row: &str| {
            let end = labels.iter().find_map(|label| Some(row.find(label)? + label.len()));
            format!("{}\n", &row[..end.unwrap_or(row.len())])
        };
        let screen: String = self.screen().lines().map(kept).collect();
        assert_snapshot(name, &screen);
        self.endures()
    }
}
