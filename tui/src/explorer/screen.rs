//! What a screen is, and what the screens have in common.

use super::events::Event;
use super::job::{JobSettings, Work};
use super::keys::{Hint, Keys};
use super::theme;
use super::widgets::Canvas;
use crate::options::Context;
use crate::output::quoted;
use pivotless::BigRational;
use pivotless::canon::{Canonicalizer, Native, Registry};
use pivotless::elimination::RationalMatrix;
use pivotless::matrix::BitMatrix;
use pivotless::run::state_folder;
use ratatui::layout::Rect;
use ratatui::text::Span;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;

pub trait Screen: Sized + 'static {
    const NAME: &str;
    /// The mathematics of the screen in a few sentences, for the help.
    const MATHEMATICS: &str;

    /// The keys that work just now.
    fn bindings(&self) -> Vec<Binding<Self>>;

    /// The shell collects their results, shows their progress and cancels them.
    fn jobs(&mut self) -> Vec<&mut dyn Work>;

    /// Asks for the work that the present state needs. It is called before each frame, and after each key.
    fn update(&mut self, shared: &mut Shared);

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared);

    /// One line that tells a newcomer what is shown.
    fn caption(&self) -> String;

    /// The shell commands that give the same result.
    fn commands(&self, shared: &Shared) -> Vec<String>;

    /// A click on a row or a cell, by the number that `draw` gave it.
    fn click(&mut self, _item: usize) {}

    /// A click on the header of a sortable column.
    fn sort(&mut self, _column: usize) {}

    /// A click on a chart, with the value of its horizontal scale at that place.
    fn point(&mut self, _chart: usize, _x: f64) {}

    fn paste(&mut self, _shared: &mut Shared, _text: &str) -> anyhow::Result<()> {
        anyhow::bail!("Nothing here takes a paste. Classes and Inspect take a matrix.")
    }

    /// The matrix that a key can take to another screen, or else the reason why there is none.
    fn matrix(&self, _shared: &Shared) -> anyhow::Result<ShownMatrix> {
        anyhow::bail!("This screen shows no matrix.")
    }

    /// Shows a matrix that comes from another screen.
    fn receive(&mut self, _matrix: Arc<RationalMatrix>) -> anyhow::Result<()> {
        anyhow::bail!("This screen takes no matrix.")
    }

    /// Winds up, and gives the lines to leave on the terminal.
    fn close(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// The matrix on a screen.
pub struct ShownMatrix {
    pub matrix: Arc<RationalMatrix>,
    /// Which matrix it is, such as `the witness`.
    pub description: String,
}

impl ShownMatrix {
    pub fn of_bits(bits: &BitMatrix, description: String) -> anyhow::Result<Self> {
        Ok(Self { matrix: Arc::new(rational(bits)?), description })
    }
}

/// A 0/1 matrix in the type that elimination takes.
pub fn rational(bits: &BitMatrix) -> pivotless::Result<RationalMatrix> {
    let n = bits.size();
    let entry = |cell| BigRational::from_integer(u8::from(bits.get(cell / n, cell % n)).into());
    RationalMatrix::new(n, (0..n * n).map(entry).collect())
}

pub struct Binding<S> {
    pub hint: Hint,
    pub effect: Effect<S>,
}

pub enum Effect<S> {
    /// It is given the step of the key.
    Act(fn(&mut S, &mut Shared, i64)),
    Ask(Question<S>),
    /// It asks for a path, which Tab completes.
    AskPath(Question<S>),
}

/// A line for the user to type.
pub struct Question<S> {
    pub advice: &'static str,
    pub initial: fn(&S) -> String,
    /// After an error, the question stays open.
    pub answer: fn(&mut S, &mut Shared, &str) -> anyhow::Result<()>,
}

impl Keys {
    pub fn act<S>(
        self,
        word: &'static str,
        help: &'static str,
        action: fn(&mut S, &mut Shared, i64),
    ) -> Binding<S> {
        Binding { hint: Hint { keys: self, word, help }, effect: Effect::Act(action) }
    }

    pub fn ask<S>(
        self,
        word: &'static str,
        help: &'static str,
        question: Question<S>,
    ) -> Binding<S> {
        Binding { hint: Hint { keys: self, word, help }, effect: Effect::Ask(question) }
    }

    pub fn ask_path<S>(
        self,
        word: &'static str,
        help: &'static str,
        question: Question<S>,
    ) -> Binding<S> {
        Binding { hint: Hint { keys: self, word, help }, effect: Effect::AskPath(question) }
    }
}

/// The state that all screens see.
pub struct Shared {
    pub context: Context,
    pub job_settings: JobSettings,
    pub registry: Registry,
    /// Lists the folders of the user's runs.
    pub known_runs: fn() -> Vec<PathBuf>,
    /// The active backend's place in the registry.
    pub active: usize,
    /// The matrix last selected among the classes.
    pub matrix: Option<BitMatrix>,
    /// A message that is shown until the next key.
    pub notice: Option<Span<'static>>,
    /// The notice that the last key took away.
    dismissed: Option<Span<'static>>,
}

impl Shared {
    pub fn new(context: &Context, registry: Registry, events: Sender<Event>) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let job_settings = JobSettings { events, threads: context.threads.unwrap_or_else(cores) };
        let context = context.clone();
        Self {
            context,
            job_settings,
            registry,
            known_runs: state_folder::known,
            active: 0,
            matrix: None,
            notice: None,
            dismissed: None,
        }
    }

    pub fn backend(&self) -> Arc<dyn Canonicalizer> {
        self.registry.backends()[self.active].canonicalizer.clone()
    }

    /// `--plugin` as the explorer was given it, after a space.
    pub fn plugin_flags(&self) -> String {
        self.context.plugins.iter().map(|file| format!(" --plugin {}", quoted(file))).collect()
    }

    /// What a command needs to use the active backend, after a space.
    pub fn backend_flags(&self) -> String {
        match self.backend().name() {
            Native::NAME => String::new(),
            name => format!(" --backend {name}{}", self.plugin_flags()),
        }
    }

    pub fn tell(&mut self, message: impl Into<String>) {
        self.notice = Some(Span::styled(message.into(), theme::NOTICE));
    }

    pub fn complain(&mut self, error: impl std::fmt::Display) {
        self.notice = Some(Span::styled(error.to_string(), theme::BAD));
    }

    pub fn dismiss(&mut self) {
        self.dismissed = self.notice.take();
    }

    /// Fails if `path` is in no folder, or if it exists and the user has not yet agreed to replace it.
    pub fn check_export(&mut self, path: &Path) -> anyhow::Result<()> {
        const OVERWRITE: &str = "That file exists. Enter again replaces it.";
        anyhow::ensure!(path.parent().is_some_and(Path::is_dir), "There is no such folder.");
        anyhow::ensure!(!path.exists() || self.confirmed(OVERWRITE), OVERWRITE);
        Ok(())
    }

    /// Gives a warning, unless the key before this one gave the same.
    pub fn confirmed(&mut self, warning: &str) -> bool {
        let again = self.dismissed.as_ref().is_some_and(|last| last.content == warning);
        if !again {
            self.tell(warning);
        }
        again
    }
}

/// A path as it is typed in an answer, where no shell expands `~`.
pub fn typed_path(text: &str) -> anyhow::Result<PathBuf> {
    anyhow::ensure!(!text.trim().is_empty(), "Type a path.");
    Ok(match (Path::new(text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    })
}
