//! Reading class lists as a stream. The content tells the format.

mod binary;
pub(crate) mod plain;
mod record;
mod stop;
mod text;

pub use record::Record;
pub use stop::Stop;

use crate::read::stream::Stream;
use std::io::Read;
use stop::Receiver;

/// Hands each record to `receive`. `size` is the n of a binary file, if its name gives one.
///
/// The numbers of the lines that hold no class, such as a title, are added to `skipped_lines`.
pub fn read(
    mut input: impl Read,
    size: Option<usize>,
    skipped_lines: &mut Vec<usize>,
    receive: Receiver<'_>,
) -> Result<(), Stop> {
    let mut head = Vec::new();
    input.by_ref().take(binary::RECORD_BYTES as u64).read_to_end(&mut head)?;
    let input = head.chain(input);
    // The binary layout has no signature, and its first matrix may happen to spell that of gzip. So it is tried first.
    if binary::begins_with_record(&head) {
        return binary::read(input, size, receive);
    }
    let stream = Stream::open(input).map_err(Stop::Io)?;
    if stream.is_text() {
        text::read(stream.into_text(), skipped_lines, receive)
    } else {
        binary::read(stream.into_bytes(), size, receive)
    }
}
