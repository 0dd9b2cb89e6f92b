//! The header of a table of records, which tells how to cut the rows below it.

use super::fields::{self, Fields, IsHeader};
use crate::read::table::cells::{SEPARATORS, split};
use std::rc::Rc;

pub(super) struct Header {
    separator: char,
    names: Rc<[String]>,
    /// Whether each row starts with a label that has no name, as in R. The first row decides.
    has_labels: Option<bool>,
}

impl Header {
    /// The header that `line` is, under the first separator that makes it one.
    pub fn of(line: &str, is_header: IsHeader) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let mut cells = split(line, separator);
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            let names = fields::names(cells);
            fields::accepts(is_header, &names).then_some(Self {
                separator,
                names,
                has_labels: None,
            })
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
        let has_labels = self.has_labels.unwrap_or(cells.len() == width + 1);
        let values = cells.get(usize::from(has_labels)..).filter(|values| values.len() == width)?;
        self.has_labels = Some(has_labels);
        Some(Fields {
            names: self.names.clone(),
            values: values.iter().map(|&value| value.into()).collect(),
        })
    }
}
