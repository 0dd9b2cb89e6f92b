//! Starting a count, for the command line and the explorer alike: the request, its folder, and a detached worker.

mod detach;
mod request;
pub mod state_folder;
mod subject;

pub use detach::detach;
pub use request::{LONG_SECONDS, Part, Request, obstacle};
pub use subject::{Method, Subject};
