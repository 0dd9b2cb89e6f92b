//! OpenDocument spreadsheets. A formula has the value that was saved with it.

use super::budget::Budget;
use super::part::Part;
use super::sheet::{self, DATE, Sheet};
use super::xml::{Attributes, Step, walk};
use crate::read::grid::UNSAVED_FORMULA;
use crate::read::refusal::Result;

pub(super) const CONTENT: &str = "content.xml";

/// A run of equal cells in a row. The empty runs that fill a sheet to its edge are never written out.
#[derive(Default)]
struct Run {
    first_column: usize,
    length: usize,
    /// The value that the attributes give. Without one, the cell holds its text.
    value: Option<String>,
    has_formula: bool,
    text: String,
}

pub(super) fn sheets(xml: &[u8], budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    let mut parts = vec![];
    let mut name = String::new();
    let mut sheet = Sheet::default();
    let mut rows = 0..0usize;
    let mut runs: Vec<Run> = vec![];
    let mut run = Run::default();
    let mut in_paragraph = false;
    let mut in_comment = false;
    walk(xml, &mut |step| {
        match step {
            Step::Open("table", tag) => {
                name = tag.get("name").unwrap_or_default();
                rows = 0..0;
            }
            Step::Open("table-row", tag) => {
                let height = tag.number("number-rows-repeated").unwrap_or(1);
                rows = rows.end..rows.end.saturating_add(height);
                run = Run::default();
            }
            Step::Open("table-cell" | "covered-table-cell", tag) => run = run.next(&tag),
            Step::Open("annotation", _) => in_comment = true,
            Step::Close("annotation") => in_comment = false,
            Step::Open("p", _) => in_paragraph = !in_comment,
            Step::Text(text) if in_paragraph => run.text += text,
            // Further blanks, and further lines, are elements of their own.
            Step::Close(element @ ("p" | "s" | "tab" | "line-break")) if in_paragraph => {
                run.text.push(' ');
                in_paragraph = element != "p";
            }
            Step::Close("table-cell") if run.first_column < run.end() && !run.cell().is_empty() => {
                runs.push(Run { text: run.cell().into(), value: None, ..run });
            }
            Step::Close("table-row") if !runs.is_empty() => {
                for (row, run) in
                    rows.clone().flat_map(|row| runs.iter().map(move |run| (row, run)))
                {
                    for column in run.first_column..run.end() {
                        sheet.put((row, column), &run.text, budget)?;
                    }
                }
                runs.clear();
            }
            Step::Close("table") => {
                parts.extend(std::mem::take(&mut sheet).into_part(std::mem::take(&mut name)));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(parts)
}

impl Run {
    /// The run that `tag` opens after this one.
    fn next(&self, tag: &Attributes) -> Self {
        let value = match tag.get("value-type").as_deref() {
            Some("float" | "percentage" | "currency") => {
                tag.get("value").map(|x| sheet::number(&x))
            }
            Some("boolean") => tag.get("boolean-value"),
            Some("date" | "time") => Some(DATE.into()),
            _ => None,
        };
        Self {
            first_column: self.end(),
            length: tag.number("number-columns-repeated").unwrap_or(1),
            value,
            has_formula: tag.get("formula").is_some(),
            text: String::new(),
        }
    }

    fn end(&self) -> usize {
        self.first_column.saturating_add(self.length)
    }

    fn cell(&self) -> &str {
        match (&self.value, self.text.trim()) {
            (Some(value), _) => value,
            (None, _) if self.has_formula && self.text.is_empty() => UNSAVED_FORMULA,
            (None, text) => text,
        }
    }
}
