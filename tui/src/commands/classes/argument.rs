//! An argument that stands for a 0/1 matrix: its text, the name of its class, a file, or `-` for standard input.

use super::lines;
use crate::output;
use pivotless::Error;
use pivotless::matrix::BitMatrix;
use pivotless::read::{self, Options, Reading};
use pivotless::report::classes::{binary, spelled_matrix};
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
pub fn matrix(argument: &Path) -> Result<BitMatrix, Error> {
    if let Some(matrix) = matrix_in_place(argument) {
        return matrix;
    }
    let bytes = head(&mut open_for_matrix(argument)?, argument)?;
    matrix_of_file(&bytes, argument)
}

/// As [`matrix`], but a file may also hold a list.
pub fn content(argument: &Path) -> Result<Content, Error> {
    if let Some(matrix) = matrix_in_place(argument) {
        return matrix.map(Content::Matrix);
    }
    let mut input = open_for_matrix(argument)?;
    let bytes = head(&mut input, argument)?;
    if lines::begins_list(&bytes) {
        return Ok(Content::List(Box::new(Cursor::new(bytes).chain(input))));
    }
    matrix_of_file(&bytes, argument).map(Content::Matrix)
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
fn matrix_in_place(argument: &Path) -> Option<Result<BitMatrix, Error>> {
    let text = argument.to_string_lossy();
    if let Some(matrix) = spelled_matrix(&text) {
        return Some(matrix);
    }
    if text == "-" || argument.exists() || is_file_name(&text) {
        return None;
    }
    // This is a slip in our own spelling, and its parser names the digit.
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/') {
        return Some(text.parse());
    }
    Some(read::from_text(&text, Options::default()).and_then(with_notes))
}

/// Whether text that names no file was meant to: it has a letter, and none of the marks of a matrix.
fn is_file_name(text: &str) -> bool {
    text.contains(char::is_alphabetic) && !text.contains(['[', '(', '{', ',', ';', '\n', ' '])
}

fn open_for_matrix(path: &Path) -> Result<Box<dyn Read>, Error> {
    if path == Path::new("-") && io::stdin().is_terminal() {
        output::note("Type or paste a matrix, then press Ctrl-D on a new line.");
    }
    open(path)
}

/// Stops just past the limit for one matrix, so that an endless input is refused.
fn head(input: &mut dyn Read, path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let outcome = input.take(read::MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
    outcome.map_err(|cause| about(path, cause))?;
    Ok(bytes)
}

fn matrix_of_file(bytes: &[u8], path: &Path) -> Result<BitMatrix, Error> {
    let spelled = str::from_utf8(bytes).ok().and_then(spelled_matrix);
    let matrix = match spelled {
        Some(Ok(matrix)) => Ok(matrix),
        _ => read::from_bytes(bytes, Options::default()).and_then(with_notes),
    };
    matrix.map_err(|cause| about(path, cause))
}

/// Tells the user what was skipped or assumed.
fn with_notes(reading: Reading) -> Result<BitMatrix, Error> {
    for note in &reading.notes {
        output::note(format_args!("note: {note}"));
    }
    binary(&reading.matrix)
}
