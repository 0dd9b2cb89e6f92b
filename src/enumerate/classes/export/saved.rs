//! A saved list of classes, read back so that it need not be computed again.
//!
//! Only the matrix and the count of a record are taken from the file. The form, |det| and |Aut| are computed from the
//! matrix, which costs far less than finding the classes. Distinct non-singular classes whose members add up to I_n are
//! all the classes there are, so a list needs no header to show that it is whole.

use super::read::{self, Record, Stop};
use crate::canon::Canonicalizer;
use crate::determinant::flags::Subsets;
use crate::enumerate::classes::adjugates::Adjugates;
use crate::enumerate::classes::batch::{Batch, LANES};
use crate::enumerate::classes::counter::estimated_classes;
use crate::enumerate::classes::list::{ClassList, Equivalence};
use crate::enumerate::classes::row::{ClassRow, Shape};
use crate::enumerate::classes::transposition::equal_their_transposes;
use crate::matrix::{BitMatrix, Packed};
use crate::number::grouped;
use crate::simd::{Isa, Kernel, Simd};
use crate::tables::Tables;
use crate::{Error, Monitor, Result, parallel};
use itertools::izip;
use num_traits::ToPrimitive;
use std::io::Read;

/// This many records are read, and then made into rows on all threads.
const CHUNK: usize = 1 << 16;

/// A thread takes this many at a time.
const BATCH: usize = 1024;

/// A list of classes that was read from a file, with what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SavedList {
    /// The classes. They are non-singular and distinct, and have the forms and the order of a computed list.
    pub list: ClassList,
    /// Whether they are all the classes of their size.
    pub is_whole: bool,
    /// Whether each count was computed now. Otherwise the counts are those of the file, and only their sum was checked.
    pub counts_computed: bool,
    /// The lines that hold no class, such as a title or a row of totals, from 1.
    pub skipped_lines: Vec<usize>,
}

/// Reads lists of n×n classes, for n ≤ 8, in any format that a [`Verifier`](crate::enumerate::classes::Verifier) takes.
#[derive(Clone, Copy)]
pub struct ListReader<'a> {
    n: usize,
    equivalence: Equivalence,
    accepts_partial: bool,
    backend: &'a dyn Canonicalizer,
    isa: Isa,
}

/// The matrix of a record, and its count if it states one.
type Entry = (Packed, Option<u64>);

impl<'a> ListReader<'a> {
    /// A reader of whole lists of the n×n classes under `equivalence`.
    pub fn new(
        n: usize,
        equivalence: Equivalence,
        backend: &'a dyn Canonicalizer,
        isa: Isa,
    ) -> Self {
        Self { n, equivalence, accepts_partial: false, backend, isa }
    }

    /// Whether to accept a list that lacks classes. No sum can check its counts, so each is then computed again.
    pub fn accepting_partial(self, accepts_partial: bool) -> Self {
        Self { accepts_partial, ..self }
    }

    /// Reads the list in `input`. The monitor advances by one for each record.
    pub fn read(&self, input: &mut dyn Read, monitor: &Monitor) -> Result<SavedList> {
        let n = self.n;
        let known = Tables::published();
        let (invertible, total) = known
            .invertible(n)
            .and_then(|invertible| invertible.to_u128())
            .zip(known.total(n))
            .filter(|_| (1..=ClassList::MAX_SHARD_SIZE).contains(&n))
            .ok_or_else(|| Error::Input(format!("lists are read for n from 1 to 8, not {n}")))?;
        monitor.begin(estimated_classes(n) as u64);

        let mut rows = Vec::new();
        let mut members = 0;
        let mut take = |entries: &mut Vec<Entry>| -> Result<u128> {
            let batches = parallel::try_map(entries.chunks(BATCH), |batch| self.rows_of(batch))?;
            members += batches.iter().flatten().map(|row| u128::from(row.members())).sum::<u128>();
            rows.extend(batches.into_iter().flatten());
            monitor.advance(entries.len() as u64)?;
            entries.clear();
            Ok(members)
        };
        let mut waiting = Vec::new();
        let mut records = 0u64;
        let mut states_counts = false;
        let mut skipped_lines = Vec::new();
        let outcome = read::read(input, None, &mut skipped_lines, &mut |record: Record| {
            let size = record.matrix.size();
            if size != n {
                return Err(Stop::Malformed(format!("it is {size}x{size}, not {n}x{n}")));
            }
            records += 1;
            states_counts |= record.count.is_some();
            waiting.push((Packed::corner(&record.matrix), record.count));
            // More members than there are matrices show a repeat, and such an input may have no end.
            if waiting.len() == CHUNK && take(&mut waiting).map_err(Stop::Failed)? > invertible {
                return Err(Stop::Enough);
            }
            Ok(())
        });
        match outcome {
            Ok(()) | Err(Stop::Enough) => {}
            Err(Stop::Malformed(cause)) => {
                return Err(Error::Input(format!("record {}: {cause}", records + 1)));
            }
            Err(Stop::Io(cause)) => return Err(Error::Input(cause.to_string())),
            Err(Stop::Failed(error)) => return Err(error),
        }
        let members = take(&mut waiting)?;

        let list = ClassList::of_rows(n, self.equivalence, rows);
        if let Some([row, _]) = list.rows().array_windows().find(|[a, b]| a.form == b.form) {
            let name = row.name();
            return Err(Error::Input(format!(
                "it lists the class {name} twice{}",
                self.hint(true)
            )));
        }
        let is_whole = members == invertible;
        if !is_whole && !self.accepts_partial {
            return Err(Error::Input(format!(
                "it is not the whole list: its {} classes hold {} of the {} non-singular {n}x{n} matrices. It may be \
                 cut short, filtered or one part{}. To ask about these classes alone, add --partial",
                grouped(records),
                grouped(members),
                grouped(invertible),
                self.hint(false)
            )));
        }
        if is_whole && total != list.total().into() {
            let sum = list.total();
            return Err(Error::Input(format!("its counts add up to {sum}, but N_{n} is {total}")));
        }
        let counts_computed = self.accepts_partial || !states_counts;
        Ok(SavedList { list, is_whole, counts_computed, skipped_lines })
    }

