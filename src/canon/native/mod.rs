//! The paper's Algorithm 2: refine, individualise, and take the least leaf.
//!
//! `search` is the algorithm in full. Most matrices up to 8×8 have a tree of one node or a few, so `forest` walks
//! many such trees side by side in vector lanes, without pruning. The two choose different forms, but which of them
//! answers depends only on the class. See "Algorithm 2" in docs/classes.md.
//!
//! The names of classes spell out these forms, so a change to any choice made here would rename the classes.

mod automorphisms;
mod forest;
mod lanes;
mod partition;
mod search;

pub use automorphisms::Automorphisms;

use super::canonicalizer::{Canonical, Canonicalizer, Key};
use crate::Result;
use crate::matrix::{BitMatrix, Packed};
use crate::simd::Isa;
use arrayvec::ArrayVec;

/// The built-in backend. Its forms are the same on every code path, and it allocates nothing.
#[derive(Clone, Copy, Debug)]
pub struct Native(Isa);

impl Native {
    /// The name of this backend.
    pub const NAME: &str = "native";

    pub(super) const VERSION: &str = "1";

    /// The backend on one code path.
    pub fn new(isa: Isa) -> Self {
        Self(isa)
    }

    /// The answers for `matrices`. Unlike a backend in general, this one cannot fail.
    pub(crate) fn answers(&self, matrices: &[BitMatrix]) -> Vec<Canonical> {
        let mut answers = Vec::with_capacity(matrices.len());
        self.append_answers(matrices, &mut answers);
        answers
    }

    fn append_answers(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) {
        let runs_of_one_size = matrices.chunk_by(|a, b| a.size() == b.size());
        for batch in runs_of_one_size.flat_map(|run| run.chunks(forest::MAX_ROOTS)) {
            let n = batch[0].size();
            if n > Packed::MAX_SIZE {
                answers.extend(batch.iter().map(search));
                continue;
            }
            let roots: ArrayVec<_, { forest::MAX_ROOTS }> =
                batch.iter().map(Packed::corner).collect();
            forest::walk(self.0, n, &roots, |trees| {
                answers.extend(
                    batch.iter().zip(trees).map(|(matrix, tree)| {
                        tree.answer(matrix).unwrap_or_else(|| search(matrix))
                    }),
                );
            });
        }
    }
}

impl Default for Native {
    /// The backend on the fastest code path.
    fn default() -> Self {
        Self(Isa::available().pop().unwrap_or(Isa::PORTABLE))
    }
}

impl Canonicalizer for Native {
    fn name(&self) -> &str {
        Self::NAME
    }

    fn version(&self) -> &str {
        Self::VERSION
    }

    fn canonicalize(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) -> Result<()> {
        self.append_answers(matrices, answers);
        Ok(())
    }

    fn keys(&self, n: usize, matrices: &[Packed], keys: &mut Vec<Key>) -> Result<()> {
        Packed::check_size(n)?;
        for roots in matrices.chunks(forest::MAX_ROOTS) {
            forest::walk(self.0, n, roots, |trees| {
                keys.extend(roots.iter().zip(trees).map(|(root, tree)| {
                    tree.key().unwrap_or_else(|| Key::of(&search(&root.block(n))))
                }));
            });
        }
        Ok(())
    }
}

/// The pruned search alone, with no vector lanes. Its forms are not those of [`Native`].
pub(crate) fn search(matrix: &BitMatrix) -> Canonical {
    search::run(matrix).0
}

#[cfg(test)]
mod tests;
