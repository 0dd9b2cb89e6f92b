//! A run on a Slurm cluster: the stages that are left to submit, and the jobs that are in the queue.

mod queue;
mod stages;

pub(super) use queue::QueueWatch;
pub use queue::{Queue, QueuedJob};
pub use stages::{Stage, largest_array, stages};
