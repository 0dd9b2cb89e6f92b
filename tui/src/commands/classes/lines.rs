//! A stream with a matrix on each line.

use pivotless::Error;
use pivotless::canon::{Canonicalizer, ClassName};
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::listed_matrix;
use std::io::{BufRead, BufReader, Read};

/// Several times the longest line of a list, so that input without line ends is refused and not stored.
const MAX_LINE: usize = 2048;

/// Whether `head` begins such a stream, and not one matrix over several lines.
pub fn begins_list(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').map(text_of);
    let Some(first) = lines.find(|line| !line.is_empty()) else { return false };
    // A lone digit may begin a column of entries, and rows with no `/` may be those of one matrix.
    (first.contains(['/', ' ']) || ClassName::resembles(&first)) && listed_matrix(&first).is_ok()
}

/// Hands all the matrices of `input` to `answer`, in batches. Those before a bad line are answered first.
pub fn for_each_batch(
    input: impl Read,
    backend: &dyn Canonicalizer,
    mut answer: impl FnMut(&[BitMatrix]) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut input = BufReader::with_capacity(1 << 18, input);
    let mut line = Vec::new();
    let mut batch = Vec::new();
    for number in 1u64.. {
        // Answering before any read that may wait lets a program converse with this one.
        if !input.buffer().contains(&b'\n') {
            answer(&batch)?;
            batch.clear();
        }
        line.clear();
        if input.by_ref().take(MAX_LINE as u64).read_until(b'\n', &mut line)? == 0 {
            break;
        }
        match parse(&line, backend) {
            Ok(matrix) => batch.extend(matrix),
            Err(cause) => {
                answer(&batch)?;
                let advice = match number {
                    1 => {
                        "\nFor one matrix in another form, give it as an argument, or - to read it from here."
                    }
                    _ => "",
                };
                return Err(Error::Input(format!("line {number}: {cause}{advice}")).into());
            }
        }
    }
    Ok(())
}

/// A blank line has no matrix.
fn parse(line: &[u8], backend: &dyn Canonicalizer) -> Result<Option<BitMatrix>, String> {
    if line.len() == MAX_LINE {
        return Err("it is too long for a matrix of up to 16 rows".into());
    }
    let text = text_of(line);
    if text.is_empty() {
        return Ok(None);
    }
    let matrix = listed_matrix(&text).map_err(|cause| cause.to_string())?;
    if matrix.size() > backend.max_size() {
        return Err(format!("backend {} stops at size {}", backend.name(), backend.max_size()));
    }
    Ok(Some(matrix))
}

fn text_of(line: &[u8]) -> String {
    String::from_utf8_lossy(line).trim_start_matches('\u{FEFF}').trim().to_owned()
}
