//! OpenDocument spreadsheets. A formula has the value that was saved with it.

use super::Part;
use super::archive::Archive;
use super::budget::Budget;
use super::sheet::{self, DATE, Sheet};
use super::unread;
use super::xml::{self, Node};
use crate::read::Result;
use crate::read::grid::{UNSAVED_FORMULA, is_spreadsheet_error};
use std::collections::HashMap;
use std::ops::Range;

pub(super) const CONTENT: &str = "content.xml";
const MANIFEST: &str = "META-INF/manifest.xml";

/// For each style that raises or lowers its text, the mark that stands for that: `^` or `_`.
type Marks = HashMap<String, &'static str>;

pub(super) fn sheets(archive: &Archive, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    if archive.has_part(MANIFEST)
        && !xml::parse(&archive.read_part(MANIFEST, budget)?)?.all("encryption-data").is_empty()
    {
        return Err(unread::refusal(unread::WITH_PASSWORD));
    }
    let content = archive.read_part(CONTENT, budget)?;
    let root = xml::parse(&content)?;
    let marks: Marks = root.all("style").into_iter().filter_map(mark).collect();
    let mut parts = vec![];
    for table in root.all("table") {
        let is_hidden = |line: &Node| matches!(&*line.get("visibility"), "collapse" | "filter");
        let mut sheet = Sheet::default();
        let columns = repeated(table.all("table-column"), "number-columns-repeated");
        sheet.hidden_columns =
            columns.filter(|(tag, _)| is_hidden(tag)).map(|(_, at)| at).collect();
        for (row, rows) in repeated(table.all("table-row"), "number-rows-repeated") {
            sheet.is_row_hidden = is_hidden(row);
            // The cells that a merged one covers are counted, but not shown.
            let cells = row.children().iter().filter(|cell| cell.name().ends_with("table-cell"));
            let cells = repeated(cells, "number-columns-repeated")
                .filter(|(cell, columns)| cell.name() == "table-cell" && !columns.is_empty());
            // The empty cells that fill a sheet to its edge are dropped before they are repeated.
            let texts = cells.map(|(cell, columns)| (text(cell, &marks), columns));
            let texts: Vec<_> = texts.filter(|(text, _)| !text.is_empty()).collect();
            for row in rows.take_while(|_| !texts.is_empty()) {
                for (text, columns) in &texts {
                    for column in columns.clone() {
                        sheet.put((row, column), text, budget)?;
                    }
                }
            }
        }
        parts.extend(sheet.into_part(table.get("name")));
    }
    Ok(parts)
}

/// Each row, column or cell with the places that it fills. Its attribute `count` says how often it is repeated.
fn repeated<'n, 'a: 'n>(
    nodes: impl IntoIterator<Item = &'n Node<'a>>,
    count: &str,
) -> impl Iterator<Item = (&'n Node<'a>, Range<usize>)> {
    nodes.into_iter().scan(0..0, |places: &mut Range<usize>, node| {
        *places = places.end..places.end.saturating_add(node.number(count).unwrap_or(1));
        Some((node, places.clone()))
    })
}

fn mark(style: &Node) -> Option<(String, &'static str)> {
    let position = style.child("text-properties")?.get("text-position");
    let is_lowered = position.starts_with("sub") || position.starts_with('-');
    let is_level = position.is_empty() || position.starts_with('0');
    (!is_level).then(|| (style.get("name"), if is_lowered { "_" } else { "^" }))
}

fn text(cell: &Node, marks: &Marks) -> String {
    let paragraphs = cell.children().iter().filter(|child| child.name() == "p");
    let lines: String = paragraphs.map(|paragraph| shown(paragraph, marks) + " ").collect();
    let value = cell.get("value");
    let is_unsaved =
        lines.is_empty() && matches!(&*value, "" | "0") && cell.flag("formula").is_some();
    match cell.get("value-type").as_str() {
        // An error may be stored as the number 0, so only its text tells it apart.
        _ if is_spreadsheet_error(lines.trim()) => lines.trim().into(),
        "boolean" => cell.get("boolean-value"),
        _ if is_unsaved => UNSAVED_FORMULA.into(),
        "float" | "percentage" | "currency" if !value.is_empty() => sheet::number(&value),
        "date" | "time" => DATE.into(),
        _ => lines.trim().into(),
    }
}

/// Text as its cell shows it: without phonetic hints, and with the mark of each superscript or subscript.
fn shown(node: &Node, marks: &Marks) -> String {
    match node.name() {
        "" => node.text(),
        "s" | "tab" | "line-break" => " ".into(),
        "ruby-text" | "annotation" => String::new(),
        _ => {
            let mark = marks.get(&node.get("style-name")).copied().unwrap_or_default();
            node.children().iter().fold(mark.into(), |text, child| text + &shown(child, marks))
        }
    }
}
