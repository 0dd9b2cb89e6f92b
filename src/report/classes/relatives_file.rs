//! Children and parents as text, JSON lines, CSV or LaTeX. No field needs quoting.

use super::relatives::{RelatedClass, Relation, Relatives};
use crate::determinant::{Adjugate, BorderExpansion, Witness};
use crate::enumerate::classes::export::Format;
use crate::matrix::BitMatrix;
use crate::{Error, Monitor, Result, latex};
use std::io::{self, BufWriter, Write};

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
        let mut out = BufWriter::new(out);
        if format == Format::Csv {
            let has_border = self.relation() == Relation::Children;
            writeln!(out, "{CSV_HEADER}{}", if has_border { CSV_HEADER_OF_BORDER } else { "" })?;
        }
        let adjugate = Adjugate::<{ BitMatrix::MAX_SIZE }>::of(&self.given());
        monitor.begin(classes.len() as u64);
        for class in classes {
            monitor.advance(1).map_err(io::Error::other)?;
            write_class(class, format, &mut out)?;
            if let Some(bordered) = class.bordered() {
                let expansion = BorderExpansion::with_parent(&bordered, &adjugate);
                write_border(&bordered, &expansion, format, &mut out)?;
                write_witness(&bordered, format, &mut out)?;
            }
            out.write_all(if format == Format::Jsonl { b"}\n" } else { b"\n" })?;
        }
        out.flush()
    }
}

/// The fields that children and parents both have. The line is left open.
fn write_class(class: &RelatedClass, format: Format, out: &mut impl Write) -> io::Result<()> {
    let RelatedClass { name, matrix, multiplicity, determinant, group_order, .. } = class;
    let ones = matrix.ones();
    match format {
        Format::Csv => {
            write!(out, "{matrix},{multiplicity},{ones},{determinant},{group_order},{name}")
        }
        Format::Jsonl => write!(
            out,
            r#"{{"matrix":"{matrix}","multiplicity":{multiplicity},"ones":{ones},"det":{determinant},"automorphisms":"{group_order}","name":"{name}""#
        ),
        _ => write!(
            out,
            "{matrix}  multiplicity {multiplicity:<3}  ones {ones:<2}  det {determinant:<2}  \
             automorphisms {group_order:<3}  name {name}"
        ),
    }
}

fn write_border(
    bordered: &BitMatrix,
    expansion: &BorderExpansion,
    format: Format,
    out: &mut impl Write,
) -> io::Result<()> {
    let BorderExpansion { corner, parent_determinant, product } = expansion;
    match format {
        Format::Csv => write!(out, ",{bordered},{corner},{parent_determinant},{product}"),
        Format::Jsonl => write!(
            out,
            r#","bordered":"{bordered}","corner":{corner},"parent_det":"{parent_determinant}","product":"{product}""#
        ),
        _ => write!(out, "  bordered {bordered}  expansion {expansion}"),
    }
}

/// Writes the witness of a child. If its leading block A is non-singular, every pivot but the last is found among the
/// rows of A, so the witness of the child extends the witness of A.
fn write_witness(bordered: &BitMatrix, format: Format, out: &mut impl Write) -> io::Result<()> {
    let witness = Witness::of(bordered).expect("a child is non-singular").matrix();
    match format {
        Format::Csv => write!(out, ",{witness}"),
        Format::Jsonl => write!(out, r#","witness":"{witness}""#),
        _ => write!(out, "  witness {witness}"),
    }
}
