//! Writing class lists. No field needs quoting in any format: all are letters, digits, hyphens and slashes.

use super::format::Format;
use super::graph6;
use crate::canon::ClassName;
use crate::enumerate::classes::row::ClassRow;
use crate::{Error, Monitor, Result, latex, parallel};
use itertools::Itertools;
use std::io::{self, Write};
use std::path::Path;

/// Which fields a record has, in the formats that name their fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fields {
    Usual,
    /// The permanent and the share follow the usual ones.
    All,
}

/// Writes `rows` in their order. Cancellation comes back as an I/O error that wraps [`Error::Cancelled`].
pub fn write(
    rows: &[ClassRow],
    format: Format,
    out: &mut dyn Write,
    monitor: &Monitor,
) -> io::Result<()> {
    write_fields(rows, Fields::Usual, format, out, monitor)
}

/// As [`write`], with a choice of fields.
pub(crate) fn write_fields(
    rows: &[ClassRow],
    fields: Fields,
    format: Format,
    out: &mut dyn Write,
    monitor: &Monitor,
) -> io::Result<()> {
    if format == Format::Latex {
        let write_csv = |csv: &mut dyn Write| write_fields(rows, fields, Format::Csv, csv, monitor);
        return latex::write_list(rows.len() as u64, out, write_csv);
    }
    let (head, separator, tail) = match format {
        Format::Csv if fields == Fields::All => {
            ("matrix,witness,count,ones,det,automorphisms,name,permanent,share\n", "", "")
        }
        Format::Csv => ("matrix,witness,count,ones,det,automorphisms,name\n", "", ""),
        Format::Json => ("[", ",", "\n]\n"),
        _ => ("", "", ""),
    };
    let render = |rows: &[ClassRow]| -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut permanents = (fields == Fields::All).then(|| ClassRow::permanents(rows));
        for (row, name) in rows.iter().zip(ClassRow::names(rows)) {
            bytes.extend(separator.bytes());
            let permanent = permanents.as_mut().and_then(Iterator::next);
            let more = permanent.map(|permanent| further_fields(row, permanent, format));
            record(row, name, &more.unwrap_or_default(), format, &mut bytes)?;
        }
        Ok(bytes)
    };
    out.write_all(head.as_bytes())?;
    monitor.begin(rows.len() as u64);
    // Every record is rendered after a separator, which the very first must lose.
    let mut skipped = separator.len();
    for chunk in rows.chunks(1 << 15) {
        for bytes in parallel::map(chunk.chunks(512), render) {
            out.write_all(&bytes?[std::mem::take(&mut skipped)..])?;
        }
        monitor.advance(chunk.len() as u64).map_err(io::Error::other)?;
    }
    out.write_all(tail.as_bytes())?;
    out.flush()
}

/// Writes `rows` to a file, which appears or is replaced only once it is complete.
pub fn save(rows: &[ClassRow], format: Format, path: &Path, monitor: &Monitor) -> Result<()> {
    save_whole(path, |file| write(rows, format, file, monitor))
}

/// Gives `path` what `fill` writes, or else leaves it as it was.
pub(crate) fn save_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let attempt = || {
        // Renaming would replace a link, a pipe or a device, where the user means what lies behind it.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target.exists() && !target.is_file() {
            return fill(&mut std::fs::File::create(path)?);
        }
        let folder = target.parent().unwrap_or(Path::new(""));
        let mut temp_file = tempfile::Builder::new()
            .prefix("pivotless-unfinished-")
            .make_in(folder, |path| std::fs::File::create_new(path))?;
        fill(temp_file.as_file_mut())?;
        temp_file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|cause| cause.downcast().unwrap_or_else(Error::io(path)))
}

/// The permanent and the share, as they continue a record.
fn further_fields(row: &ClassRow, permanent: u64, format: Format) -> String {
    match format {
        Format::Text => format!("  permanent {permanent:<4}  share {}", row.share()),
        Format::Jsonl => format!(r#","permanent":{permanent},"share":"{}""#, row.share()),
        Format::Csv | Format::Latex => format!(",{permanent},{}", row.share()),
        Format::Json => format!(r#", "permanent": {permanent}, "share": "{}""#, row.share()),
        Format::Graph6 | Format::Bin => String::new(),
    }
}

fn record(
    row: &ClassRow,
    name: ClassName,
    more: &str,
    format: Format,
    out: &mut Vec<u8>,
) -> io::Result<()> {
    let matrix = row.matrix();
    let n = matrix.size();
    let count = row.count();
    let ones = row.ones();
    let det = row.determinant();
    let order = row.group_order();
    match format {
        Format::Text => writeln!(
            out,
            "{matrix}  witness {}  count {count:<width$}  ones {ones:<2}  det {det:<2}  automorphisms {order:<5}  name {name}{more}",
            row.witness(),
            width = n + 1
        ),
        Format::Jsonl => writeln!(
            out,
            r#"{{"matrix":"{matrix}","witness":"{}","count":"{count}","ones":{ones},"det":{det},"automorphisms":"{order}","name":"{name}"{more}}}"#,
            row.witness()
        ),
        Format::Csv | Format::Latex => {
            writeln!(out, "{matrix},{},{count},{ones},{det},{order},{name}{more}", row.witness())
        }
        Format::Graph6 => out.write_all(&graph6::encode(&matrix)).and_then(|()| writeln!(out)),
        Format::Bin => {
            let entries =
                matrix.rows().iter().rev().fold(0, |bits, &row| bits << n | u64::from(row));
            out.write_all([entries, count].map(u64::to_le_bytes).as_flattened())
        }
        Format::Json => {
            let entries = (0..n * n).map(|k| if matrix.get(k / n, k % n) { "1" } else { "0" });
            write!(out, "\n  {{\"matrix\": [{}], \"count\": {count}{more}}}", entries.format(", "))
        }
    }
}
