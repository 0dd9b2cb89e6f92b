//! The classes of one size, or one part of them, in memory.

use super::counter::estimated_classes;
use super::extender::possible_ones;
use super::parents::Parents;
use super::part::{Part, shard_index};
use super::row::ClassRow;
use super::step::Step;
use super::transposition::equal_their_transposes;
use crate::canon::Canonicalizer;
use crate::enumerate::Shard;
use crate::matrix::{BitMatrix, Packed};
use crate::memory::default_memory;
use crate::number::bytes;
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
    shard: Shard,
    rows: Vec<ClassRow>,
}

impl ClassList {
    /// The largest n of a whole list. It has 5,694,566 classes, and the next size some 3.2 billion.
    pub const MAX_SIZE: usize = 7;

    /// The largest n of [one part](Self::of_shard) of a list.
    pub const MAX_SHARD_SIZE: usize = 8;

    /// Runs Algorithm 1 on the current rayon pool, and checks each step by counting first minors in two ways.
    pub fn new(n: usize, backend: &dyn Canonicalizer, isa: Isa, monitor: &Monitor) -> Result<Self> {
        if !(1..=Self::MAX_SIZE).contains(&n) {
            return Err(Error::Input(format!("classes are listed for n from 1 to 7, not {n}")));
        }
        let rows = Self::grow_all(n, backend, isa, monitor)?;
        Ok(Self { n, equivalence: Equivalence::WithTransposition, shard: Shard::WHOLE, rows })
    }

    /// One of M parts of the list, for n ≤ 8. Each class is in exactly one part, which does not depend on the backend.
    /// Parts differ in size, and one may be empty. A part that cannot fit in the free memory is refused.
    pub fn of_shard(
        n: usize,
        shard: Shard,
        backend: &dyn Canonicalizer,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Self> {
        Self::check_shard_size(n)?;
        refuse_too_many_classes(estimated_classes(n) / shard.count() as f64)?;
        let parents = Parents::of_rows(n - 1, &Self::grow_all(n - 1, backend, isa, monitor)?, isa);
        let step = Step::new(&parents, Part::of_shard(shard), backend, isa, monitor);
        monitor.begin(step.borders()?);
        let mut rows = Vec::new();
        step.collect(&mut rows)?.check(n, backend.name())?;
        sort(&mut rows);
        Ok(Self { n, equivalence: Equivalence::WithTransposition, shard, rows })
    }

    /// A list of `rows`, which may come in any order.
    pub(super) fn of_rows(n: usize, equivalence: Equivalence, mut rows: Vec<ClassRow>) -> Self {
        sort(&mut rows);
        Self { n, equivalence, shard: Shard::WHOLE, rows }
    }

    /// Which of `count` parts has the class of `matrix`, if that is non-singular.
    pub fn shard_containing(matrix: &BitMatrix, count: usize) -> Result<Shard> {
        Self::check_shard_size(matrix.size())?;
        // This refuses an impossible number of parts, before any arithmetic with it.
        Shard::new(0, count)?;
        Shard::new(shard_index(Packed::corner(matrix), count), count)
    }

    fn check_shard_size(n: usize) -> Result<()> {
        match n {
            1..=Self::MAX_SHARD_SIZE => Ok(()),
            _ => {
                Err(Error::Input(format!("classes are listed in parts for n from 1 to 8, not {n}")))
            }
        }
    }

    /// All the n×n classes, ordered by their ones and then by their forms.
    pub(super) fn grow_all(
        n: usize,
        backend: &dyn Canonicalizer,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Vec<ClassRow>> {
        let mut rows = vec![ClassRow::EMPTY];
        for n in 1..=n {
            monitor.begin((rows.len() as u64) << (2 * n - 1));
            let parents = Parents::of_rows(n - 1, &std::mem::take(&mut rows), isa);
            for ones in possible_ones(n) {
                let step = Step::new(&parents, Part::with_ones(ones), backend, isa, monitor);
                step.collect(&mut rows)?.check(n, backend.name())?;
            }
        }
        rows.shrink_to_fit();
        Ok(rows)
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
        sort(&mut self.rows);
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

    /// The part of all the classes that this list was made from. It is [`Shard::WHOLE`] for a whole list.
    pub fn shard(&self) -> Shard {
        self.shard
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

    /// The sum of the counts: N_n, if the list is whole.
    pub fn total(&self) -> u64 {
        // No sum of counts or of members exceeds I_8, which is below 2⁶⁴.
        self.rows.iter().map(ClassRow::count).sum()
    }

    /// The classes and the matrices at each value of a statistic.
    pub fn distribution<T: Ord>(&self, statistic: impl Fn(&ClassRow) -> T) -> BTreeMap<T, Share> {
        self.distribution_of(self.rows.iter().map(statistic))
    }

    /// As [`Self::distribution`], from the value for each class in turn.
    pub(crate) fn distribution_of<T: Ord>(
        &self,
        values: impl Iterator<Item = T>,
    ) -> BTreeMap<T, Share> {
        let mut shares = BTreeMap::<T, Share>::new();
        for (row, value) in self.rows.iter().zip(values) {
            let share = shares.entry(value).or_default();
            share.classes += 1;
            share.matrices += row.count();
            share.members += row.members();
            share.example.get_or_insert_with(|| row.witness());
        }
        shares
    }
}

/// The sums over some classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The number of classes.
    pub classes: u64,
    /// Their strongly non-singular members.
    pub matrices: u64,
    /// All their members.
    pub members: u64,
    /// A strongly non-singular member of one of them.
    pub example: Option<BitMatrix>,
}

/// Turns each row into a class under permutations alone, and returns the classes of the transposes that differ.
fn halve(n: usize, rows: &mut [ClassRow], backend: &dyn Canonicalizer) -> Result<Vec<ClassRow>> {
    let own_transposes = equal_their_transposes(n, rows, backend)?;
    let mut transposes = Vec::new();
    for (row, is_own_transpose) in rows.iter_mut().zip(own_transposes) {
        row.shape = row.shape.without_transposition(is_own_transpose);
        if !is_own_transpose {
            row.count /= 2;
            transposes.push(ClassRow { form: row.form.transposed(), ..*row });
        }
    }
    Ok(transposes)
}

/// Puts rows in the order of a list.
fn sort(rows: &mut [ClassRow]) {
    rows.par_sort_unstable_by_key(|row| (row.ones(), row.form));
}

/// Fails unless the free memory holds about `classes` rows twice over, which leaves space for the work on them.
fn refuse_too_many_classes(classes: f64) -> Result<()> {
    let needed = 2 * classes as u64 * size_of::<ClassRow>() as u64;
    let free = default_memory();
    if needed <= free {
        return Ok(());
    }
    let [needed, free] = [needed, free].map(bytes);
    Err(Error::Unavailable(format!(
        "a part of this size needs about {needed} of memory, and {free} are free: ask for more parts"
    )))
}
