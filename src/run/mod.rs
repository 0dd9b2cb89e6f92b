//! Running a count: in memory, or in a folder that survives any fault and that many hosts can share.
//!
//! A [`Task`] says what to count. [`Task::count`] does it at once; a [`Run`] does it with checkpoints and progress.
//! A [`Viewer`] reads a run's folder, and a [`Merge`] puts shards together.

mod count;
mod decimal;
mod folder;
mod job;
mod memory;
mod merge;
mod options;
mod plan;
mod progress;
mod runner;
mod shard;
mod status;
mod worker;

pub use count::{Count, Matrices};
pub use folder::{Heartbeat, State};
pub use job::{Job, Method, Task};
pub use memory::default_memory;
pub use merge::{Audited, Merge};
pub use options::{Options, Shown};
pub use plan::Plan;
pub use progress::Progress;
pub use runner::Run;
pub use shard::Shard;
pub use status::{LevelStatus, Status, Viewer};
