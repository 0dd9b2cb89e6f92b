//! Whether a shared library is as long as its headers say.
//!
//! The system's loader maps a library without looking at its length. If the file is truncated, the first touch of a
//! missing page kills the process with SIGBUS, so the length has to be checked beforehand.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

const MAGIC: &[u8] = b"\x7fELF";

/// A number in a header: its offset and its width, in bytes.
type Field = (usize, usize);

/// The fields of the file header that describe a table: its offset, the size of an entry, and the number of entries.
type Table = [Field; 3];

/// Where the fields that we need lie, in one class of ELF files.
struct Layout {
    header_bytes: usize,
    segments: Table,
    sections: Table,
    /// The offset and the length in the file, within an entry of the table of segments.
    segment_extent: [Field; 2],
}

const ELF_32: Layout = Layout {
    header_bytes: 52,
    segments: [(28, 4), (42, 2), (44, 2)],
    sections: [(32, 4), (46, 2), (48, 2)],
    segment_extent: [(4, 4), (16, 4)],
};

const ELF_64: Layout = Layout {
    header_bytes: 64,
    segments: [(32, 8), (54, 2), (56, 2)],
    sections: [(40, 8), (58, 2), (60, 2)],
    segment_extent: [(8, 8), (32, 8)],
};

/// Fails, with the reason, if the file is ELF and ends too early. Any other fault is left for the loader to name.
pub fn check_complete(path: &Path) -> Result<(), String> {
    let unreadable = |cause: io::Error| format!("it cannot be read ({cause})");
    let mut file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    let needed = stated_length(&mut file, length).map_err(unreadable)?;
    if length < needed {
        return Err(format!(
            "it is truncated: it has {length} bytes, but its headers call for at least {needed}; \
             copy or build it again"
        ));
    }
    Ok(())
}

/// The end of the last part that the headers mention, or 0 if the file is not ELF.
fn stated_length(file: &mut File, length: u64) -> io::Result<u64> {
    let mut header = Vec::new();
    file.by_ref().take(ELF_64.header_bytes as u64).read_to_end(&mut header)?;
    if !header.starts_with(MAGIC) {
        return Ok(0);
    }
    let layout = if header.get(4) == Some(&1) { ELF_32 } else { ELF_64 };
    if header.len() < layout.header_bytes {
        return Ok(layout.header_bytes as u64);
    }
    let big_endian = header[5] == 2;
    let number = |bytes: &[u8], (offset, width): Field| {
        let digits = bytes.get(offset..offset + width).unwrap_or_default().iter();
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if big_endian { digits.fold(0, append) } else { digits.rev().fold(0, append) }
    };
    let end_of = |table: Table| {
        let [offset, entry_bytes, entries] = table.map(|field| number(&header, field));
        offset.saturating_add(entry_bytes * entries)
    };

    let mut end = end_of(layout.segments).max(end_of(layout.sections));
    if end > length {
        return Ok(end);
    }
    // Some tools strip the table of sections, which otherwise comes last. So the segments are measured too.
    let [offset, entry_bytes, entries] = layout.segments.map(|field| number(&header, field));
    let mut entry = vec![0; entry_bytes as usize];
    file.seek(SeekFrom::Start(offset))?;
    for _ in 0..entries {
        file.read_exact(&mut entry)?;
        let [start, bytes] = layout.segment_extent.map(|field| number(&entry, field));
        if bytes > 0 {
            end = end.max(start.saturating_add(bytes));
        }
    }
    Ok(end)
}
