//! Wraps a backend and records how much it has done, so that a view can show the progress of a crosscheck.

use super::canonicalizer::{Canonical, Canonicalizer, Key};
use crate::Result;
use crate::matrix::{BitMatrix, Packed};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// Passes every question on to another backend, and counts and times the answers.
pub struct Meter {
    backend: Arc<dyn Canonicalizer>,
    matrices: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Meter {
    /// A meter on `backend`, whose name and version it takes.
    pub fn new(backend: Arc<dyn Canonicalizer>) -> Self {
        Self { backend, matrices: 0.into(), nanoseconds: 0.into() }
    }

    /// The matrices that it has been asked about so far.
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
