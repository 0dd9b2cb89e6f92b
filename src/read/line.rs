//! A line of the input, with its place.

#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// Lines count from 1.
    pub number: usize,
    pub text: &'a str,
}

/// The lines of `text`, blank ones included.
pub(crate) fn numbered(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines()).map(|(number, text)| Line { number, text })
}
