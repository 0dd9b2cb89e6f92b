//! The stages of a crosscheck that compare the backends with each other. Each stage handles one size.

use super::backend_checker::BackendChecker;
use super::outcome::{CrosscheckStop, Speed};
use crate::canon::Canonicalizer;
use crate::enumerate::classes::extender::{extend, possible_ones};
use crate::enumerate::classes::parents::Parents;
use crate::enumerate::classes::part::Part;
use crate::enumerate::classes::row::ClassRow;
use crate::enumerate::classes::step::Step;
use crate::matrix::{BitMatrix, Labelling};
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Up to this size, every matrix is tried.
pub const EXHAUSTIVE: usize = 4;

/// The most classes of one size that are relabelled.
const SAMPLE: usize = 40_000;

/// The backends of a crosscheck, with what each has found so far. Backend 0 is the one that the others are compared
/// with.
pub struct BackendComparison<'a> {
    backends: &'a [Arc<dyn Canonicalizer>],
    random: ChaCha8Rng,
    isa: Isa,
    monitor: &'a Monitor,
    /// Each backend's classes of the last size that was grown.
    lists: Vec<Vec<ClassRow>>,
    pub speeds: Vec<Speed>,
}

impl<'a> BackendComparison<'a> {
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

    /// The first backend's classes of the last size that was grown.
    pub fn classes(&self) -> &[ClassRow] {
        &self.lists[0]
    }

    /// Tries every n×n matrix, if there are few enough.
    pub fn all_matrices(&self, n: usize) -> Result<(), CrosscheckStop> {
        if n > EXHAUSTIVE {
            return Ok(());
        }
        let matrix = |entries: u32| BitMatrix::from_row_fn(n, |i| (entries >> (n * i)) as u16);
        self.examine((0..1 << (n * n)).map(matrix).collect())
    }

    /// Tries each of `matrices`, which have one size, beside `copies` random relabellings of it.
    pub fn relabel(&mut self, matrices: &[BitMatrix], copies: usize) -> Result<(), CrosscheckStop> {
        let mut all = Vec::new();
        for matrix in matrices {
            all.push(*matrix);
            for _ in 0..copies {
                all.push(Labelling::random(matrix.size(), &mut self.random).rearrange(matrix));
            }
        }
        self.examine(all)
    }

    /// Holds each backend that takes matrices of this size to the native search.
    fn examine(&self, mut matrices: Vec<BitMatrix>) -> Result<(), CrosscheckStop> {
        matrices.sort_by_cached_key(BitMatrix::ones);
        let size = matrices.first().map_or(0, BitMatrix::size);
        for backend in self.backends.iter().filter(|backend| size <= backend.max_size()) {
            let mut checker = BackendChecker::new(&**backend);
            matrices
                .chunks(1 << 14)
                .try_for_each(|chunk| self.examine_chunk(&mut checker, chunk))?;
        }
        Ok(())
    }

    fn examine_chunk(
        &self,
        checker: &mut BackendChecker<'_>,
        chunk: &[BitMatrix],
    ) -> Result<(), CrosscheckStop> {
        self.monitor.check()?;
        checker.examine(chunk)?.map_or(Ok(()), |found| Err(CrosscheckStop::Disagreement(found)))
    }

    /// One step of Algorithm 1 on every backend, each from its own classes, and then relabellings of the new classes.
    pub fn grow(&mut self, n: usize) -> Result<(), CrosscheckStop> {
        let parents: usize = self.lists.iter().map(Vec::len).sum();
        self.monitor.begin((parents as u64) << (2 * n - 1));
        let mut grown = vec![Vec::new(); self.backends.len()];
        for ones in possible_ones(n) {
            let start = grown[0].len();
            for k in 0..self.backends.len() {
                let outcome = self
                    .step(k, n, ones, &mut grown[k])
                    .and_then(|()| self.compare(k, n, &grown[0][start..], &grown[k][start..]));
                if let Err(Error::Check(reason)) = outcome {
                    // Either side of a comparison may be the wrong one.
                    self.seek_counterexample(k, n, ones)?;
                    self.seek_counterexample(0, n, ones)?;
                    return Err(CrosscheckStop::without_counterexample(
                        self.backends[k].name(),
                        reason,
                    ));
                }
                outcome?;
            }
        }
        for (speed, rows) in self.speeds.iter_mut().zip(&grown) {
            speed.classes = rows.len() as u64;
        }
        self.lists = grown;

        let stride = self.classes().len().div_ceil(SAMPLE);
        let sample: Vec<_> = self.classes().iter().step_by(stride).map(ClassRow::matrix).collect();
        self.relabel(&sample, (SAMPLE / sample.len()).clamp(2, 32))
    }

    /// Appends to `rows` backend k's classes with `ones` ones, and times it.
    fn step(&mut self, k: usize, n: usize, ones: usize, rows: &mut Vec<ClassRow>) -> Result<()> {
        let backend = &*self.backends[k];
        let parents = Parents::of_rows(n - 1, &self.lists[k], self.isa);
        let mut step = Step::new(&parents, Part::with_ones(ones), backend, self.isa, self.monitor);
        // Every backend answers for every child, so that their speeds can be compared.
        step.presorts = false;
        let started = Instant::now();
        let step_check = step.collect(rows)?;
        self.speeds[k].time += started.elapsed();
        self.speeds[k].matrices += step_check.expected.children;
        step_check.check(n, backend.name())
    }

    /// Gives the classes of backend k the first backend's forms, after which the two lists must be equal.
    fn compare(&self, k: usize, n: usize, reference: &[ClassRow], rows: &[ClassRow]) -> Result<()> {
        if k == 0 {
            return Ok(());
        }
        let mut translated = rows.to_vec();
        parallel::try_map(translated.chunks_mut(1024), |rows| {
            let forms: Vec<_> = rows.iter().map(|row| row.form).collect();
            let mut keys = Vec::new();
            self.backends[0].keys(n, &forms, &mut keys)?;
            rows.iter_mut().zip(keys).for_each(|(row, key)| row.form = key.form);
            self.monitor.check()
        })?;
        ClassRow::sort_by_form(&mut translated);
        if translated != reference {
            return Err(Error::Check(format!(
                "backends {} and {} find different {n}x{n} classes",
                self.backends[0].name(),
                self.backends[k].name()
            )));
        }
        Ok(())
    }

    /// Examines the very matrices that backend k met in a step, and halts with the first that shows a fault.
    fn seek_counterexample(&self, k: usize, n: usize, ones: usize) -> Result<(), CrosscheckStop> {
        let parents = Parents::of_rows(n - 1, &self.lists[k], self.isa);
        let mut checker = BackendChecker::new(&*self.backends[k]);
        for group in parents.groups() {
            let mut matrices = Vec::new();
            extend(group, &Part::with_ones(ones), self.isa, &mut |children| {
                matrices.extend(children.matrices.iter().map(|child| child.block(n)));
                Ok(())
            })?;
            matrices
                .chunks(1 << 14)
                .try_for_each(|chunk| self.examine_chunk(&mut checker, chunk))?;
        }
        Ok(())
    }
}
