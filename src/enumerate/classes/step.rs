//! One step of Algorithm 1: from all the classes of size n − 1 to one part of those of size n.
//!
//! Each parent is extended by every border that leads into the part, and the parent's count is added to the class of
//! each non-singular child. See "Algorithm 1" in docs/classes.md.

use super::adjugates::{Adjugates, Integers};
use super::batch::{Batch, LANES};
use super::extender::{Children, extend};
use super::parents::{Group, Parents};
use super::part::Part;
use super::presort::Presort;
use super::row::{ClassRow, Shape};
use super::sums::{StepCheck, Sums};
use super::table::{BYTES_PER_SLOT, Table, inconsistent};
use crate::canon::{Canonicalizer, Key, Native, rearrangements};
use crate::matrix::Packed;
use crate::simd::{Isa, Kernel, Simd};
use crate::{Error, Monitor, Result, parallel};

/// A table gets a slot for this many borders, which leaves about half of its slots empty.
const BORDERS_PER_SLOT: u64 = 20;

/// A part that needs a larger table is taken in several passes even if memory is plentiful, since that is no slower.
pub const MAX_SLOTS: u64 = 1 << 25;

/// What a thread holds besides the table.
const BYTES_PER_THREAD: u64 = 300_000;

/// The children of `parents` that lie in `part`.
pub struct Step<'a> {
    pub parents: &'a Parents,
    pub part: Part,
    pub backend: &'a dyn Canonicalizer,
    /// Whether children are [presorted](Presort) and merged before the backend sees them.
    pub presorts: bool,
    pub isa: Isa,
    pub monitor: &'a Monitor,
}

impl<'a> Step<'a> {
    pub fn new(
        parents: &'a Parents,
        part: Part,
        backend: &'a dyn Canonicalizer,
        isa: Isa,
        monitor: &'a Monitor,
    ) -> Self {
        let presorts = is_presorted(parents.child_size(), backend);
        Self { parents, part, backend, presorts, isa, monitor }
    }

    /// The borders that lead into the part. The step advances its monitor by one for each.
    pub fn borders(&self) -> Result<u64> {
        self.borders_into(&self.part, &self.parents.groups())
    }

    /// Hands the classes to `take` in sorted lists, one for each pass. It makes as many passes as `memory` requires.
    pub fn run(
        &self,
        memory: u64,
        mut take: impl FnMut(Vec<ClassRow>) -> Result<()>,
    ) -> Result<StepCheck> {
        let bytes_of_threads = BYTES_PER_THREAD * rayon::current_num_threads() as u64;
        let allowed_slots = (memory - bytes_of_threads.min(memory / 2)) / BYTES_PER_SLOT;
        let groups = self.parents.groups();
        let mut step_check = StepCheck::default();
        // Each pass to come has its part, and the number of times that its table has been too small.
        let mut passes = vec![(self.part.clone(), 0)];
        while let Some((part, failures)) = passes.pop() {
            let borders = self.borders_into(&part, &groups)?;
            if borders == 0 {
                continue;
            }
            let wanted_slots = (64 + borders / BORDERS_PER_SLOT) << failures;
            if wanted_slots > allowed_slots.min(MAX_SLOTS)
                && let Some([first, second]) = part.halves()
            {
                passes.extend([(second, failures), (first, failures)]);
                continue;
            }
            let table = Table::new(wanted_slots.min(allowed_slots) as usize)?;
            match self.fill(&table, &part, &groups) {
                Err(_) if table.is_full() && wanted_slots < allowed_slots => {
                    passes.push((part, failures + 1));
                }
                Err(_) if table.is_full() => return Err(self.out_of_memory(&part, wanted_slots)),
                expected => {
                    step_check.expected = step_check.expected + expected?;
                    let (rows, found) = self.classes_of(table)?;
                    step_check.found = step_check.found + found;
                    take(rows)?;
                }
            }
        }
        Ok(step_check)
    }

    /// Appends the classes to `rows`, sorted by form.
    pub fn collect(&self, rows: &mut Vec<ClassRow>) -> Result<StepCheck> {
        let start = rows.len();
        let step_check = self.run(u64::MAX, |mut more| {
            rows.append(&mut more);
            Ok(())
        })?;
        ClassRow::sort_by_form(&mut rows[start..]);
        Ok(step_check)
    }

