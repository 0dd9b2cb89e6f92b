//! The stages of a crosscheck, for one size each.

use super::examine::Examiner;
use super::{Disagreement, Speed};
use crate::canon::Canonicalizer;
use crate::enumerate::classes::ClassRow;
use crate::enumerate::classes::extender::{Extender, borders_by_ones, possible_ones};
use crate::enumerate::classes::step::Step;
use crate::enumerate::{flats::Flats, in_memory};
use crate::matrix::{BitMatrix, Labelling};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Up to this size, every matrix is tried.
pub const EXHAUSTIVE: usize = 4;

/// The most classes of one size that are relabelled.
const SAMPLE: usize = 40_000;

/// Why a crosscheck ends early.
pub enum Halt {
    Disagreement(Disagreement),
    Failure(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failure(error)
    }
}

pub struct Trial<'a> {
    backends: &'a [Arc<dyn Canonicalizer>],
    random: ChaCha8Rng,
    isa: Isa,
    monitor: &'a Monitor,
    /// Each backend's classes of the last size that was grown.
    lists: Vec<Vec<ClassRow>>,
    pub speeds: Vec<Speed>,
}

impl<'a> Trial<'a> {
    pub fn new(
        backends: &'a [Arc<dyn Canonicalizer>],
        random: ChaCha8Rng,
        isa: Isa,
        monitor: &'a Monitor,
    ) -> Self {
        let idle = |backend: &Arc<dyn Canonicalizer>| Speed {
            name: backend.name().into(),
            version: backend.version().into(),
            classes: 0,
            matrices: 0,
            time: Duration::ZERO,
        };
        let lists = vec![vec![ClassRow::EMPTY]; backends.len()];
        Self { backends, random, isa, monitor, lists, speeds: backends.iter().map(idle).collect() }
    }

    pub fn all_matrices(&self, n: usize) -> Result<(), Halt> {
        if n > EXHAUSTIVE {
            return Ok(());
        }
        let matrix = |entries: u32| BitMatrix::from_row_fn(n, |i| (entries >> (n * i)) as u16);
        self.examine((0..1 << (n * n)).map(matrix).collect())
    }

    /// Tries each of `matrices`, which have one size, beside so many random relabellings of it.
    pub fn relabel(&mut self, matrices: &[BitMatrix], copies: usize) -> Result<(), Halt> {
        let mut all = Vec::new();
        for matrix in matrices {
            all.push(*matrix);
            all.extend(
                (0..copies)
                    .map(|_| Labelling::random(matrix.size(), &mut self.random).rearrange(matrix)),
            );
        }
        self.examine(all)
    }

    fn examine(&self, mut matrices: Vec<BitMatrix>) -> Result<(), Halt> {
        matrices.sort_by_cached_key(BitMatrix::ones);
        let able = |backend: &&Arc<dyn Canonicalizer>| {
            matrices.iter().all(|m| m.size() <= backend.max_size())
        };
        for backend in self.backends.iter().filter(able) {
            let mut examiner = Examiner::new(&**backend);
            matrices.chunks(1 << 14).try_for_each(|lot| self.show(&mut examiner, lot))?;
        }
        Ok(())
    }

    fn show(&self, examiner: &mut Examiner<'_>, matrices: &[BitMatrix]) -> Result<(), Halt> {
        self.monitor.check()?;
        examiner.examine(matrices)?.map_or(Ok(()), |found| Err(Halt::Disagreement(found)))
    }

