//! An argument that stands for a 0/1 matrix: its text, the name of its class, a file, or `-` for standard input.

use crate::commands::inspect::flags::{advised, show_remarks};
use crate::output;
use pivotless::Error;
use pivotless::canon::ClassName;
use pivotless::matrix::BitMatrix;
use pivotless::read::{self, Reader, Reading, Refusal};
use pivotless::report::classes::{ListedMatrices, binary, spelled_matrix};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

/// What an argument turns out to hold.
pub enum Content {
    Matrix(BitMatrix),
    /// A matrix on each line, still to be read.
    List(Box<dyn Read>),
}

/// The one matrix that `argument` stands for.
pub fn matrix(argument: &Path, reader: &Reader) -> Result<BitMatrix, Error> {
    if let Some(matrix) = matrix_in_place(argument, reader) {
        return matrix;
    }
    let input = open_for_matrix(argument)?;
    let bytes = read::bounded(input).map_err(|cause| about(argument, cause))?;
    matrix_of_file(&bytes, argument, reader)
}

/// As [`matrix`], but a file may also hold a list.
pub fn content(argument: &Path, reader: &Reader) -> Result<Content, Error> {
    if let Some(matrix) = matrix_in_place(argument, reader) {
        return matrix.map(Content::Matrix);
    }
    let mut input = open_for_matrix(argument)?;
    let head = read::bounded(&mut input).map_err(|cause| about(argument, cause))?;
    if ListedMatrices::begins_list(&head) {
        return Ok(Content::List(Box::new(Cursor::new(head).chain(input))));
    }
    matrix_of_file(&head, argument, reader).map(Content::Matrix)
}

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        return Err(about(path, "it is a folder"));
    }
    Ok(Box::new(File::open(path).map_err(|cause| about(path, cause))?))
}

/// An input error that begins with the file's name.
pub fn about(path: &Path, cause: impl Display) -> Error {
    match path.to_str() {
        Some("-") => Error::Input(cause.to_string()),
        _ => Error::Input(format!("{}: {cause}", path.display())),
    }
}

/// The matrix that the argument itself spells, or `None` if it names a file.
fn matrix_in_place(argument: &Path, reader: &Reader) -> Option<Result<BitMatrix, Error>> {
    let text = argument.to_string_lossy();
    // A file may have a name such as `c3-list`, which is no name of a class.
    if let Some(matrix) =
        spelled_matrix(&text).filter(|matrix| matrix.is_ok() || !argument.is_file())
    {
        if ClassName::resembles(&text) && argument.is_file() {
            output::note(format_args!(
                "note: {text} is taken for the name of a class; for the file, give ./{text}"
            ));
        }
        return Some(matrix);
    }
    if text == "-" || read::names_file(argument) {
        return None;
    }
    // This is a slip in our own spelling, and its parser names the digit.
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/') {
        return Some(text.parse());
    }
    Some(matrix_of_reading(reader.text(&text)))
}

fn open_for_matrix(path: &Path) -> Result<Box<dyn Read>, Error> {
    if path == Path::new("-") && io::stdin().is_terminal() {
        output::note("Type or paste a matrix, then press Ctrl-D on a new line.");
    }
    open(path)
}

fn matrix_of_file(bytes: &[u8], path: &Path, reader: &Reader) -> Result<BitMatrix, Error> {
    let spelled = read::text::decode(bytes).ok().and_then(|text| spelled_matrix(&text));
    let matrix = spelled.unwrap_or_else(|| matrix_of_reading(reader.bytes(bytes)));
    matrix.map_err(|cause| about(path, cause))
}

/// Also tells the user what was skipped or assumed.
fn matrix_of_reading(reading: Result<Reading, Refusal>) -> Result<BitMatrix, Error> {
    let reading = reading.map_err(advised)?;
    show_remarks(&reading);
    binary(&reading.matrix)
}
