//! Where the matrix comes from: the argument itself, a file, or standard input.

use super::flags::{advised, show_remarks};
use crate::output;
use pivotless::Error;
use pivotless::canon::ClassName;
use pivotless::read::{self, Reader, Reading};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;

/// Reads the matrix, and tells the user what was skipped or assumed.
pub fn read(source: &Path, reader: &Reader) -> Result<Reading, Error> {
    let named = |cause: &dyn Display| Error::Input(format!("{}: {cause}", source.display()));
    let reading = if source == Path::new("-") {
        if io::stdin().is_terminal() {
            output::note("Type or paste a matrix, then press Ctrl-D on a new line.");
        }
        let bytes = read::bounded(io::stdin()).map_err(|cause| named(&cause))?;
        reader.bytes(&bytes).map_err(advised)?
    } else if read::names_file(source) {
        if let Ok(name) = source.to_string_lossy().parse::<ClassName>() {
            output::note(format_args!(
                "note: reading the file {}; for the class of that name, give {}",
                source.display(),
                name.matrix()
            ));
        }
        let bytes = File::open(source).and_then(read::bounded).map_err(|cause| named(&cause))?;
        reader.bytes(&bytes).map_err(|refusal| named(&advised(refusal)))?
    } else {
        reader.text(&source.to_string_lossy()).map_err(advised)?
    };
    show_remarks(&reading);
    Ok(reading)
}
