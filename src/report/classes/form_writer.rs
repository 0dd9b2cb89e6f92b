//! The canonical forms of many matrices, a line each, written as the matrices arrive.

use super::listed::{ListedMatrices, ListedMatrix};
use crate::canon::{Canonical, Canonicalizer, ClassName};
use crate::matrix::BitMatrix;
use crate::{Error, Result, parallel};
use itertools::{Itertools, izip};
use std::io::{self, Write};

/// A thread takes this many matrices at a time.
const BATCH: usize = 512;

/// Writes a line for each matrix that it is given. The library's own errors come wrapped in I/O errors.
///
/// ```
/// use pivotless::canon::Native;
/// use pivotless::report::classes::{FormWriter, ListedMatrices};
///
/// let mut lines = Vec::new();
/// let list = ListedMatrices::open(&b"10/11\n11/01\n"[..])?;
/// FormWriter::text(&Native::default(), &mut lines).write_list(list)?;
/// let (first, second) = lines.split_at(lines.len() / 2);
/// assert_eq!(first, second);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FormWriter<'a> {
    backend: &'a dyn Canonicalizer,
    lines: fn(&[BitMatrix], &dyn Canonicalizer) -> Result<String>,
    out: &'a mut dyn Write,
    written: usize,
}

impl<'a> FormWriter<'a> {
    /// Each line is the form alone.
    pub fn text(backend: &'a dyn Canonicalizer, out: &'a mut dyn Write) -> Self {
        Self { backend, lines: text_lines, out, written: 0 }
    }

    /// Each line is an object of [`canonical_json`](super::canonical_json).
    pub fn jsonl(backend: &'a dyn Canonicalizer, out: &'a mut dyn Write) -> Self {
        Self { backend, lines: json_lines, out, written: 0 }
    }

    /// How many lines it has written.
    pub fn written(&self) -> usize {
        self.written
    }

    /// Writes the lines of `matrices`, in their order.
    pub fn write(&mut self, matrices: &[BitMatrix]) -> io::Result<()> {
        let Self { backend, lines, .. } = *self;
        let texts = parallel::try_map(matrices.chunks(BATCH), |batch| lines(batch, backend));
        for text in texts.map_err(io::Error::other)? {
            self.out.write_all(text.as_bytes())?;
        }
        self.written += matrices.len();
        Ok(())
    }

    /// Writes the lines of a list, up to its first bad line.
    pub fn write_list(&mut self, mut list: ListedMatrices) -> io::Result<()> {
        let mut batch = Vec::new();
        let outcome = loop {
            // Answering before any read that may wait lets a program converse with this one.
            if !list.is_ready() {
                self.write(&std::mem::take(&mut batch))?;
            }
            match list.next().map(|listed| self.within_reach(listed?)) {
                Some(Ok(matrix)) => batch.push(matrix),
                Some(Err(error)) => break Err(io::Error::other(error)),
                None => break Ok(()),
            }
        };
        self.write(&batch)?;
        outcome
    }

    fn within_reach(&self, ListedMatrix { line, matrix }: ListedMatrix) -> Result<BitMatrix> {
        let limit = self.backend.max_size();
        if matrix.size() > limit {
            let name = self.backend.name();
            return Err(Error::Input(format!("line {line}: backend {name} stops at size {limit}")));
        }
        Ok(matrix)
    }
}

fn text_lines(matrices: &[BitMatrix], backend: &dyn Canonicalizer) -> Result<String> {
    let answers = backend.canonical_all(matrices)?;
    Ok(format!("{}\n", answers.iter().map(Canonical::form).format("\n")))
}

/// The objects of [`canonical_json`](super::canonical_json), written without building them. No value needs an escape.
fn json_lines(matrices: &[BitMatrix], backend: &dyn Canonicalizer) -> Result<String> {
    let answers = backend.canonical_all(matrices)?;
    let forms: Vec<_> = answers.iter().map(Canonical::form).collect();
    let all = izip!(matrices, &answers, ClassName::of_forms(&forms, backend));
    let lines = all.format_with("", |(matrix, answer, name), write| {
        let labelling = answer.labelling();
        write(&format_args!(
            r#"{{"matrix":"{matrix}","canonical":"{}","automorphisms":"{}","transposed":{},"rows":[{}],"columns":[{}],"name":"{name}"}}"#,
            answer.form(),
            answer.group_order(),
            labelling.transposes(),
            labelling.rows().iter().format(","),
            labelling.columns().iter().format(","),
        ))?;
        write(&'\n')
    });
    Ok(lines.to_string())
}
