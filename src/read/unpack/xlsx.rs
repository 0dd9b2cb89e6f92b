//! Excel's workbooks (Office Open XML). A formula has the value that was saved with it.

use super::Part;
use super::archive::Archive;
use super::budget::Budget;
use super::sheet::{self, DATE, Sheet};
use super::xml::{self, Node, damaged};
use crate::read::Result;
use crate::read::grid::{UNSAVED_FORMULA, is_spreadsheet_error};
use std::collections::HashMap;

pub(super) const WORKBOOK: &str = "xl/workbook.xml";

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Workbook {
    strings: Vec<String>,
    /// For each style, whether it shows a number as a date or a time.
    date_styles: Vec<bool>,
    /// Whether its formulas may never have been calculated. Programs that do not calculate save 0 for each.
    awaits_calculation: bool,
}

pub(super) fn sheets(archive: &Archive, budget: &mut Budget) -> Result<Vec<Part<'static>>> {
    let index = archive.read_part(WORKBOOK, budget)?;
    let index = xml::parse(&index)?;
    let awaits_calculation = index.child("calcPr").is_some_and(|settings| {
        settings.flag("fullCalcOnLoad") == Some(true)
            || settings.flag("calcCompleted") == Some(false)
            || settings.get("calcMode") == "manual"
    });
    let mut workbook = Workbook { awaits_calculation, ..Workbook::default() };

    let mut paths = HashMap::new();
    let relationships = archive.read_part("xl/_rels/workbook.xml.rels", budget)?;
    for relationship in xml::parse(&relationships)?.all("Relationship") {
        let target = relationship.get("Target");
        let path = if target.starts_with(['/', '\\']) { target } else { format!("xl/{target}") };
        let kind = relationship.get("Type");
        if kind.ends_with("/sharedStrings") && archive.has_part(&path) {
            let strings = archive.read_part(&path, budget)?;
            workbook.strings = xml::parse(&strings)?.all("si").into_iter().map(shown).collect();
        } else if kind.ends_with("/styles") {
            workbook.date_styles = date_styles(&xml::parse(&archive.read_part(&path, budget)?)?);
        }
        paths.insert(relationship.get("Id"), path);
    }

    let mut parts = vec![];
    for listed in index.all("sheet") {
        let path = paths.get(&listed.get("id")).ok_or_else(|| damaged("a sheet is missing"))?;
        let content = archive.read_part(path, budget)?;
        parts.extend(workbook.sheet(&xml::parse(&content)?, budget)?.into_part(listed.get("name")));
    }
    Ok(parts)
}

/// A string as its cell shows it: without phonetic hints, with `^` before a superscript and `_` before a subscript.
fn shown(string: &Node) -> String {
    let run = |run: &Node| match run.all("vertAlign").first().map(|tag| tag.get("val")).as_deref() {
        Some("superscript") => format!("^{}", shown(run)),
        Some("subscript") => format!("_{}", shown(run)),
        _ => shown(run),
    };
    let pieces = string.children().iter().filter(|piece| matches!(piece.name(), "t" | "r"));
    pieces.map(|piece| if piece.name() == "t" { piece.text() } else { run(piece) }).collect()
}

fn date_styles(styles: &Node) -> Vec<bool> {
    let own = |format: &Node| (format.number("numFmtId"), is_date(&format.get("formatCode")));
    let own_formats: HashMap<_, _> = styles.all("numFmt").into_iter().map(own).collect();
    let is_date_style = |style: &Node| {
        let format = style.number("numFmtId");
        let is_built_in_date = matches!(format, Some(14..=22 | 27..=36 | 45..=47 | 50..=58));
        own_formats.get(&format).copied().unwrap_or(is_built_in_date)
    };
    styles.all("cellXfs").iter().flat_map(|list| list.all("xf")).map(is_date_style).collect()
}

/// Whether a format such as `d-mmm` has a letter of a date or a time outside its literal text and its colours.
fn is_date(format: &str) -> bool {
    let mut characters = format.chars();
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
    fn sheet(&self, root: &Node, budget: &mut Budget) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        for columns in root.all("col").iter().filter(|tag| tag.flag("hidden") == Some(true)) {
            let [first, last] = ["min", "max"].map(|end| columns.number(end).unwrap_or(0));
            sheet.hidden_columns.push(first.saturating_sub(1)..last);
        }
        // An array formula stands in its first cell alone. For each column, this is the last row that one covers.
        let mut array_ends = HashMap::new();
        // Rows count from 1 here, and a row or a cell that does not state its place follows the one before.
        let mut row: usize = 0;
        for cells in root.all("sheetData").iter().flat_map(|data| data.all("row")) {
            row = cells.number("r").unwrap_or(row.saturating_add(1));
            sheet.is_row_hidden = cells.flag("hidden") == Some(true);
            let mut next_column = 0;
            for cell in cells.all("c") {
                let column = place(&cell.get("r")).map_or(next_column, |(_, column)| column);
                next_column = column + 1;
                let formula = cell.child("f");
                let array = formula.filter(|formula| formula.get("t") == "array");
                if let Some((end, last)) = array.and_then(|array| place(&array.get("ref"))) {
                    budget.spend(last.saturating_sub(column))?;
                    array_ends.extend((column..=last).map(|covered| (covered, end)));
                }
                let is_formula = formula.is_some() || array_ends.get(&column) >= Some(&row);
                let text = self.text(cell, is_formula)?;
                sheet.put((row.saturating_sub(1), column), &text, budget)?;
            }
        }
        Ok(sheet)
    }

    fn text(&self, cell: &Node, is_formula: bool) -> Result<String> {
        let kind = cell.get("t");
        let stored = cell.child("is").map(shown).or_else(|| cell.child("v").map(Node::text));
        let value = stored.as_deref().unwrap_or_default().trim();
        let is_placeholder =
            value.is_empty() && kind != "str" || value == "0" && self.awaits_calculation;
        Ok(match kind.as_str() {
            "e" if is_spreadsheet_error(value) => value.into(),
            "e" => "#ERROR!".into(),
            _ if is_formula && is_placeholder => UNSAVED_FORMULA.into(),
            _ if value.is_empty() => String::new(),
            "s" => {
                let string = value.parse().ok().and_then(|index: usize| self.strings.get(index));
                string.ok_or_else(|| damaged("the text of a cell is missing"))?.clone()
            }
            "str" | "inlineStr" | "b" => value.into(),
            "d" => DATE.into(),
            _ if self.date_styles.get(cell.number("s").unwrap_or(0)) == Some(&true) => DATE.into(),
            _ => sheet::number(value),
        })
    }
}

/// The row, from 1, and the column, from 0, of a cell such as `AB7`, or of the last cell of a range such as `A1:AB7`.
fn place(reference: &str) -> Option<(usize, usize)> {
    let cell = reference.rsplit(':').next()?;
    let (letters, digits) = cell.split_at(cell.find(|c: char| !c.is_ascii_uppercase())?);
    let values = letters.bytes().take(4).map(|letter| usize::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, values.fold(0, |high, low| 26 * high + low).checked_sub(1)?))
}
