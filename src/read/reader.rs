//! The way in: bytes, text or entries go through the stages, once for each fair reading of their floats.

use super::choice::{Candidate, choose};
use super::unpack::{Content, Part};
use super::{Context, Entry, Floats, ReadOptions, Refusal, Remark, Result};
use super::{decoration, grid, market, numbered_lines, passage, session, text, unpack};
use crate::canon::ClassName;
use crate::elimination::RationalMatrix;
use crate::number::parse::quoted;
use crate::{BigRational, Error};
use std::str::FromStr;

/// Reads a matrix in any known form.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    options: ReadOptions,
    part: Option<String>,
}

/// A matrix, and how it was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The matrix.
    pub matrix: RationalMatrix,
    /// What was skipped or assumed, to show to the user. They may quote the input, control characters included.
    pub notes: Vec<String>,
    /// The same notes, each with the setting that it concerns.
    pub remarks: Vec<Remark>,
    /// How floats were read.
    pub floats: Floats,
    /// The other fair readings of its floats that give another matrix.
    pub other_readings: Vec<(Floats, RationalMatrix)>,
}

impl Reader {
    /// A reader that assumes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Answers the questions that an input may leave open.
    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Chooses a sheet, a variable or a file of an archive, by its name or by its number from 1.
    pub fn with_part(self, name: impl Into<String>) -> Self {
        Self { part: Some(name.into()), ..self }
    }

    /// Reads the content of a file, which may be compressed, binary, or text in UTF-8, UTF-16 or Windows-1252.
    pub fn bytes(&self, bytes: &[u8]) -> Result<Reading, Refusal> {
        let parts = unpack::parts(bytes)?;
        let candidates: Vec<Candidate> = parts.iter().map(candidate).collect();
        self.read(&|context| match &parts[..] {
            [Part { name: None, content }] => read_content(content, context),
            _ => choose(&candidates, context),
        })
    }

    /// Reads typed or pasted text.
    pub fn text(&self, text: &str) -> Result<Reading, Refusal> {
        self.bytes(text.as_bytes())
    }

    /// Reads rows that are in memory. A float means what it would in a `.npy` file.
    pub fn entries(&self, rows: Vec<Vec<Entry>>) -> Result<Reading, Refusal> {
        let width = rows.first().map_or(0, Vec::len);
        if let Some(i) = rows.iter().position(|row| row.len() != width) {
            let lengths = format!("length {}, but row 1 has length {width}", rows[i].len());
            return Err(Refusal::new(format!("the rows are ragged: row {} has {lengths}", i + 1)));
        }
        RationalMatrix::check_shape(rows.len(), width)?;
        self.read(&|context| grid::of_entries(width, rows.concat(), context))
    }

    fn read(&self, parse: &dyn Fn(&mut Context) -> Result<RationalMatrix>) -> Result<Reading> {
        let fresh =
            Context { options: self.options, part: self.part.clone(), ..Context::default() };
        let mut context = fresh.clone();
        let matrix = parse(&mut context)?;
        if let Some(part) = context.part.filter(|part| part != "1") {
            return Err(Refusal::new(format!("no sheet or variable is named {}", quoted(&part))));
        }
        let mut other_readings = vec![];
        for &floats in context.fair_readings.iter().skip(1) {
            let mut again = fresh.clone();
            again.options.floats = Some(floats);
            let other = parse(&mut again)?;
            if other != matrix && other_readings.iter().all(|(_, known)| *known != other) {
                other_readings.push((floats, other));
            }
        }
        Ok(Reading {
            matrix,
            notes: context.remarks.iter().map(|remark| remark.text.clone()).collect(),
            remarks: context.remarks,
            floats: context.fair_readings.first().copied().unwrap_or(Floats::Written),
            other_readings,
        })
    }
}

/// Reads the content of a file, as [`Reader::bytes`] does.
pub fn from_bytes(bytes: &[u8], options: ReadOptions) -> Result<Reading, Error> {
    Reader::new().with_options(options).bytes(bytes).map_err(Refusal::into_error)
}

/// Reads typed or pasted text, as [`Reader::text`] does.
pub fn from_text(text: &str, options: ReadOptions) -> Result<Reading, Error> {
    from_bytes(text.as_bytes(), options)
}

impl FromStr for RationalMatrix {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(from_text(text, ReadOptions::default())?.matrix)
    }
}

fn candidate<'a>(part: &'a Part) -> Candidate<'a> {
    let is_matrix = match &part.content {
        Content::Variable(variable) => variable.is_matrix(),
        Content::Sheet { text, .. } => passage::has_rows_of_numbers(numbered_lines(text)),
        // A file that is no array has not been read yet, and may well be the matrix.
        Content::File(_) => true,
    };
    let read = Box::new(|context: &mut Context| read_content(&part.content, context));
    Candidate { name: part.name.as_deref(), line: None, is_matrix, read }
}

fn read_content(content: &Content, context: &mut Context) -> Result<RationalMatrix> {
    match content {
        Content::Variable(variable) => variable.read(context),
        Content::Sheet { text, hidden } => {
            if !hidden.is_empty() {
                context.note(format!("read the hidden cells of the sheet too, in {hidden}"));
            }
            passage::read_sheet(&decoration::plain(text), context)
        }
        Content::File(bytes) => {
            let text = decoration::strip(&text::decode(bytes)?);
            if ClassName::resembles(&text) {
                let member = text.parse::<ClassName>()?.matrix();
                context.note(format!("took {} for its member {member}; other members may have other minors and growth", text.trim()));
                let entry = |i, j| BigRational::from_integer(u8::from(member.get(i, j)).into());
                return Ok(RationalMatrix::from_fn(member.size(), entry));
            }
            match market::find_banner(&text) {
                Some(titles) => market::read(&text, titles, context),
                None => session::read(&text, context),
            }
        }
    }
}
