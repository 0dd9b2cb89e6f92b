//! The parts that panels are made of. None of them cuts text without an ellipsis to say so.

mod bars;
mod canvas;
mod chart;
mod dialog;
mod grid;
mod prose;
mod scale;
mod sheet;
mod sort;
mod table;

pub use bars::Bars;
pub use canvas::{Canvas, Target, columns, gauge, places, rows};
pub use chart::{Chart, Mark, Series};
pub use grid::Grid;
pub use prose::{Prose, Scroll};
pub use scale::Scale;
pub use sheet::{Entry, Sheet};
pub use sort::Sort;
pub use table::{Column, Cursor};
