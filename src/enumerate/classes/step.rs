//! One step of Algorithm 1: from the classes of size n − 1 to those of size n that have a given number of ones.

use super::ClassRow;
use super::table::{BYTES_PER_CLASS, Outbox, SHARDS, Table};
use crate::canon::{Canonicalizer, Key, rearrangements};
use crate::determinant::{Adjugate, DeterminantEngine, Sweep};
use crate::matrix::Packed;
use crate::simd::{Isa, Kernel, Simd};
use crate::{Error, Monitor, Result};
use rayon::prelude::*;
use std::ops::{Add, RangeInclusive};

/// Children are canonicalized and merged once a thread has this many.
const BATCH: usize = 2048;

/// What a thread holds besides the table.
const BYTES_PER_THREAD: u64 = 300_000;

/// The numbers of ones that a non-singular n×n matrix can have: no row is zero, and at most one is full.
pub fn possible_ones(n: usize) -> RangeInclusive<usize> {
    if n == 0 { 0..=0 } else { n..=n * n - n + 1 }
}

/// Two sums that can be taken over the parents or over the children, and must come out the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sums {
    /// Strongly non-singular matrices.
    pub matrices: u128,
    /// Pairs of a non-singular matrix and a non-zero first minor of it. A class that is listed twice, or has a wrong
    /// group order, upsets this sum although it leaves the counts right.
    pub minors: u128,
    /// The matrices that were canonicalized. This measures work, and is not compared.
    pub children: u64,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            matrices: self.matrices + other.matrices,
            minors: self.minors + other.minors,
            children: self.children + other.children,
        }
    }
}

impl Sums {
    /// Compares the sums over the children, `self`, with those over their parents.
    pub fn check(self, expected: Self, n: usize, backend: &str) -> Result<()> {
        let (what, found, expected) = match self.matrices == expected.matrices {
            true => ("non-zero first minors", self.minors, expected.minors),
            false => ("strongly non-singular members", self.matrices, expected.matrices),
        };
        if found == expected {
            return Ok(());
        }
        Err(Error::Check(format!(
            "the {n}x{n} classes of backend {backend} hold {found} {what} in all, but their parents imply \
             {expected}: a class is split or a group order is wrong, and `crosscheck` can find which"
        )))
    }
}

/// The children of size `n` with `ones` ones.
pub struct Step<'a> {
    pub n: usize,
    pub ones: usize,
    pub parents: &'a [ClassRow],
    pub backend: &'a dyn Canonicalizer,
    pub isa: Isa,
    pub monitor: &'a Monitor,
}

/// Finds the non-singular children of one parent after another.
pub struct Extender<'a> {
    borders: &'a [Vec<(u16, Packed)>],
    engine: Sweep,
    determinants: Vec<i16>,
    swept: u64,
    pub children: Vec<Packed>,
}

/// For each number of ones, the borders that extend a matrix to n×n: their indices and their entries.
pub fn borders_by_ones(n: usize) -> Vec<Vec<(u16, Packed)>> {
    let (mut borders, zero) = (vec![Vec::new(); 2 * n], Packed(0).block(n - 1));
    for border in 0..1usize << (2 * n - 1) {
        let entries = Packed::corner(&zero.bordered(border));
        borders[entries.ones()].push((border as u16, entries));
    }
    borders
}

impl<'a> Extender<'a> {
    pub fn new(borders: &'a [Vec<(u16, Packed)>], isa: Isa) -> Self {
        Self {
            borders,
            engine: Sweep::new(isa),
            determinants: Vec::new(),
            swept: 0,
            children: Vec::new(),
        }
    }

    /// Appends the children of `parent` that have `ones` ones, and returns how many they are.
    pub fn extend(&mut self, parent: &ClassRow, ones: usize) -> Result<usize> {
        let Some(borders) = ones.checked_sub(parent.ones()).and_then(|k| self.borders.get(k))
        else {
            return Ok(0);
        };
        self.engine.borders(&parent.matrix(), &mut self.determinants)?;
        self.swept += borders.len() as u64;
        let (start, mut found) = (self.children.len(), 0);
        self.children.resize(start + borders.len(), Packed(0));
        // Writing every child and keeping only some avoids a branch that cannot be predicted.
        let slots = &mut self.children[start..];
        for &(border, entries) in borders {
            slots[found] = Packed(parent.form.0 | entries.0);
            found += usize::from(self.determinants[usize::from(border)] != 0);
        }
        self.children.truncate(start + found);
        Ok(found)
    }
}

