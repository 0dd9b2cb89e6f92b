//! One step of Algorithm 1: from the classes of size n − 1 to those of size n that have a given number of ones.
//!
//! Each parent's representative is extended by every border that gives that number of ones, and the parent's count is
//! added to the class of each non-singular child. See "Algorithm 1" in docs/classes.md.

use super::extender::{Border, Extender, borders_by_ones};
use super::row::{ClassRow, Shape};
use super::sums::{Balance, Sums};
use super::table::{BYTES_PER_CLASS, Outbox, SHARDS, Table};
use crate::canon::{Canonicalizer, Key, rearrangements};
use crate::determinant::Adjugate;
use crate::simd::{Isa, Kernel, Simd};
use crate::{Error, Monitor, Result, parallel};
use rayon::prelude::*;

/// Children are canonicalized and merged once a thread has this many.
const BATCH: usize = 2048;

/// A thread takes this many parents at a time.
const PARENTS_PER_JOB: usize = 16;

/// What a thread holds besides the table.
const BYTES_PER_THREAD: u64 = 300_000;

/// The children of size `n` with `ones` ones.
pub struct Step<'a> {
    pub n: usize,
    pub ones: usize,
    pub parents: &'a [ClassRow],
    pub backend: &'a dyn Canonicalizer,
    pub isa: Isa,
    pub monitor: &'a Monitor,
}

/// One thread's children on their way to the table.
struct Workspace<'a> {
    extender: Extender<'a>,
    /// Where the extender's children came from, in their order.
    broods: Vec<Brood>,
    keys: Vec<Key>,
    outbox: Outbox,
}

/// The children of one parent.
struct Brood {
    parent_count: u32,
    children: usize,
}

impl<'a> Workspace<'a> {
    fn new(borders: &'a [Vec<Border>], isa: Isa) -> Self {
        let extender = Extender::new(borders, isa);
        Self { extender, broods: Vec::new(), keys: Vec::new(), outbox: Outbox::new() }
    }
}

