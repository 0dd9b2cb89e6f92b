//! Text as editors, spreadsheets and shells save it.

use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// Other text is read as Windows-1252, which agrees with the other code pages on digits and punctuation. Binary data is
/// refused.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = encoding(bytes);
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'))
        .ok_or_else(|| Error::Input("the input is not text in UTF-8 or UTF-16".into()))?;
    Ok(with_plain_line_ends(&text))
}

/// The encoding of a text that starts with `head`, and the length of its byte-order mark.
pub(super) fn encoding(head: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(head).unwrap_or_else(|| (unmarked(head), 0))
}

pub(super) fn with_plain_line_ends(text: &str) -> String {
    // Joined files carry a mark in the middle, and old DOS programs end a file with Ctrl-Z.
    let mut text = text.trim_end_matches('\x1a').to_owned();
    if !text.is_ascii() {
        text = text.replace('\u{feff}', "");
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// In UTF-16 one byte of each ASCII character is zero, and no other text holds a zero byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > bytes.len() / 8 && odd > even => UTF_16LE,
        (even, _) if even > bytes.len() / 8 => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// A line of the input, with its place.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// Lines count from 1.
    pub number: usize,
    pub text: &'a str,
}

/// The lines of `text`, blank ones included.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines()).map(|(number, text)| Line { number, text })
}
