//! Starting a count, for the command line and the explorer alike: the request, its folder, and a detached worker.

mod detach;
mod request;
pub mod state_folder;

pub use detach::detach;
pub use request::{LONG_SECONDS, Part, Request, Subject, size};