impl Step<'_> {
    /// Hands the classes to `take`, sorted, in as few lots as `memory` allows. Each lot costs a pass over the parents.
    /// The monitor advances by one for each border.
    pub fn run(
        &self,
        memory: u64,
        mut take: impl FnMut(Vec<ClassRow>) -> Result<()>,
    ) -> Result<Balance> {
        let bytes_of_threads = BYTES_PER_THREAD * rayon::current_num_threads() as u64;
        let capacity = (memory - bytes_of_threads.min(memory / 2)) / BYTES_PER_CLASS;
        let mut balance = Balance::default();
        let mut first_shard = 0;
        let mut shards_per_pass = SHARDS;
        while first_shard < SHARDS {
            let table = Table::new(first_shard..first_shard + shards_per_pass);
            let outcome = self.fill(&table, capacity);
            let overflowed =
                matches!(outcome, Err(Error::Unavailable(_))) && table.len() as u64 > capacity;
            if overflowed && shards_per_pass > 1 {
                shards_per_pass /= 2;
                continue;
            }
            // Every pass sees all the children, so each gives the same sums over the parents.
            balance.expected = outcome?;
            let mut rows = table.into_rows();
            ClassRow::sort_by_form(&mut rows);
            let sums =
                parallel::try_map(rows.chunks_mut(1024), |rows| self.isa.run(Describe(rows)))?;
            balance.found = sums.into_iter().fold(balance.found, |sum, more| sum + more);
            take(rows)?;
            first_shard += shards_per_pass;
        }
        Ok(balance)
    }

    /// Appends the classes to `rows`, in one pass.
    pub fn collect(&self, rows: &mut Vec<ClassRow>) -> Result<Balance> {
        self.run(u64::MAX, |mut more| {
            rows.append(&mut more);
            Ok(())
        })
    }

    /// How far one pass advances the monitor.
    pub fn borders(&self) -> u64 {
        let entries = 2 * self.n as u64 - 1;
        let ones_in_borders =
            self.parents.iter().filter_map(|parent| self.ones.checked_sub(parent.ones()));
        ones_in_borders.map(|ones| num_integer::binomial(entries, ones as u64)).sum()
    }

    /// One pass over the parents, which returns the sums over them. Fails once the table passes `capacity` classes.
    fn fill(&self, table: &Table, capacity: u64) -> Result<Sums> {
        let borders = borders_by_ones(self.n);
        let workspace = || Workspace::new(&borders, self.isa);
        let jobs = self.parents.par_chunks(PARENTS_PER_JOB);
        let sums = jobs.map_init(workspace, |workspace, parents| {
            let sums = self.extend_all(parents, workspace, table)?;
            if table.len() as u64 > capacity {
                return Err(Error::Unavailable(format!(
                    "the {0}x{0} classes with {1} ones do not fit the memory that was allowed",
                    self.n, self.ones
                )));
            }
            Ok(sums)
        });
        sums.try_reduce(Sums::default, |a, b| Ok(a + b))
    }

    fn extend_all(
        &self,
        parents: &[ClassRow],
        workspace: &mut Workspace<'_>,
        table: &Table,
    ) -> Result<Sums> {
        // A parent's class has 2·(n − 1)!² / |Aut| members, and a border can go in at n² places.
        let places_times_group = (self.n * self.n) as u128 * rearrangements(self.n - 1);
        let mut sums = Sums::default();
        for (k, parent) in parents.iter().enumerate() {
            let children = workspace.extender.extend(parent, self.ones)?;
            workspace.broods.push(Brood { parent_count: parent.count, children });
            sums.children += children as u64;
            sums.matrices += u128::from(parent.count) * children as u128;
            sums.minors += places_times_group / u128::from(parent.group_order) * children as u128;
            if workspace.extender.children.len() >= BATCH || k + 1 == parents.len() {
                self.merge(workspace, table)?;
            }
        }
        Ok(sums)
    }

    /// Canonicalizes the children in hand, adds their parents' counts to their classes, and empties the workspace.
    fn merge(&self, workspace: &mut Workspace<'_>, table: &Table) -> Result<()> {
        let Workspace { extender, broods, keys, outbox } = workspace;
        keys.clear();
        self.backend.keys(self.n, &extender.children, keys)?;
        let possible = |key: &Key| (1..=u16::MAX.into()).contains(&key.group_order);
        if keys.len() != extender.children.len() || !keys.iter().all(possible) {
            return Err(Error::Check(format!(
                "backend {} left out an answer, or gave a non-singular matrix an impossible group order",
                self.backend.name()
            )));
        }
        extender.children.clear();

        let shape = Shape::whole(self.n);
        let mut keys = keys.iter();
        for brood in broods.drain(..) {
            for key in keys.by_ref().take(brood.children) {
                outbox.push(ClassRow {
                    form: key.form,
                    count: brood.parent_count,
                    group_order: key.group_order as u16,
                    // `Describe` finds it later, once for each class.
                    determinant: 0,
                    shape,
                });
            }
        }
        table.receive(outbox)?;
        self.monitor.advance(std::mem::take(&mut extender.tried))
    }
}

/// Fills in the determinants of finished classes, and takes their sums.
struct Describe<'a>(&'a mut [ClassRow]);

impl Kernel for Describe<'_> {
    type Output = Result<Sums>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Result<Sums> {
        let whole_group = self.0.first().map_or(0, |row| rearrangements(row.shape.size()) as u32);
        let mut sums = Sums::default();
        for row in self.0 {
            let adjugate = Adjugate::<8>::of(&row.matrix());
            if adjugate.determinant == 0 {
                let form = row.matrix();
                return Err(Error::Check(format!(
                    "a non-singular matrix got the singular form {form}"
                )));
            }
            row.determinant = adjugate.determinant.unsigned_abs() as u8;
            let members = whole_group / row.group_order();
            let minors =
                adjugate.entries.as_flattened().iter().filter(|&&minor| minor != 0).count();
            sums.minors += u128::from(members) * minors as u128;
            sums.matrices += u128::from(row.count);
        }
        Ok(sums)
    }
}