impl Step<'_> {
    /// Hands the classes to `take`, sorted, in as few lots as `memory` allows. Each lot costs a pass over the parents.
    /// Returns the sums over the children and over the parents. The monitor advances by one for each border.
    pub fn run(
        &self,
        memory: u64,
        mut take: impl FnMut(Vec<ClassRow>) -> Result<()>,
    ) -> Result<[Sums; 2]> {
        let threads = BYTES_PER_THREAD * rayon::current_num_threads() as u64;
        let capacity = (memory - threads.min(memory / 2)) / BYTES_PER_CLASS;
        let (mut found, mut expected) = (Sums::default(), Sums::default());
        let (mut first, mut width) = (0, SHARDS);
        while first < SHARDS {
            let table = Table::new(first..first + width);
            match self.fill(&table, capacity) {
                Err(Error::Unavailable(_)) if table.len() as u64 > capacity && width > 1 => {
                    width /= 2
                }
                outcome => {
                    expected = outcome?;
                    let mut rows = table.into_rows();
                    rows.par_sort_unstable_by_key(|row| row.form);
                    let sums = rows.par_chunks_mut(1024).map(|rows| self.isa.run(Describe(rows)));
                    found = found + sums.try_reduce(Sums::default, |a, b| Ok(a + b))?;
                    take(rows)?;
                    first += width;
                }
            }
        }
        Ok([found, expected])
    }

    /// Appends the classes to `rows`, in one pass.
    pub fn collect(&self, rows: &mut Vec<ClassRow>) -> Result<[Sums; 2]> {
        self.run(u64::MAX, |mut more| {
            rows.append(&mut more);
            Ok(())
        })
    }

    /// How far one pass advances the monitor.
    pub fn borders(&self) -> u64 {
        let weights = self.parents.iter().filter_map(|parent| self.ones.checked_sub(parent.ones()));
        weights.map(|ones| num_integer::binomial(2 * self.n as u64 - 1, ones as u64)).sum()
    }

    fn fill(&self, table: &Table, capacity: u64) -> Result<Sums> {
        let borders = borders_by_ones(self.n);
        let places = (self.n * self.n) as u128 * rearrangements(self.n - 1);
        let workspace = || (Extender::new(&borders, self.isa), Vec::new(), Outbox::new());
        let jobs =
            self.parents.par_chunks(16).map_init(workspace, |(extender, keys, outbox), job| {
                let (mut sums, mut counts) = (Sums::default(), Vec::new());
                for (k, parent) in job.iter().enumerate() {
                    let children = extender.extend(parent, self.ones)?;
                    counts.push((parent.count, children));
                    sums.children += children as u64;
                    sums.matrices += u128::from(parent.count) * children as u128;
                    sums.minors += places / u128::from(parent.group_order) * children as u128;
                    if extender.children.len() >= BATCH || k + 1 == job.len() {
                        self.classify(&extender.children, &counts, keys, outbox)?;
                        extender.children.clear();
                        table.receive(outbox)?;
                        counts.clear();
                        self.monitor.advance(std::mem::take(&mut extender.swept))?;
                    }
                }
                if table.len() as u64 > capacity {
                    return Err(Error::Unavailable(format!(
                        "the {0}x{0} classes with {1} ones do not fit the memory that was allowed",
                        self.n, self.ones
                    )));
                }
                Ok(sums)
            });
        jobs.try_reduce(Sums::default, |a, b| Ok(a + b))
    }

    /// `counts` holds, for each parent in turn, its count and its number of children.
    fn classify(
        &self,
        children: &[Packed],
        counts: &[(u32, usize)],
        keys: &mut Vec<Key>,
        outbox: &mut Outbox,
    ) -> Result<()> {
        keys.clear();
        self.backend.keys(self.n, children, keys)?;
        let possible = |key: &Key| (1..=u16::MAX.into()).contains(&key.group_order);
        if keys.len() != children.len() || !keys.iter().all(possible) {
            return Err(Error::Check(format!(
                "backend {} left out an answer, or gave a non-singular matrix an impossible group order",
                self.backend.name()
            )));
        }
        let (mut keys, n) = (keys.iter(), self.n as u8);
        for &(count, children) in counts {
            for &Key { form, group_order } in keys.by_ref().take(children) {
                let group_order = group_order as u16;
                outbox.push(ClassRow { form, count, group_order, determinant: 0, n });
            }
        }
        Ok(())
    }
}

/// Fills in the determinants of finished classes, and takes their sums.
struct Describe<'a>(&'a mut [ClassRow]);

impl Kernel for Describe<'_> {
    type Output = Result<Sums>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Result<Sums> {
        let group = self.0.first().map_or(0, |row| rearrangements(row.n.into()) as u32);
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
            let minors =
                adjugate.entries.as_flattened().iter().filter(|&&minor| minor != 0).count();
            sums.minors += u128::from(group / row.group_order()) * minors as u128;
            sums.matrices += u128::from(row.count);
        }
        Ok(sums)
    }
}
