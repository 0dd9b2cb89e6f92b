//! Work off the drawing thread.
//!
//! Each job has a rayon pool of its own. A shared pool would queue a quick job behind a slow one, whereas the system's
//! scheduler gives every thread its turn, the drawing thread included.

use super::events::Event;
use pivotless::Monitor;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

/// What every job is started with.
pub struct JobSettings {
    /// A job wakes the explorer through this when it has something to show.
    pub events: Sender<Event>,
    pub threads: usize,
}

/// A value that is computed from a key. The last one stays shown until the next arrives.
pub struct Job<K, T> {
    /// What the user is told while it works. A job with no label works unseen while its screen is shown,
    /// and may never end.
    label: Option<&'static str>,
    parallel: bool,
    wanted: Option<K>,
    delivered: Option<(K, T)>,
    state: State<T>,
}

enum State<T> {
    Idle,
    Running { monitor: Monitor, since: Instant, threads: usize, messages: Receiver<Message<T>> },
    Cancelled,
    Failed(String),
}

enum Message<T> {
    Partial(T),
    Final(anyhow::Result<T>),
}

/// What the work of a job is given: a monitor, and a way to show values before it ends.
pub struct Feed<T> {
    pub monitor: Monitor,
    messages: Sender<Message<T>>,
    events: Sender<Event>,
}

impl<T> Feed<T> {
    /// Shows a value that a later one will replace.
    pub fn show(&self, value: T) {
        self.send(Message::Partial(value));
    }

    fn send(&self, message: Message<T>) {
        if self.messages.send(message).is_ok() {
            let _ = self.events.send(Event::Delivery);
        }
    }
}

impl<K, T> Job<K, T> {
    /// A job on one thread, whose progress is shown under `label`.
    pub fn serial(label: &'static str) -> Self {
        Self::new(Some(label), false)
    }

    /// A job on all threads, whose progress is shown under `label`.
    pub fn parallel(label: &'static str) -> Self {
        Self::new(Some(label), true)
    }

    /// A job on one thread that shows no progress, and that Esc does not cancel.
    pub fn standing() -> Self {
        Self::new(None, false)
    }

    fn new(label: Option<&'static str>, parallel: bool) -> Self {
        Self { label, parallel, wanted: None, delivered: None, state: State::Idle }
    }

    /// Ends the work, and forgets its value.
    pub fn clear(&mut self) {
        *self = Self::new(self.label, self.parallel);
    }

    /// The latest value with its own key, which may be an earlier one than is wanted.
    pub fn latest(&self) -> Option<&(K, T)> {
        self.delivered.as_ref()
    }

    pub fn wanted(&self) -> Option<&K> {
        self.wanted.as_ref()
    }

