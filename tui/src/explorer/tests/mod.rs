//! The explorer, driven by keys and drawn without a terminal. `INSTA_UPDATE=always` renews the snapshots.

mod screens;
mod terminal;

use super::events::Event;
use super::screen::Shared;
use super::shell::{App, LEAST};
use super::theme::{Glyphs, Look};
use crate::options::Context;
use crossterm::event::{Event as Input, KeyCode};
use pivotless::canon::Registry;
use pivotless::run::{Options, Run, Task};
use pivotless::{Monitor, simd::Isa};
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

/// Counts 5×5 by ones in six units, or one shard of them.
pub fn count_into(dir: &Path, shard: Option<&str>) {
    let mut options = Options::new(Isa::PORTABLE);
    (options.folder, options.shard) = (Some(dir.into()), shard.map(|shard| shard.parse().unwrap()));
    let task = Task::by_ones(5).and_then(|task| task.with_buckets(6)).unwrap();
    Run::new(task, options, &|_| ()).unwrap().execute(&Monitor::new(), &|_| ()).unwrap();
}

pub fn text((width, height): (u16, u16), draw: impl FnOnce(&mut Buffer)) -> String {
    let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
    draw(&mut frame);
    let rows = frame.content.chunks(width.into());
    let rows = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
    rows.map(|row| format!("{}\n", row.trim_end())).collect()
}

/// All sizes from `least` to 100×40, and 500×200.
pub fn at_every_size(least: (u16, u16), mut draw: impl FnMut(&mut Buffer)) {
    let sizes = (least.0..=100).flat_map(|width| (least.1..=40).map(move |height| (width, height)));
    let mut frame = Buffer::default();
    for (width, height) in sizes.chain([(500, 200)]) {
        frame.resize(Rect::new(0, 0, width, height));
        draw(&mut frame);
    }
}

struct Explorer(App);

impl Explorer {
    fn new() -> Self {
        Self::with(shared(), None)
    }

    fn with(shared: Shared, watch: Option<PathBuf>) -> Self {
        Self(App::new(shared, Look { glyphs: Glyphs::Braille, colour: true, mouse: false }, watch))
    }

    /// Types `keys`, where ⏎, ⎋ and the arrows stand for themselves, and lets the work of each finish.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.settle().hurry(key);
        }
        self.settle()
    }

    fn hurry(&mut self, key: char) -> &mut Self {
        let key = match key {
            '⏎' => KeyCode::Enter,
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

    fn paste(&mut self, text: &str) -> &mut Self {
        self.0.handle(Event::Input(Input::Paste(text.into())));
        self.settle()
    }

    fn settle(&mut self) -> &mut Self {
        self.until(|explorer| !explorer.0.is_busy())
    }

    #[track_caller]
    fn shows(&mut self, wanted: &str) -> &mut Self {
        self.until(|explorer| explorer.screen().contains(wanted))
    }

    #[track_caller]
    fn until(&mut self, done: impl Fn(&mut Self) -> bool) -> &mut Self {
        let start = Instant::now();
        loop {
            self.0.update();
            if done(self) {
                return self;
            }
            assert!(start.elapsed() < Duration::from_secs(30), "\n{}", self.screen());
            std::thread::sleep(Duration::from_millis(3));
        }
    }

    fn screen(&mut self) -> String {
        text((80, 24), |frame| self.0.draw(frame))
    }

    /// Draws it at every size that shows it, and in ASCII, where each glyph must have a stand-in.
    fn endures(&mut self) -> &mut Self {
        at_every_size(LEAST, |frame| self.0.draw(frame));
        let marks = self.screen().matches('?').count();
        self.0.look.glyphs = Glyphs::Ascii;
        let plain = self.screen();
        assert!(plain.is_ascii() && plain.matches('?').count() == marks, "\n{plain}");
        self.0.look.glyphs = Glyphs::Braille;
        self
    }

    fn snapshot(&mut self, name: &str) -> &mut Self {
        self.snapshot_without(name, &[])
    }

    /// Leaves out what follows each of `labels` in its row.
    fn snapshot_without(&mut self, name: &str, labels: &[&str]) -> &mut Self {
        let kept = |row: &str| {
            let end = labels.iter().find_map(|label| Some(row.find(label)? + label.len()));
            format!("{}\n", &row[..end.unwrap_or(row.len())])
        };
        let screen: String = self.screen().lines().map(kept).collect();
        insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!(name, screen) });
        self.endures()
    }
}
