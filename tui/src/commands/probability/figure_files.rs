//! The two files of a figure. One that the user did not name is replaced only if `plot` wrote it.

use crate::output::quoted;
use pivotless::report::figures::{Figure, FigureKind, is_own_data, is_own_picture};
use pivotless::{Error, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// A longer file is none of ours, and is not read.
const MAX_BYTES: u64 = 1 << 26;

pub struct FigureFiles {
    pub picture: PathBuf,
    pub csv: PathBuf,
    picture_is_named: bool,
    csv_is_named: bool,
}

impl FigureFiles {
    /// The files that `--out` and `--data` name, or their defaults. It refuses now what would fail after the sampling.
    pub fn new(kind: FigureKind, out: Option<PathBuf>, data: Option<PathBuf>) -> Result<Self> {
        let picture_is_named = out.is_some();
        let csv_is_named = data.is_some();
        let picture = out.unwrap_or_else(|| Path::new(kind.name()).with_extension("svg"));
        let csv = data.unwrap_or_else(|| picture.with_extension("csv"));
        if !has_extension(&picture, "svg") && !has_extension(&picture, "tex") {
            return Err(refusal(
                &picture,
                "figures are SVG or LaTeX, so --out must end in .svg or .tex",
            ));
        }
        if !has_extension(&csv, "csv") {
            return Err(refusal(&csv, "the data are CSV, so --data must end in .csv"));
        }
        let files = Self { picture, csv, picture_is_named, csv_is_named };
        files.check_nothing_is_lost()?;
        check_writable(&files.picture)?;
        check_writable(&files.csv)?;
        Ok(files)
    }

    /// Writes both files. Returns a note if the picture in the other format has lost its data by that.
    pub fn write(&self, figure: &Figure) -> Result<Option<String>> {
        // A file may have appeared during the sampling.
        self.check_nothing_is_lost()?;
        let other = self.other_format();
        let shared_data = self.holds_data_of(&other);
        let picture = if self.is_latex() { &figure.tex } else { &figure.svg };
        fs::write(&self.csv, figure.data.csv()).map_err(Error::io(&self.csv))?;
        fs::write(&self.picture, picture).map_err(Error::io(&self.picture))?;
        let note =
            || format!("{} no longer holds the data of {}", quoted(&self.csv), quoted(&other));
        Ok((shared_data && !self.holds_data_of(&other)).then(note))
    }

    fn is_latex(&self) -> bool {
        has_extension(&self.picture, "tex")
    }

    /// FILE.tex for FILE.svg, and the other way round. The two share FILE.csv.
    fn other_format(&self) -> PathBuf {
        self.picture.with_extension(if self.is_latex() { "svg" } else { "tex" })
    }

    /// Whether the CSV file is as `plot` wrote it for `picture`.
    fn holds_data_of(&self, picture: &Path) -> bool {
        let texts = text_of(picture).zip(text_of(&self.csv));
        texts.is_some_and(|(picture, csv)| is_own_data(&picture, &csv))
    }

    fn check_nothing_is_lost(&self) -> Result<()> {
        let is_own = || text_of(&self.picture).is_some_and(|picture| is_own_picture(&picture));
        if !self.picture_is_named && self.picture.exists() && !is_own() {
            return Err(in_the_way(&self.picture, "the picture", "--out"));
        }
        let is_own_csv =
            || self.holds_data_of(&self.picture) || self.holds_data_of(&self.other_format());
        if !self.csv_is_named && self.csv.exists() && !is_own_csv() {
            return Err(in_the_way(&self.csv, "the figure's data", "--data"));
        }
        Ok(())
    }
}

/// `None` if the file cannot be one of a figure's.
fn text_of(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_BYTES)?;
    fs::read_to_string(path).ok()
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Refuses now a file that could not be written after the sampling.
pub fn check_writable(path: &Path) -> Result<()> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let probe = if path.exists() {
        fs::OpenOptions::new().append(true).open(path)
    } else {
        tempfile::tempfile_in(folder)
    };
    probe.map(drop).map_err(|cause| refusal(path, &format!("cannot be written: {}", cause.kind())))
}

fn in_the_way(path: &Path, content: &str, flag: &str) -> Error {
    let why = format!(
        "{content} would replace this file, which `plot` does not recognise as its own. \
         Name another with {flag}, or add `{flag} {}` to replace it",
        quoted(path)
    );
    refusal(path, &why)
}

fn refusal(path: &Path, why: &str) -> Error {
    Error::Input(format!("{}: {why}", path.display()))
}