    /// One step of Algorithm 1 on every backend, each from its own classes.
    pub fn grow(&mut self, n: usize) -> Result<(), Halt> {
        self.monitor
            .begin(self.lists.iter().map(|parents| (parents.len() as u64) << (2 * n - 1)).sum());
        let mut grown = vec![Vec::new(); self.backends.len()];
        for ones in possible_ones(n) {
            let start = grown[0].len();
            for k in 0..self.backends.len() {
                let outcome = self.step(k, n, ones, &mut grown[k]);
                match outcome
                    .and_then(|()| self.compare(k, n, &grown[0][start..], &grown[k][start..]))
                {
                    Err(Error::Check(reason)) => {
                        self.hunt(k, n, ones)?;
                        self.hunt(0, n, ones)?;
                        return Err(self.unwitnessed(k, reason));
                    }
                    outcome => outcome?,
                }
            }
        }
        self.speeds
            .iter_mut()
            .zip(&grown)
            .for_each(|(speed, rows)| speed.classes = rows.len() as u64);
        self.lists = grown;
        let rows = &self.lists[0];
        let sample: Vec<_> =
            rows.iter().step_by(rows.len().div_ceil(SAMPLE)).map(ClassRow::matrix).collect();
        self.relabel(&sample, (SAMPLE / sample.len()).clamp(2, 32))
    }

    fn step(&mut self, k: usize, n: usize, ones: usize, rows: &mut Vec<ClassRow>) -> Result<()> {
        let (backend, started) = (&*self.backends[k], Instant::now());
        let step = Step {
            n,
            ones,
            parents: &self.lists[k],
            backend,
            isa: self.isa,
            monitor: self.monitor,
        };
        let balance = step.collect(rows)?;
        self.speeds[k].time += started.elapsed();
        self.speeds[k].matrices += balance.expected.children;
        balance.check(n, backend.name())
    }

    /// Renames the classes of backend k by the first backend's forms, after which the two lists must be equal.
    fn compare(&self, k: usize, n: usize, reference: &[ClassRow], rows: &[ClassRow]) -> Result<()> {
        if k == 0 {
            return Ok(());
        }
        let mut renamed = rows.to_vec();
        renamed.par_chunks_mut(1024).try_for_each(|rows| {
            let (forms, mut keys) =
                (rows.iter().map(|row| row.form).collect::<Vec<_>>(), Vec::new());
            self.backends[0].keys(n, &forms, &mut keys)?;
            rows.iter_mut().zip(keys).for_each(|(row, key)| row.form = key.form);
            self.monitor.check()
        })?;
        renamed.par_sort_unstable_by_key(|row| row.form);
        if renamed != reference {
            let (first, other) = (self.backends[0].name(), self.backends[k].name());
            return Err(Error::Check(format!(
                "backends {first} and {other} find different {n}x{n} classes"
            )));
        }
        Ok(())
    }

    /// Looks for a witness among the very matrices that backend k met in a step.
    fn hunt(&self, k: usize, n: usize, ones: usize) -> Result<(), Halt> {
        let borders = borders_by_ones(n);
        let (mut extender, mut examiner) =
            (Extender::new(&borders, self.isa), Examiner::new(&*self.backends[k]));
        for parents in self.lists[k].chunks(16) {
            parents.iter().try_for_each(|parent| extender.extend(parent, ones).map(drop))?;
            let children: Vec<_> =
                extender.children.drain(..).map(|child| child.block(n)).collect();
            self.show(&mut examiner, &children)?;
        }
        Ok(())
    }

    pub fn compare_methods(&self, n: usize) -> Result<(), Halt> {
        let mut by_classes = vec![0; n * n + 1];
        self.lists[0].iter().for_each(|row| by_classes[row.ones()] += row.count());
        let (flats, part) = (Flats::by_ones(n)?, self.monitor.part());
        let by_flats =
            in_memory::climb(&flats, self.isa, u64::MAX, |_, run| run(&part), |_, _| Ok(()))?.sums;
        let differs =
            |&k: &usize| by_flats.get(k).cloned().unwrap_or_default() != by_classes[k].into();
        match (0..=n * n).find(differs) {
            Some(k) => Err(self.unwitnessed(
                0,
                format!("the two methods differ on the {n}x{n} matrices with {k} ones"),
            )),
            None => Ok(()),
        }
    }

    fn unwitnessed(&self, k: usize, reason: String) -> Halt {
        Halt::Disagreement(Disagreement {
            backend: self.backends[k].name().into(),
            reason,
            witness: Vec::new(),
        })
    }
}