    /// Names the other equivalence, if it would explain a list that has too many classes, or else too few.
    fn hint(&self, has_too_many: bool) -> &'static str {
        match (self.equivalence, has_too_many) {
            (Equivalence::WithTransposition, true) => {
                "; a list that was saved with --no-transpose is read with it too"
            }
            (Equivalence::WithoutTransposition, false) => ", or saved without --no-transpose",
            _ => "",
        }
    }

    fn rows_of(&self, entries: &[Entry]) -> Result<Vec<ClassRow>> {
        let matrices: Vec<_> = entries.iter().map(|&(matrix, _)| matrix).collect();
        let with_flags = self.accepts_partial || entries.iter().any(|(_, count)| count.is_none());
        let (determinants, flags) =
            self.isa.run(Measuring { n: self.n, matrices: &matrices, with_flags });
        if let Some(place) = determinants.iter().position(|&determinant| determinant == 0) {
            return Err(Error::Input(format!("{} is singular", matrices[place].block(self.n))));
        }
        let mut rows = self.classes_of(&matrices)?;
        for (place, (row, &(matrix, stated))) in rows.iter_mut().zip(entries).enumerate() {
            row.shape = row.shape.with_determinant(determinants[place]);
            let orientations =
                if self.equivalence == Equivalence::WithTransposition { 2 } else { 1 };
            let count_of =
                |&flags: &u32| orientations * u64::from(flags) / u64::from(row.group_order());
            let computed = flags.get(place).map(count_of);
            let count = stated.or(computed).unwrap_or(0);
            if !(1..=row.members()).contains(&count) || computed.is_some_and(|own| own != count) {
                let hint = self.hint(computed > stated);
                let matrix = matrix.block(self.n);
                return Err(Error::Input(format!("the count {count} of {matrix} is wrong{hint}")));
            }
            // No class has 2³² members.
            row.count = count as u32;
        }
        Ok(rows)
    }

    /// A row with the form and the group order of each of the non-singular `matrices`.
    fn classes_of(&self, matrices: &[Packed]) -> Result<Vec<ClassRow>> {
        let n = self.n;
        let mut keys = Vec::with_capacity(matrices.len());
        self.backend.keys(n, matrices, &mut keys)?;
        let is_possible = |order| (1..=Shape::MAX_AUTOMORPHISMS).contains(&order);
        if keys.len() != matrices.len() || !keys.iter().all(|key| is_possible(key.group_order)) {
            let name = self.backend.name();
            return Err(Error::Check(format!("backend {name} gave an impossible answer")));
        }
        let shape = |order| Shape::whole(n).with_group_order(order);
        let rows = keys.iter().map(|key| ClassRow {
            form: key.form,
            count: 0,
            shape: shape(key.group_order),
        });
        let mut rows: Vec<_> = rows.collect();
        if self.equivalence == Equivalence::WithoutTransposition {
            let own_transposes = equal_their_transposes(n, &rows, self.backend)?;
            let answers = self.backend.canonical_all(&unpacked(n, matrices))?;
            for (row, is_own_transpose, answer) in izip!(&mut rows, own_transposes, answers) {
                row.shape = row.shape.without_transposition(is_own_transpose);
                if !is_own_transpose && answer.labelling().transposes() {
                    row.form = row.form.transposed();
                }
            }
        }
        Ok(rows)
    }
}

fn unpacked(n: usize, matrices: &[Packed]) -> Vec<BitMatrix> {
    matrices.iter().map(|matrix| matrix.block(n)).collect()
}

/// Finds |det| of each matrix with the vectors of a code path, and its number of flags if those are wanted.
struct Measuring<'a> {
    n: usize,
    matrices: &'a [Packed],
    with_flags: bool,
}

impl Kernel for Measuring<'_> {
    type Output = (Vec<u8>, Vec<u32>);

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let mut determinants = Vec::with_capacity(self.matrices.len());
        for lanes in self.matrices.chunks(LANES) {
            let adjugates = Adjugates::of(self.n, &Batch::load(simd, lanes.iter().copied()));
            let signed = &adjugates.determinants.0[..lanes.len()];
            // Up to 8×8, |det| is at most 56.
            determinants.extend(signed.iter().map(|determinant| determinant.unsigned_abs() as u8));
        }
        let flags = match self.with_flags {
            true => Subsets::new(self.n).flags::<u32, 16>(&unpacked(self.n, self.matrices)),
            false => Vec::new(),
        };
        (determinants, flags)
    }
}
