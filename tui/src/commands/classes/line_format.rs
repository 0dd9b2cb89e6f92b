//! The values of `--format` for `members` and `children`, which print one line for each matrix.

use pivotless::enumerate::classes::export;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum LineFormat {
    #[default]
    Text,
    /// One JSON object a line
    #[value(alias = "json")]
    Jsonl,
    Csv,
    /// Tables for a paper, of up to 5,000 rows in all
    Latex,
}

impl From<LineFormat> for export::Format {
    fn from(format: LineFormat) -> Self {
        match format {
            LineFormat::Text => Self::Text,
            LineFormat::Jsonl => Self::Jsonl,
            LineFormat::Csv => Self::Csv,
            LineFormat::Latex => Self::Latex,
        }
    }
}
