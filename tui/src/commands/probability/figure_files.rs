//! The two files of a figure. One that the user did not name is replaced only if `plot` wrote it.

use crate::output::quoted;
use pivotless::report::figures::{Figure, FigureKind, is_own_data, is_own_picture};
use pivotless::{Error, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// A longer file is none of ours, and is not read.
const MAX_BYTES: u64 = 1 << 26;

pub struct FigureFiles {
    pub svg: PathBuf,
    pub csv: PathBuf,
    svg_is_named: bool,
    csv_is_named: bool,
}

impl FigureFiles {
    /// The files that `--out` and `--data` name, or their defaults. It refuses now what would fail after the sampling.
    pub fn new(kind: FigureKind, out: Option<PathBuf>, data: Option<PathBuf>) -> Result<Self> {
        let svg_is_named = out.is_some();
        let csv_is_named = data.is_some();
        let svg = out.unwrap_or_else(|| Path::new(kind.name()).with_extension("svg"));
        let csv = data.unwrap_or_else(|| svg.with_extension("csv"));
        if !has_extension(&svg, "svg") {
            return Err(refusal(&svg, "figures are SVG, so --out must end in .svg"));
        }
        if !has_extension(&csv, "csv") {
            return Err(refusal(&csv, "the data are CSV, so --data must end in .csv"));
        }
        let files = Self { svg, csv, svg_is_named, csv_is_named };
        files.check_nothing_is_lost()?;
        check_writable(&files.svg)?;
        check_writable(&files.csv)?;
        Ok(files)
    }

    pub fn write(&self, figure: &Figure) -> Result<()> {
        // A file may have appeared during the sampling.
        self.check_nothing_is_lost()?;
        fs::write(&self.csv, figure.data.csv()).map_err(Error::io(&self.csv))?;
        fs::write(&self.svg, &figure.svg).map_err(Error::io(&self.svg))
    }

    fn check_nothing_is_lost(&self) -> Result<()> {
        let old_svg = text_of(&self.svg).unwrap_or_default();
        if !self.svg_is_named && self.svg.exists() && !is_own_picture(&old_svg) {
            return Err(in_the_way(&self.svg, "the picture", "--out"));
        }
        let is_own_csv = || text_of(&self.csv).is_some_and(|csv| is_own_data(&old_svg, &csv));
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
