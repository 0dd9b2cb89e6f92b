//! A backend that tells how much it has done, so that a crosscheck can be watched.

use pivotless::Result;
use pivotless::canon::{Canonical, Canonicalizer, Key};
use pivotless::matrix::{BitMatrix, Packed};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

pub struct Meter {
    backend: Arc<dyn Canonicalizer>,
    matrices: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Meter {
    pub fn new(backend: Arc<dyn Canonicalizer>) -> Arc<Self> {
        Arc::new(Self { backend, matrices: 0.into(), nanoseconds: 0.into() })
    }

    pub fn matrices(&self) -> u64 {
        self.matrices.load(Relaxed)
    }

    /// Matrices in a second of one thread.
    pub fn rate(&self) -> f64 {
        1e9 * self.matrices() as f64 / self.nanoseconds.load(Relaxed).max(1) as f64
    }

    fn measure(&self, matrices: usize, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let start = Instant::now();
        let outcome = work();
        self.nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        self.matrices.fetch_add(matrices as u64, Relaxed);
        outcome
    }
}

impl Canonicalizer for Meter {
    fn name(&self) -> &str {
        self.backend.name()
    }

    fn version(&self) -> &str {
        self.backend.version()
    }

    fn max_size(&self) -> usize {
        self.backend.max_size()
    }

    fn canonicalize(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) -> Result<()> {
        self.measure(matrices.len(), || self.backend.canonicalize(matrices, answers))
    }

    fn keys(&self, n: usize, matrices: &[Packed], keys: &mut Vec<Key>) -> Result<()> {
        self.measure(matrices.len(), || self.backend.keys(n, matrices, keys))
    }
}
