//! Class lists as files.

mod format;
mod graph6;
pub(crate) mod read;
mod saved;
mod write;

pub use format::Format;
pub use saved::{ListReader, SavedList};
pub(crate) use write::{Fields, save_whole, write_fields};
pub use write::{save, write};
