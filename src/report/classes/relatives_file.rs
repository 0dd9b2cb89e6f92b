//! Children and parents as text, JSON lines, CSV or LaTeX. No field needs quoting.

use super::line_buffer::{LineBuffer, Value};
use super::relatives::{RelatedClass, Relation, Relatives};
use crate::determinant::{Adjugate, BorderExpansion, Witness};
use crate::enumerate::classes::export::Format;
use crate::matrix::{BitMatrix, Labelling};
use crate::{Error, Monitor, Result, latex, parallel};
use hashbrown::HashMap;
use std::io::{self, Write};

/// A thread writes the lines of this many classes at a time.
const BATCH: usize = 256;

/// The lines of this many batches are built at once.
const BATCHES_IN_LOT: usize = 16;

const CSV_HEADER: &str = "matrix,multiplicity,ones,det,automorphisms,name";
const CSV_HEADER_OF_BORDER: &str = ",bordered,corner,parent_det,product,witness";

impl Relatives {
    /// Fails unless `format` has room for multiplicities: text, JSON lines, CSV and LaTeX do.
    pub fn check_format(format: Format) -> Result<()> {
        match format {
            Format::Text | Format::Jsonl | Format::Csv | Format::Latex => Ok(()),
            _ => Err(Error::Input(format!(
                "{} holds no multiplicities; choose text, jsonl, csv or latex",
                format.name()
            ))),
        }
    }

    /// Writes a line for each class. The library's own errors, cancellation among them, come wrapped in I/O errors.
    pub fn write(&self, format: Format, out: &mut dyn Write, monitor: &Monitor) -> io::Result<()> {
        self.write_some(self.classes().iter(), format, out, monitor)
    }

    /// As [`Self::write`], for some of the classes in any order.
    pub(super) fn write_some<'a>(
        &self,
        classes: impl ExactSizeIterator<Item = &'a RelatedClass>,
        format: Format,
        out: &mut dyn Write,
        monitor: &Monitor,
    ) -> io::Result<()> {
        Self::check_format(format).map_err(io::Error::other)?;
        if format == Format::Latex {
            let length = classes.len() as u64;
            let write_csv =
                |csv: &mut dyn Write| self.write_some(classes, Format::Csv, csv, monitor);
            return latex::write_list(length, out, write_csv);
        }
        if format == Format::Csv {
            let has_border = self.relation() == Relation::Children;
            writeln!(out, "{CSV_HEADER}{}", if has_border { CSV_HEADER_OF_BORDER } else { "" })?;
        }
        let given = Given::of(&self.given());
        monitor.begin(classes.len() as u64);
        let classes: Vec<_> = classes.collect();
        // The pool builds the lines of one lot while this thread writes those of the last. The two sets of buffers are
        // reused, since the system takes long to supply fresh memory.
        let mut ready = vec![LineBuffer::new(format); BATCHES_IN_LOT];
        let mut next = ready.clone();
        for lot in classes.chunks(BATCHES_IN_LOT * BATCH) {
            monitor.advance(lot.len() as u64).map_err(io::Error::other)?;
            let batches = lot.chunks(BATCH).zip(&mut next);
            let build = |(batch, buffer)| add_lines(batch, &given, format, buffer);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| _ = parallel::map(batches, build));
                ready.iter_mut().try_for_each(|buffer| buffer.drain_into(out))
            })?;
            std::mem::swap(&mut ready, &mut next);
        }
        ready.iter_mut().try_for_each(|buffer| buffer.drain_into(out))?;
        out.flush()
    }
}

/// What the lines of all children take from their parent.
struct Given {
    adjugate: Adjugate<{ BitMatrix::MAX_SIZE }>,
    /// `None` if the parent is singular.
    witness_order: Option<Labelling>,
}

impl Given {
    fn of(parent: &BitMatrix) -> Self {
        let witness_order = Witness::of(parent).map(|witness| witness.labelling());
        Self { adjugate: Adjugate::of(parent), witness_order }
    }

    /// The witness of a child. If the parent is non-singular, every pivot but the last is found among its rows. Those
    /// rows then have the order of the parent's witness, and no elimination is needed.
    fn witness_of(&self, bordered: &BitMatrix) -> BitMatrix {
        let Some(order) = &self.witness_order else {
            return Witness::of(bordered).expect("a child is non-singular").matrix();
        };
        let source = |i: usize| order.rows().get(i).map_or(i, |&row| row.into());
        BitMatrix::from_row_fn(bordered.size(), |i| bordered.rows()[source(i)])
    }
}

fn add_lines(classes: &[&RelatedClass], given: &Given, format: Format, line: &mut LineBuffer) {
    // Few expansions occur, so each is spelled only once.
    let mut spelled = HashMap::new();
    for class in classes {
        line.begin(&class.matrix);
        line.field("multiplicity", Value::Number(class.multiplicity, 3));
        line.field("ones", Value::Number(class.matrix.ones() as u64, 2));
        line.field("det", Value::Number(class.determinant, 2));
        line.field("automorphisms", Value::Count(class.group_order, 3));
        line.field("name", Value::Other(&class.name));
        if let Some(bordered) = class.bordered() {
            let expansion = BorderExpansion::with_parent(&bordered, &given.adjugate);
            let BorderExpansion { corner, parent_determinant, product } = expansion;
            line.field("bordered", Value::Matrix(&bordered));
            if format == Format::Text {
                let text =
                    spelled.entry((corner, product)).or_insert_with(|| expansion.to_string());
                line.field("expansion", Value::Other(text));
            } else {
                line.field("corner", Value::Number(corner.unsigned_abs(), 0));
                line.field("parent_det", Value::Other(&parent_determinant));
                line.field("product", Value::Other(&product));
            }
            line.field("witness", Value::Matrix(&given.witness_of(&bordered)));
        }
        line.end();
    }
}
