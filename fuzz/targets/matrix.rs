//! Any bytes are read as a matrix or refused, and a matrix that is read survives being printed.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::read::{By, DecimalMark, Floats, ReadOptions, Reader, Slash};

/// The options for the bits of one byte. Most inputs need some to get past a question.
fn options(bits: u8) -> ReadOptions {
    let is_set = |bit: u8| bits >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.header = is_set(0).then_some(is_set(7));
    options.index = is_set(1).then_some(is_set(7));
    options.decimal = is_set(2).then_some(DecimalMark::Comma);
    options.slash = is_set(3).then_some(if is_set(7) { Slash::Rows } else { Slash::Fraction });
    options.by = is_set(4).then_some(By::Columns);
    options.floats = is_set(5).then_some(if is_set(7) { Floats::Binary } else { Floats::Single });
    options.skip_titles = is_set(6);
    options
}

fuzz_target!(|bytes: &[u8]| {
    let bits = bytes.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte));
    for reader in [Reader::new(), Reader::new().with_options(options(bits))] {
        let Ok(reading) = reader.bytes(bytes) else { continue };
        let entries = || reading.matrix.rows().flatten();
        // Longer entries may be past the limit on digits once they are written out.
        if reading.matrix.n() > 8 || entries().any(|x| x.numer().bits() + x.denom().bits() > 2000) {
            continue;
        }
        let row = |row: &[_]| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let rows: Vec<String> = reading.matrix.rows().map(row).collect();
        let printed = format!("[[{}]]", rows.join("], ["));
        assert_eq!(Reader::new().text(&printed).unwrap().matrix, reading.matrix);
    }
});
