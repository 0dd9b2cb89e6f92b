//! What unpacking gives.

use crate::read::binary::variable::Variable;
use std::borrow::Cow;

/// A file, a sheet or a variable.
pub(crate) struct Part<'a> {
    /// The input itself has no name.
    pub name: Option<String>,
    pub content: Content<'a>,
}

pub(crate) enum Content<'a> {
    File(Cow<'a, [u8]>),
    /// A line for each row, with tabs between the cells.
    Sheet(String),
    Variable(Variable),
}
