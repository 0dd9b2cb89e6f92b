//! Class lists as files.

mod format;
mod graph6;
pub(crate) mod read;
mod write;

pub use format::Format;
pub(crate) use write::save_whole;
pub use write::{save, write};
