//! What one pass over an input is told, and what it finds out beside the matrix.

use super::titles;
use super::{Floats, ReadOptions, Refusal, Remark, Result, Setting};
use crate::number::parse::quoted;

const MAX_REMARKS: usize = 100;

#[derive(Clone, Default)]
pub(super) struct Context {
    pub options: ReadOptions,
    /// The sheet or variable that was asked for, until it is found.
    pub part: Option<String>,
    /// Whether the decimals in hand stand for floats that a workbook stores.
    pub in_workbook: bool,
    pub remarks: Vec<Remark>,
    /// The fair readings of the floats that were met, with the one in use first.
    pub fair_readings: Vec<Floats>,
}

impl Context {
    pub fn note(&mut self, text: impl Into<String>) {
        self.add(Remark { text: text.into(), changed_by: None });
    }

    /// Notes an assumption that `setting` would change.
    pub fn note_choice(&mut self, text: impl Into<String>, setting: Setting) {
        self.add(Remark { text: text.into(), changed_by: Some(setting) });
    }

    fn add(&mut self, remark: Remark) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// Passes over a title or a footer, unless it may bear on the values.
    pub fn skip_title(&mut self, line: usize, text: &str) -> Result<()> {
        if titles::reports_truncation(text) {
            return Err(Refusal::truncated(line));
        }
        if !titles::is_harmless(text) {
            self.question(line, text)?;
        }
        self.skip(line, text)
    }

    /// Passes over text in the same line as entries, unless it may bear on them.
    pub fn skip_beside(&mut self, line: usize, text: &str) -> Result<()> {
        if !titles::is_harmless(text) {
            self.question(line, text)?;
        }
        self.note(format!("skipped {} beside the numbers of line {line}", quoted(text)));
        Ok(())
    }

    /// Checks text that is free to hold numbers, such as a comment. It must not name an operation on the entries.
    pub fn check_aside(&self, line: usize, text: &str) -> Result<()> {
        if titles::reports_truncation(text) {
            return Err(Refusal::truncated(line));
        }
        if titles::names_operation(text) { self.question(line, text) } else { Ok(()) }
    }

    /// Passes over a line that is known not to bear on the values.
    pub fn skip(&mut self, line: usize, text: &str) -> Result<()> {
        if self.remarks.len() >= MAX_REMARKS {
            return Err(Refusal::at_line(line, "more than 100 lines hold no row of numbers"));
        }
        self.note(format!("skipped line {line}, {}", quoted(text.trim())));
        Ok(())
    }

    /// Refuses a line that may bear on the values, unless the user wants such lines skipped.
    pub fn question(&self, line: usize, text: &str) -> Result<()> {
        if self.options.skip_titles {
            return Ok(());
        }
        let effect = "may change what the entries mean, as a scale, a modulus or a layout would";
        let cause = format!("{} {effect}; give the entries themselves", quoted(text.trim()));
        Err(Refusal::at_line(line, cause).asking(Setting::Titles))
    }

    /// Adds the last remark on the layout to `refusal`, since a wrong assumption may be its true cause.
    pub fn explain(&self, refusal: Refusal) -> Refusal {
        match self.remarks.iter().rfind(|remark| remark.changed_by != Some(Setting::Floats)) {
            Some(remark) => refusal.followed_by(format_args!(" ({})", remark.text)),
            None => refusal,
        }
    }
}