    pub fn error(&self) -> Option<&str> {
        if let State::Failed(error) = &self.state { Some(error) } else { None }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.state, State::Running { .. })
    }

    fn enter(&mut self, state: State<T>) {
        if let State::Running { monitor, .. } = std::mem::replace(&mut self.state, state) {
            monitor.cancel();
        }
    }
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Job<K, T> {
    /// Starts `work`, unless this key is the one already wanted.
    pub fn want(
        &mut self,
        settings: &JobSettings,
        key: K,
        work: impl FnOnce(K, &Feed<T>) -> anyhow::Result<T> + Send + 'static,
    ) {
        if self.wanted.as_ref() == Some(&key) {
            return;
        }
        let (sender, messages) = mpsc::channel();
        let monitor = Monitor::new();
        let feed =
            Feed { monitor: monitor.clone(), messages: sender, events: settings.events.clone() };
        let threads = if self.parallel { settings.threads } else { 1 };
        self.wanted = Some(key.clone());
        let spawned = thread::Builder::new().spawn(move || {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let outcome = pool.map(|pool| pool.install(|| work(key, &feed)));
            feed.send(Message::Final(outcome.unwrap_or_else(|error| Err(error.into()))));
        });
        self.enter(match spawned {
            Ok(_) => State::Running { monitor, since: Instant::now(), threads, messages },
            Err(error) => State::Failed(format!("no thread could be started: {error}")),
        });
    }

    /// The value for the key that is wanted, whole or partial.
    pub fn current(&self) -> Option<&T> {
        self.latest().filter(|(key, _)| Some(key) == self.wanted()).map(|(_, value)| value)
    }

    /// For an action that is done once: its outcome, after which the job is free again.
    pub fn take(&mut self) -> Option<Result<T, String>> {
        let outcome = match &self.state {
            State::Running { .. } => return None,
            State::Failed(error) => Some(Err(error.clone())),
            State::Idle | State::Cancelled => self.delivered.take().map(|(_, value)| Ok(value)),
        };
        self.clear();
        outcome
    }

    /// Waits up to a second for the next delivery, so that the work can end in good order before the program does.
    pub fn linger(&mut self, cancel: bool) {
        let State::Running { monitor, messages, .. } = &self.state else { return };
        if cancel {
            monitor.cancel();
        }
        if let Ok(message) = messages.recv_timeout(Duration::from_secs(1)) {
            self.receive(message);
        }
    }

    fn receive(&mut self, message: Message<T>) {
        match message {
            Message::Partial(value) => self.delivered = self.wanted.clone().zip(Some(value)),
            Message::Final(Ok(value)) => {
                self.receive(Message::Partial(value));
                self.enter(State::Idle);
            }
            Message::Final(Err(error)) => self.enter(State::Failed(format!("{error:#}"))),
        }
    }
}

impl<K, T> Drop for Job<K, T> {
    fn drop(&mut self) {
        self.enter(State::Idle);
    }
}

/// What the status line tells of a job.
#[derive(Clone, Copy)]
pub enum Activity {
    Running { label: &'static str, fraction: f64, elapsed: Duration },
    Cancelled { label: &'static str },
}

/// What a running job asks of the machine.
#[derive(Clone, Copy)]
pub struct Demand {
    pub threads: usize,
    pub since: Instant,
    /// Whether the user is told of the job while it works.
    pub is_labelled: bool,
}

/// A job of any type.
pub trait Work {
    /// Takes in what has been delivered.
    fn collect(&mut self);
    fn activity(&self) -> Option<Activity>;
    /// `None` unless the job is running, paused or not.
    fn demand(&self) -> Option<Demand>;
    /// A paused job keeps what it has done, and takes no CPU.
    fn set_paused(&mut self, paused: bool);
    fn cancel(&mut self);
    /// Lets the next [`Job::want`] start work that was cancelled.
    fn retry(&mut self);
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Work for Job<K, T> {
    fn collect(&mut self) {
        while let State::Running { messages, .. } = &self.state
            && let Ok(message) = messages.try_recv()
        {
            self.receive(message);
        }
    }

    fn activity(&self) -> Option<Activity> {
        let label = self.label?;
        match &self.state {
            State::Running { monitor, since, .. } => Some(Activity::Running {
                label,
                fraction: monitor.fraction(),
                elapsed: since.elapsed(),
            }),
            State::Cancelled => Some(Activity::Cancelled { label }),
            State::Idle | State::Failed(_) => None,
        }
    }

    fn demand(&self) -> Option<Demand> {
        let State::Running { since, threads, .. } = self.state else { return None };
        Some(Demand { threads, since, is_labelled: self.label.is_some() })
    }

    fn set_paused(&mut self, paused: bool) {
        if let State::Running { monitor, .. } = &self.state {
            monitor.set_paused(paused);
        }
    }

    fn cancel(&mut self) {
        if self.is_running() && self.label.is_some() {
            self.enter(State::Cancelled);
        }
    }

    fn retry(&mut self) {
        if matches!(self.state, State::Cancelled) {
            self.wanted = None;
            self.state = State::Idle;
        }
    }
}
