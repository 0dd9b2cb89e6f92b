//! Where an input comes from.

use super::unpack::budget::MAX_BYTES;
use crate::canon::ClassName;
use std::io::{self, Read};
use std::path::Path;

/// The bytes of `source`, up to just past the limit, so that an endless input is refused and not stored.
pub fn bounded(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = vec![];
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether what a user gave is the name of a file, and not the matrix itself.
///
/// The file may be missing: the text then has a word, and none of the punctuation of a matrix, and is no name of a class.
pub fn names_file(given: &Path) -> bool {
    let text = given.to_string_lossy();
    let has_word =
        text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.chars().count() > 1);
    let extension = given.extension().unwrap_or_default().to_string_lossy();
    let has_extension = !extension.is_empty() && extension.chars().all(char::is_alphabetic);
    let starts_with_digit = text.starts_with(|c: char| c.is_ascii_digit());
    let is_name = has_extension || has_word && !starts_with_digit && !ClassName::resembles(&text);
    given.exists() || is_name && !text.contains(['[', '(', '{', ',', ';', '\n', '&'])
}