    fn borders_into(&self, part: &Part, groups: &[Group<'_>]) -> Result<u64> {
        let of_group = |group: &Group<'_>| (group.borders(part).len() * group.parents.len()) as u64;
        let sums = parallel::try_map(groups.chunks(64), |groups| {
            self.monitor.check()?;
            Ok(groups.iter().map(of_group).sum::<u64>())
        })?;
        Ok(sums.iter().sum())
    }

    fn out_of_memory(&self, part: &Part, slots: u64) -> Error {
        let n = self.parents.child_size();
        let megabytes = (slots * BYTES_PER_SLOT).div_ceil(1_000_000);
        let ones = part.ones.map(|ones| format!(" with {ones} ones")).unwrap_or_default();
        Error::Unavailable(format!(
            "the {n}x{n} classes{ones} do not fit the memory that was allowed: their table needs {megabytes} MB"
        ))
    }

    /// Adds the children in `part` to the table, and returns the sums that their parents imply.
    fn fill(&self, table: &Table, part: &Part, groups: &[Group<'_>]) -> Result<Sums> {
        let of_group = |index: usize| {
            extend(groups[index], part, self.isa, &mut |children| self.add(table, children))
        };
        parallel::sum(groups.len(), of_group, Sums::default(), |sum, more| *sum = *sum + more)
    }

    fn add(&self, table: &Table, children: Children<'_>) -> Result<()> {
        let Children { matrices, counts, borders } = children;
        if self.presorts {
            self.isa.run(Presort { n: self.parents.child_size(), matrices });
            table.add(matrices, counts, |_| 0)?;
        } else {
            let keys = self.keys(matrices)?;
            for (matrix, key) in matrices.iter_mut().zip(&keys) {
                *matrix = key.form;
            }
            table.add(matrices, counts, |place| keys[place].group_order)?;
        }
        self.monitor.advance(borders)
    }

    /// The backend's key for each of the non-singular `matrices`.
    fn keys(&self, matrices: &[Packed]) -> Result<Vec<Key>> {
        let mut keys = Vec::with_capacity(matrices.len());
        self.backend.keys(self.parents.child_size(), matrices, &mut keys)?;
        let is_possible = |key: &Key| (1..=Shape::MAX_AUTOMORPHISMS).contains(&key.group_order);
        if keys.len() != matrices.len() || !keys.iter().all(is_possible) {
            return Err(Error::Check(format!(
                "backend {} left out an answer, or gave a non-singular matrix an impossible group order",
                self.backend.name()
            )));
        }
        Ok(keys)
    }

    /// The classes in a filled table, sorted by form, and the sums over them.
    fn classes_of(&self, table: Table) -> Result<(Vec<ClassRow>, Sums)> {
        let n = self.parents.child_size();
        let mut rows = table.into_rows(n);
        if self.presorts {
            parallel::try_map(rows.chunks_mut(1024), |rows| self.canonicalize(rows))?;
        }
        ClassRow::sort_by_form(&mut rows);
        merge_equal_forms(&mut rows)?;
        let sums = parallel::try_map(rows.chunks_mut(4096), |rows| {
            self.monitor.check()?;
            self.isa.run(Describe { n, rows })
        })?;
        Ok((rows, sums.into_iter().fold(Sums::default(), |sum, more| sum + more)))
    }

    /// Gives rows that hold presorted matrices their forms and their group orders.
    fn canonicalize(&self, rows: &mut [ClassRow]) -> Result<()> {
        let matrices: Vec<_> = rows.iter().map(|row| row.form).collect();
        for (row, key) in rows.iter_mut().zip(self.keys(&matrices)?) {
            row.form = key.form;
            row.shape = row.shape.with_group_order(key.group_order);
        }
        self.monitor.check()
    }
}

/// Whether the children of size n are [presorted](Presort) and merged before `backend` sees them.
///
/// A backend other than the native one is there as a check, so up to size 7 it answers for each child. At size 8 that
/// would take thirty times as long as answering for the presorted ones.
pub fn is_presorted(n: usize, backend: &dyn Canonicalizer) -> bool {
    n >= 8 || backend.name() == Native::NAME
}

/// Joins neighbouring rows that have one form.
fn merge_equal_forms(rows: &mut Vec<ClassRow>) -> Result<()> {
    let mut outcome = Ok(());
    rows.dedup_by(|row, kept| {
        if row.form == kept.form {
            match kept.count.checked_add(row.count) {
                Some(count) if row.shape == kept.shape => kept.count = count,
                _ => {
                    outcome = Err(inconsistent([kept.group_order(), row.group_order()], kept.count))
                }
            }
        }
        row.form == kept.form
    });
    outcome
}

/// Fills in the determinants of finished n×n classes, and takes their sums.
struct Describe<'a> {
    n: usize,
    rows: &'a mut [ClassRow],
}

impl Kernel for Describe<'_> {
    type Output = Result<Sums>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<Sums> {
        let whole_group = rearrangements(self.n) as u32;
        let mut sums = Sums::default();
        for rows in self.rows.chunks_mut(LANES) {
            let batch = Batch::load(simd, rows.iter().map(|row| row.form));
            let adjugates = Adjugates::of(self.n, &batch);
            let mut nonzero_minors = Integers::splat(0);
            for &minors in adjugates.entries.as_flattened() {
                nonzero_minors += minors.map(|minor| i16::from(minor != 0));
            }
            for (lane, row) in rows.iter_mut().enumerate() {
                let determinant = adjugates.determinants.0[lane];
                if determinant == 0 {
                    let form = row.matrix();
                    return Err(Error::Check(format!(
                        "a non-singular matrix got the singular form {form}"
                    )));
                }
                row.shape = row.shape.with_determinant(determinant.unsigned_abs() as u8);
                let members = whole_group / row.group_order();
                sums.minors += u128::from(members) * nonzero_minors.0[lane] as u128;
                sums.matrices += u128::from(row.count);
            }
        }
        Ok(sums)
    }
}
