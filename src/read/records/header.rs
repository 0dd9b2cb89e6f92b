//! The header of a table of records, which tells how to cut the rows below it.

use super::fields::{self, Fields, IsHeader};
use crate::read::table::cells::{SEPARATORS, split};
use std::rc::Rc;

pub(super) struct Header {
    separator: char,
    names: Rc<[String]>,
    /// Whether the header ends with a column that has no name.
    ends_unnamed: bool,
    /// The first row decides.
    labels: Option<Labels>,
}

/// Where the rows have a label for which the header has no name.
#[derive(Clone, Copy, PartialEq)]
enum Labels {
    Nowhere,
    /// R writes them so.
    First,
    Last,
}

impl Header {
    /// The header that `line` is, under the first separator that makes it one.
    pub fn of(line: &str, is_header: IsHeader) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let mut cells = split(line, separator);
            let ends_unnamed = cells.last() == Some(&"");
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            let names = fields::names(cells);
            let is_wanted = fields::accepts(is_header, &names);
            is_wanted.then_some(Self { separator, names, ends_unnamed, labels: None })
        })
    }

    /// The fields of a row, unless it has another number of cells.
    pub fn fields(&mut self, line: &str) -> Option<Fields> {
        let width = self.names.len();
        let mut cells = split(line, self.separator);
        while cells.len() > width && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        // Tabs at the end of a line are blanks, which editors and `split` remove.
        if self.separator == '\t' && (2..width).contains(&cells.len()) {
            cells.resize(width, "");
        }
        let labels = self.labels.unwrap_or_else(|| self.labels_of(line, &cells));
        if cells.len() != width + usize::from(labels != Labels::Nowhere) {
            return None;
        }
        self.labels = Some(labels);
        let values = &cells[usize::from(labels == Labels::First)..][..width];
        let values = values.iter().map(|&value| value.into()).collect();
        Some(Fields { names: self.names.clone(), values })
    }

    fn labels_of(&self, first_row: &str, cells: &[&str]) -> Labels {
        // A sheet does not show an empty cell at the end of its header. But pandas counts from 0, and R quotes its labels.
        let ends_with_index =
            self.separator == '\t' && cells.last() == Some(&"0") && !first_row.starts_with('"');
        match cells.len() == self.names.len() + 1 {
            false => Labels::Nowhere,
            true if self.ends_unnamed || ends_with_index => Labels::Last,
            true => Labels::First,
        }
    }
}
