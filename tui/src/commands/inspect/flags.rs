//! The options that settle an ambiguous matrix, and the messages that name them.

use crate::output;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use pivotless::Error;
use pivotless::read::{
    By, DecimalMark, Floats, ReadOptions, Reader, Reading, Refusal, Setting, Slash,
};

const HEADING: &str = "If the input is ambiguous";

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// The sheet, the variable or the file of an archive to read, by its name or its number from 1
    #[arg(long, help_heading = HEADING, value_name = "NAME", visible_aliases = ["sheet", "variable"])]
    part: Option<String>,
    /// Whether the first row of a table holds column labels
    #[arg(long, help_heading = HEADING, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether the first column of a table holds row labels
    #[arg(long, help_heading = HEADING, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    index: Option<bool>,
    /// The decimal mark in a table; the other mark may group thousands
    #[arg(long, help_heading = HEADING, value_name = "MARK",
        value_parser = either(("point", DecimalMark::Point), ("comma", DecimalMark::Comma)))]
    decimal: Option<DecimalMark>,
    /// What / means in a matrix on one line
    #[arg(long, help_heading = HEADING, value_name = "MEANING",
        value_parser = either(("rows", Slash::Rows), ("fraction", Slash::Fraction)))]
    slash: Option<Slash>,
    /// How a flat list, or a JSON object of lists, runs through the matrix
    #[arg(long, help_heading = HEADING, value_name = "ORDER",
        value_parser = either(("rows", By::Rows), ("columns", By::Columns)))]
    by: Option<By>,
    /// What a float stands for: its digits, the shortest decimal in double or single precision, or its binary value
    #[arg(long, help_heading = HEADING, value_name = "READING", conflicts_with = "exact_floats",
        value_parser = PossibleValuesParser::new(Floats::ALL.iter().map(|floats| floats.name())).try_map(|name| name.parse::<Floats>()))]
    floats: Option<Floats>,
    /// Take saved floats as they are stored, so that 0.1 is not quite 1/10
    #[arg(long, help_heading = HEADING)]
    exact_floats: bool,
    /// Skip every title, header and comment, even one that may bear on the values
    #[arg(long, help_heading = HEADING)]
    skip_titles: bool,
}

impl ReadingFlags {
    pub fn reader(&self) -> Reader {
        let mut options = ReadOptions::default();
        options.header = self.header;
        options.index = self.index;
        options.decimal = self.decimal;
        options.slash = self.slash;
        options.by = self.by;
        options.floats = self.floats;
        options.exact_floats = self.exact_floats;
        options.skip_titles = self.skip_titles;
        let reader = Reader::new().with_options(options);
        match &self.part {
            Some(part) => reader.with_part(part),
            None => reader,
        }
    }
}

/// The refusal, with the option that would settle it.
pub fn advised(refusal: Refusal) -> Error {
    Error::Input(with_advice(&refusal.cause, refusal.settled_by))
}

/// Tells the user what was skipped or assumed.
pub fn show_remarks(reading: &Reading) {
    for remark in &reading.remarks {
        output::note(format_args!("note: {}", with_advice(&remark.text, remark.changed_by)));
    }
}

fn with_advice(text: &str, setting: Option<Setting>) -> String {
    let advice = match setting {
        Some(Setting::Header) => "if so, say --header yes",
        Some(Setting::Index) => "say --index yes or --index no",
        Some(Setting::Labels) => "if so, say --header yes --index yes",
        Some(Setting::Decimal) => "say --decimal point or --decimal comma",
        Some(Setting::Slash) => "say --slash fraction or --slash rows",
        Some(Setting::By) => "say --by rows or --by columns",
        Some(Setting::Floats) => "--exact-floats keeps every digit",
        Some(Setting::Titles) => "or, to skip that line, say --skip-titles",
        Some(Setting::Part) => "choose one with --part NAME or --part NUMBER",
        _ => return text.into(),
    };
    format!("{text}; {advice}")
}

fn either<T: Copy + Send + Sync + 'static>(
    first: (&'static str, T),
    second: (&'static str, T),
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new([first.0, second.0])
        .map(move |name| if name == first.0 { first.1 } else { second.1 })
}
