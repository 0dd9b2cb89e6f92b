//! All the classes of one size, in memory.

use super::extender::possible_ones;
use super::row::ClassRow;
use super::step::Step;
use crate::canon::Canonicalizer;
use crate::matrix::{BitMatrix, Packed};
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Which rearrangements make two matrices equivalent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equivalence {
    /// Permutations of rows and columns, and transposition, as in the paper.
    WithTransposition,
    /// Permutations alone, as in OEIS A116976.
    WithoutTransposition,
}

/// The classes of the non-singular n×n matrices, ordered by their ones and then by their forms. A row takes 16 bytes.
#[derive(Clone, Debug)]
pub struct ClassList {
    n: usize,
    equivalence: Equivalence,
    rows: Vec<ClassRow>,
}

impl ClassList {
    /// The largest n. It has 5,694,566 classes, and the next size some 3.2 billion.
    pub const MAX_SIZE: usize = 7;

    /// Runs Algorithm 1 on the current rayon pool, and checks each step by counting first minors in two ways.
    pub fn new(n: usize, backend: &dyn Canonicalizer, isa: Isa, monitor: &Monitor) -> Result<Self> {
        Self::check_size(n)?;
        let mut rows = vec![ClassRow::EMPTY];
        for n in 1..=n {
            let parents = std::mem::take(&mut rows);
            monitor.begin((parents.len() as u64) << (2 * n - 1));
            for ones in possible_ones(n) {
                let step = Step { n, ones, parents: &parents, backend, isa, monitor };
                step.collect(&mut rows)?.check(n, backend.name())?;
            }
        }
        rows.shrink_to_fit();
        Ok(Self { n, equivalence: Equivalence::WithTransposition, rows })
    }

    pub(super) fn check_size(n: usize) -> Result<()> {
        match n {
            1..=Self::MAX_SIZE => Ok(()),
            _ => Err(Error::Input(format!("classes are listed for n from 1 to 7, not {n}"))),
        }
    }

    /// The classes under permutations alone. A class falls into two halves unless some automorphism transposes.
    pub fn without_transposition(
        mut self,
        backend: &dyn Canonicalizer,
        monitor: &Monitor,
    ) -> Result<Self> {
        if self.equivalence == Equivalence::WithoutTransposition {
            return Ok(self);
        }
        monitor.begin(self.rows.len() as u64);
        let n = self.n;
        let halves = parallel::try_map(self.rows.chunks_mut(1024), |rows| {
            monitor.advance(rows.len() as u64)?;
            halve(n, rows, backend)
        })?;
        self.rows.reserve_exact(halves.iter().map(Vec::len).sum());
        self.rows.extend(halves.into_iter().flatten());
        self.rows.par_sort_unstable_by_key(|row| (row.ones(), row.form));
        Ok(Self { equivalence: Equivalence::WithoutTransposition, ..self })
    }

    /// The size of the matrices.
    pub fn size(&self) -> usize {
        self.n
    }

    /// The equivalence under which these are the classes.
    pub fn equivalence(&self) -> Equivalence {
        self.equivalence
    }

    /// The classes.
    pub fn rows(&self) -> &[ClassRow] {
        &self.rows
    }

    /// The place in [`Self::rows`] of the class whose representative is `form`.
    pub fn position(&self, form: &BitMatrix) -> Option<usize> {
        let form = Packed::new(form).filter(|_| form.size() == self.n)?;
        self.rows.binary_search_by_key(&(form.ones(), form), |row| (row.ones(), row.form)).ok()
    }

    /// Keeps the classes that pass a test.
    pub fn retain(&mut self, keep: impl FnMut(&ClassRow) -> bool) {
        self.rows.retain(keep);
    }

    /// The sum of the counts: N_n, unless classes were removed.
    pub fn total(&self) -> u64 {
        self.rows.iter().map(ClassRow::count).sum()
    }

    /// The classes and the matrices at each value of a statistic.
    pub fn distribution<T: Ord>(&self, statistic: impl Fn(&ClassRow) -> T) -> BTreeMap<T, Share> {
        let mut shares = BTreeMap::<T, Share>::new();
        for row in &self.rows {
            let share = shares.entry(statistic(row)).or_default();
            share.classes += 1;
            share.matrices += row.count();
        }
        shares
    }
}

/// A part of a [`ClassList`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// Its classes.
    pub classes: u64,
    /// Their strongly non-singular members.
    pub matrices: u64,
}

/// Turns each row into a class under permutations alone, and returns the classes of the transposes that differ.
fn halve(n: usize, rows: &mut [ClassRow], backend: &dyn Canonicalizer) -> Result<Vec<ClassRow>> {
    // If any automorphism transposes, then half of them do. So an odd order settles the question.
    let may_transpose = |row: &ClassRow| row.group_order.is_multiple_of(2);
    let forms = rows.iter().filter(|row| may_transpose(row)).map(|row| row.form);
    let mut pairs = oriented_keys(n, forms, backend)?.into_iter();
    let mut transposes = Vec::new();
    for row in rows {
        if may_transpose(row) && pairs.next().is_some_and(|[own, transposed]| own == transposed) {
            row.group_order /= 2;
        } else {
            row.count /= 2;
            row.shape = row.shape.halved();
            transposes.push(ClassRow { form: row.form.transposed(), ..*row });
        }
    }
    Ok(transposes)
}

/// For each non-singular matrix, keys of it and of its transpose under permutations alone.
///
/// A backend knows only the equivalence with transposition. A further column of ones and then a row of zeros rule
/// transposition out, since a non-singular matrix has no zero column.
pub(super) fn oriented_keys(
    n: usize,
    matrices: impl Iterator<Item = Packed>,
    backend: &dyn Canonicalizer,
) -> Result<Vec<[Packed; 2]>> {
    let column_of_ones = Packed::corner(&Packed(0).block(n).bordered((1 << n) - 1));
    let both = matrices.flat_map(|matrix| [matrix, matrix.transposed()]);
    let marked: Vec<_> = both.map(|matrix| Packed(matrix.0 | column_of_ones.0)).collect();
    let mut keys = Vec::new();
    backend.keys(n + 1, &marked, &mut keys)?;
    Ok(keys.as_chunks().0.iter().map(|[a, b]| [a.form, b.form]).collect())
}
