//! Excel's workbooks (Office Open XML). A formula has the value that was saved with it.

use super::archive::Archive;
use super::budget::Budget;
use super::part::Part;
use super::sheet::{self, DATE, Sheet};
use super::xml::{Attributes, Step, damaged, walk};
use crate::read::grid::UNSAVED_FORMULA;
use crate::read::refusal::Result;
use std::collections::HashMap;

pub(super) const WORKBOOK: &str = "xl/workbook.xml";

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Workbook {
    strings: Vec<String>,
    /// For each style, whether it shows a number as a date or a time.
    date_styles: Vec<bool>,
    /// Whether it was written by a program that does not calculate. XlsxWriter then saves 0 for each formula.
    awaits_calculation: bool,
}

#[derive(Default)]
struct Cell {
    place: (usize, usize),
    kind: String,
    style: usize,
    has_formula: bool,
    value: String,
}

pub(super) fn sheets(archive: &Archive, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    let mut workbook = Workbook::default();
    let mut listed = vec![];
    walk(&archive.read(WORKBOOK, budget)?, &mut |step| {
        match step {
            Step::Open("sheet", tag) => listed.extend(tag.get("name").zip(tag.get("id"))),
            Step::Open("calcPr", tag) => {
                let flag = tag.get("fullCalcOnLoad");
                workbook.awaits_calculation = matches!(flag.as_deref(), Some("1" | "true"));
            }
            _ => {}
        }
        Ok(())
    })?;

    let mut paths = HashMap::new();
    for Relationship { id, kind, path } in relationships(archive, budget)? {
        if kind.ends_with("/sharedStrings") {
            workbook.strings = shared_strings(&archive.read(&path, budget)?)?;
        } else if kind.ends_with("/styles") {
            workbook.date_styles = date_styles(&archive.read(&path, budget)?)?;
        }
        paths.insert(id, path);
    }

    let mut parts = vec![];
    for (name, id) in listed {
        let path = paths.get(&id).ok_or_else(|| damaged("a sheet is missing"))?;
        let xml = archive.read(path, budget)?;
        parts.extend(workbook.sheet(&xml, budget)?.into_part(name));
    }
    Ok(parts)
}

/// A member of the archive to which the workbook refers.
struct Relationship {
    id: String,
    kind: String,
    path: String,
}

fn relationships(archive: &Archive, budget: &mut Budget) -> Result<Vec<Relationship>> {
    let mut found = vec![];
    walk(&archive.read("xl/_rels/workbook.xml.rels", budget)?, &mut |step| {
        if let Step::Open("Relationship", tag) = step {
            let [id, kind, target] =
                ["Id", "Type", "Target"].map(|name| tag.get(name).unwrap_or_default());
            let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into);
            found.push(Relationship { id, kind, path });
        }
        Ok(())
    })?;
    Ok(found)
}

fn shared_strings(xml: &[u8]) -> Result<Vec<String>> {
    let mut strings = vec![];
    let mut string = String::new();
    let mut in_text = false;
    walk(xml, &mut |step| {
        match step {
            Step::Open(name, _) => in_text = name == "t",
            Step::Text(text) if in_text => string += text,
            Step::Close("si") => strings.push(std::mem::take(&mut string)),
            _ => in_text = false,
        }
        Ok(())
    })?;
    Ok(strings)
}

fn date_styles(xml: &[u8]) -> Result<Vec<bool>> {
    let mut own_formats = HashMap::new();
    let mut styles = vec![];
    let mut in_cell_styles = false;
    walk(xml, &mut |step| {
        match step {
            Step::Open("numFmt", tag) => {
                let is_date = tag.get("formatCode").map(|code| is_date_format(&code));
                own_formats.extend(tag.number("numFmtId").zip(is_date));
            }
            Step::Open("cellXfs", _) => in_cell_styles = true,
            Step::Close("cellXfs") => in_cell_styles = false,
            Step::Open("xf", tag) if in_cell_styles => {
                let format = tag.number("numFmtId").unwrap_or(0);
                let is_built_in_date = matches!(format, 14..=22 | 27..=36 | 45..=47 | 50..=58);
                styles.push(own_formats.get(&format).copied().unwrap_or(is_built_in_date));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// Whether a format such as `d-mmm` has a letter of a date or a time outside its literal text and its colours.
fn is_date_format(code: &str) -> bool {
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character.to_ascii_lowercase() {
            '"' => _ = characters.find(|&c| c == '"'),
            '[' => _ = characters.find(|&c| c == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            'd' | 'm' | 'y' | 'h' | 's' => return true,
            _ => {}
        }
    }
    false
}

impl Workbook {
    fn sheet(&self, xml: &[u8], budget: &mut Budget) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        let mut cell = Cell::default();
        // Rows count from 1 here, and a row or a cell that does not state its place follows the one before.
        let mut row: usize = 0;
        let mut next_column = 0;
        let mut in_value = false;
        walk(xml, &mut |step| {
            match step {
                Step::Open("row", tag) => {
                    row = tag.number("r").unwrap_or(row.saturating_add(1));
                    next_column = 0;
                }
                Step::Open("c", tag) => {
                    let column = column(&tag).unwrap_or(next_column);
                    next_column = column + 1;
                    cell = Cell {
                        place: (row.saturating_sub(1), column),
                        kind: tag.get("t").unwrap_or_default(),
                        style: tag.number("s").unwrap_or(0),
                        ..Cell::default()
                    };
                }
                Step::Open("f", _) => cell.has_formula = true,
                Step::Open(name, _) => in_value = matches!(name, "v" | "t"),
                Step::Text(text) if in_value => cell.value += text,
                Step::Close("c") => sheet.put(cell.place, &self.text(&cell)?, budget)?,
                _ => in_value = false,
            }
            Ok(())
        })?;
        Ok(sheet)
    }

    fn text(&self, cell: &Cell) -> Result<String> {
        let value = cell.value.trim();
        let is_placeholder =
            value.is_empty() && cell.kind != "str" || value == "0" && self.awaits_calculation;
        Ok(match cell.kind.as_str() {
            _ if cell.has_formula && is_placeholder => UNSAVED_FORMULA.into(),
            _ if value.is_empty() => String::new(),
            "s" => {
                let string = value.parse().ok().and_then(|index: usize| self.strings.get(index));
                string.ok_or_else(|| damaged("the text of a cell is missing"))?.clone()
            }
            "str" | "inlineStr" | "e" | "b" => value.into(),
            "d" => DATE.into(),
            _ if self.date_styles.get(cell.style) == Some(&true) => DATE.into(),
            _ => sheet::number(value),
        })
    }
}

/// The column of a cell such as `AB7`, from 0.
fn column(tag: &Attributes) -> Option<usize> {
    let reference = tag.get("r")?;
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |high, letter| 26 * high + usize::from(letter - b'A') + 1).checked_sub(1)
}
