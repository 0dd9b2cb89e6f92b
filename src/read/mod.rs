//! Matrices as people have them: typed, printed by a program, or saved in a file.
//!
//! ```
//! use pivotless::read::Reader;
//!
//! let reading = Reader::new().text(">> A = [2 1; 3 4];\n>> det(A)\nans = 5")?;
//! assert_eq!(reading.matrix, "2 1; 3 4".parse()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The content decides the format. An input goes through five stages:
//!
//! 1. **Unpack** (`unpack`): compressed files, archives and workbooks are opened, to find their sheets or variables.
//! 2. **Decode** (`text`): bytes become text.
//! 3. **Strip decoration** (`decoration`): colours, frames and the like go, and every line keeps its number.
//! 4. **Find candidates** (`session`, `choice`): the only matrix is taken, or the one that was asked for.
//! 5. **Parse** (`passage`, and a file for each format), down to the cells that `grid` and `floats` turn into numbers.
//!
//! Text is skipped only if it cannot bear on the values (`titles`), and a [`Remark`] then says so. Where an input could
//! mean two matrices, the [`Refusal`] names the [`Setting`] that decides. Class lists and tables of counts share the
//! first three stages and the splitting of tables, through `stream` and `records`.

mod binary;
mod brackets;
mod choice;
mod context;
pub(crate) mod decoration;
mod factor;
mod floats;
mod grid;
mod latex;
mod market;
mod one_line;
mod options;
mod passage;
mod reader;
#[doc(hidden)]
pub mod records;
mod refusal;
mod session;
mod source;
#[doc(hidden)]
pub mod stream;
mod table;
#[doc(hidden)]
pub mod text;
pub(crate) mod titles;
mod unpack;

// With the public items below, these are what all the readers share.
use context::Context;
use grid::Row;
use refusal::{Result, refuse};
use text::{Line, numbered_lines};

pub use floats::Entry;
pub use options::{By, DecimalMark, Floats, ReadOptions, Setting, Slash};
pub use reader::{Reader, Reading, from_bytes, from_text};
pub use refusal::{Refusal, Remark};
pub use unpack::budget::MAX_BYTES;

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use source::{bounded, names_file};

// Former names.
#[doc(hidden)]
pub use options::ReadOptions as Options;
