//! Running a count: in memory, or in a folder that can be stopped, resumed and shared between hosts.
//!
//! A [`Task`] says what to count, by a built-in method or by [an enumerator of your own](Task::custom).
//! [`Task::count`] computes it at once, and a [`Run`] adds checkpoints and progress.
//! A [`Viewer`] reads a run's folder, and a [`Merge`] adds up the shards of a run.
//!
//! A run is a sequence of levels, each computed from the one below. A level is split into units, and a finished unit
//! is one file. To read the source, start with `worker.rs`, whose header explains how workers share a folder.
//!
//! | subject | modules |
//! |---|---|
//! | what a user asks for, and the list of their runs | `request`, `state_folder` |
//! | what to count, and how | `job`, `task`, `options` |
//! | whether it fits | `plan`, `threads`, `disk` |
//! | computing it | `runner`, `worker`, `claims`, `claimed_units` |
//! | the files of a run | `folder` |
//! | what a worker reports | `progress`, `rate`, `reporter`, `heartbeat`, `history` |
//! | watching a run | `viewer`, `status`, `assignments` |
//! | the result | `count`, `merge`, `audit`, `export` |
//! | clusters | `slurm`, `external_command` |

mod assignments;
mod audit;
mod claimed_units;
mod claims;
mod count;
mod disk;
mod export;
mod external_command;
mod folder;
mod heartbeat;
mod history;
mod job;
mod merge;
mod options;
mod plan;
mod progress;
mod rate;
mod reporter;
mod request;
mod runner;
#[doc(hidden)]
pub mod slurm;
#[doc(hidden)]
pub mod state_folder;
mod status;
mod task;
mod threads;
mod viewer;
mod worker;

pub use crate::enumerate::Shard;
pub use crate::memory::default_memory;
pub use audit::Audited;
pub use count::{Count, Matrices};
pub use disk::DiskShortfall;
pub use export::{Exported, export};
pub use folder::Removed;
pub use heartbeat::{Cause, Heartbeat, State};
pub use job::{Job, Method};
pub use merge::Merge;
pub use options::{Options, RequestedValues};
pub use plan::Plan;
pub use progress::Progress;
pub use runner::Run;
pub use status::{LevelStatus, Status};
pub use task::Task;
pub use viewer::Viewer;

// These serve our own command line, explorer and Python module.
#[doc(hidden)]
pub use {
    crate::memory::parse_memory,
    assignments::Assignment,
    claimed_units::unit_name,
    heartbeat::now,
    history::{Activity, Event, EventKind, History, Moment},
    rate::seconds_left,
    request::{JobSpec, Request},
};

// These are former names, which released programs may use.
#[doc(hidden)]
pub use options::{RequestedValues as RequestedFigures, RequestedValues as Shown};
