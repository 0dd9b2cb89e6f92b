//! Lists that are text: tables and JSON, which the common readers split into fields, and our own lines and graph6.
//!
//! A title or a row of totals is skipped, and reported. Whatever may be a damaged record is not, because a list must
//! never be mistaken for valid by losing its one bad record.

use super::plain::{Line, Lines};
use super::record::Record;
use super::stop::{Receiver, Stop};
use crate::canon::ClassName;
use crate::enumerate::classes::export::graph6;
use crate::read::records::{Body, Fields};
use crate::read::stream::Text;
use itertools::Itertools;

/// If more lines than this hold no class, the text is not taken for a list of classes.
const MAX_SKIPPED_LINES: usize = 100;

const NO_LIST: &str =
    "this is no class list in a known format; a table needs a column named matrix";

pub fn read(text: Text, skipped_lines: &mut Vec<usize>, receive: Receiver<'_>) -> Result<(), Stop> {
    let mut has_begun = false;
    for line in Lines::of_classes(text) {
        let entry = match line? {
            Line::Plain(_, record) => {
                has_begun = true;
                receive(record)?;
                continue;
            }
            Line::Other(entry) => entry,
        };
        let record = match &entry.body {
            Body::Fields(fields) if holds_totals(fields) => None,
            Body::Fields(fields) => Some(Record::from_fields(fields.iter())),
            Body::Line(line) => record_of_line(line, has_begun),
        };
        match record {
            Some(Ok(record)) => {
                has_begun = true;
                receive(record)?;
            }
            Some(Err(fault)) => {
                let cut = if entry.is_ended { "" } else { "; the file may be cut short" };
                return Err(Stop::Malformed(format!("{fault} (line {}){cut}", entry.line)));
            }
            None if skipped_lines.len() < MAX_SKIPPED_LINES => skipped_lines.push(entry.line),
            None => return Err(Stop::Malformed(NO_LIST.into())),
        }
    }
    if has_begun || skipped_lines.is_empty() {
        Ok(())
    } else {
        Err(Stop::Malformed(NO_LIST.into()))
    }
}

/// Whether a row is the sum that a spreadsheet puts under a table, a row of units, or a remark.
fn holds_totals(fields: &Fields) -> bool {
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let mut cells_of_matrices =
        ["matrix", "witness"].into_iter().filter_map(|name| fields.get(name));
    // Anything with a digit may be a damaged matrix, unless it is a phrase.
    let is_spelled =
        |cell: &str| has_digit(cell) && !(cell.contains(' ') && cell.contains(char::is_alphabetic));
    if fields.get("matrix").is_none() || cells_of_matrices.any(is_spelled) {
        return false;
    }
    let filled: Vec<_> =
        fields.iter().map(|(_, cell)| cell).filter(|cell| !cell.is_empty()).collect();
    filled.len() == 1
        || !filled.iter().any(|cell| has_digit(cell))
        || filled.iter().any(|cell| cell.contains(char::is_alphabetic) && !has_digit(cell))
}

/// A line that is no JSON and fits no header. `None` means that it is no record, not even a damaged one.
fn record_of_line(line: &str, list_has_begun: bool) -> Option<Result<Record, String>> {
    if is_our_text(line) {
        // The matrix comes first, and each further field after its name.
        let words = ["matrix"].into_iter().chain(line.split_whitespace());
        return Some(Record::from_fields(words.tuples()));
    }
    let code = line.trim_start_matches(graph6::HEADER);
    if let Some(matrix) = graph6::decode(code.as_bytes()) {
        return Some(Ok(Record::bare(matrix)));
    }
    let mut words = line.split(|c: char| c.is_whitespace() || ",;|\"'".contains(c));
    if words.any(|word| is_spelled_matrix(word) && word.contains('/') || ClassName::resembles(word))
    {
        return Some(Err(match list_has_begun {
            true => "its fields differ from the header's".into(),
            false => "it fits no header above it that has a column named matrix".into(),
        }));
    }
    let is_graph = graph6::has_length_of_a_graph(code.as_bytes());
    let is_fragment = list_has_begun && !line.contains(char::is_whitespace) && !code.is_empty();
    if is_graph || is_fragment {
        return Some(Err(match code.bytes().all(graph6::is_digit) {
            true => "it is no bipartite graph in graph6 with its rows first".into(),
            false => "it is no record".into(),
        }));
    }
    None
}

/// Whether `line` is meant as a matrix, alone or with the fields of our text lists after it.
fn is_our_text(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let first = words.next().unwrap_or_default();
    let is_matrix = first.starts_with(['0', '1']) && !first.contains([',', ';', '|']);
    match words.next() {
        Some("witness") => true,
        Some(field) => is_spelled_matrix(first) && field.chars().all(char::is_alphabetic),
        None => is_matrix,
    }
}

fn is_spelled_matrix(word: &str) -> bool {
    word.starts_with(['0', '1']) && word.bytes().all(|byte| matches!(byte, b'0' | b'1' | b'/'))
}
