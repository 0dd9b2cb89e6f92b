//! The parts that panels are made of. None of them cuts text without an ellipsis to say so.

mod bars;
mod canvas;
mod chart;
mod dialog;
mod grid;
mod numbers;
mod prose;
mod scale;
mod sort;
mod sortable_table;
mod table;

pub use bars::Bars;
pub use canvas::{Canvas, Target, columns, gauge, places, rows};
pub use chart::{Chart, Mark, Series};
pub use grid::Grid;
pub use numbers::Numbers;
pub use prose::{Prose, Scroll};
pub use scale::Scale;
pub use sort::Sort;
pub use sortable_table::{Entry, SortableTable};
pub use table::{Column, Cursor};
