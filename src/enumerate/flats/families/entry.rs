//! An entry of the hash table: a family together with its weights, while the push adds them up.
//!
//! The weights are one array. It holds the members in turn, and for each member one weight vector for each power of x
//! in its degree range. [`Layout`] gives the size of a weight vector.

use super::family::Family;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::goal::Goal;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The size of the weight vectors of one level.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    /// The number of weights: one for each set of `codimension` − 1 of the n columns, and then the invertible one.
    pub weight_vector_len: usize,
    /// The distance from one weight vector to the next: its length, padded to whole SIMD vectors of eight weights.
    pub stride: usize,
}

impl Layout {
    pub fn new(cube: Cube, codimension: usize) -> Self {
        let weight_vector_len = Goal::by_ones(cube.n).weight_vector_len(codimension);
        Self { cube, codimension, weight_vector_len, stride: weight_vector_len.next_multiple_of(8) }
    }

    pub fn goal(self) -> Goal {
        Goal::by_ones(self.cube.n)
    }

    /// The number of 64-bit words that the weights of `family` take.
    pub fn words(self, family: &Family) -> usize {
        let words_per_weight = if family.fits_a_word(self.cube) { 1 } else { 2 };
        family.weight_vectors * self.stride * words_per_weight
    }
}

/// The weight vectors of all members of a family, one after another.
pub(in super::super) enum Weights<'a> {
    /// The weights of a family that [`Family::fits_a_word`].
    Narrow(&'a mut [u64]),
    /// The weights of any other family. They never wrap, because a whole level sums to under 2^112.
    Wide(&'a mut [u128]),
}

impl Weights<'_> {
    /// Replaces the contents of `weight_vector` by the weight vector with the index `number`.
    pub fn read(&self, layout: Layout, number: usize, weight_vector: &mut Vec<u128>) {
        let first = number * layout.stride;
        let places = first..first + layout.weight_vector_len;
        weight_vector.clear();
        match self {
            Self::Narrow(weights) => {
                weight_vector.extend(weights[places].iter().map(|&weight| u128::from(weight)))
            }
            Self::Wide(weights) => weight_vector.extend(&weights[places]),
        }
    }

    /// Sets the weight vector with the index `number`. If the weights are narrow, the values must fit 64 bits.
    pub fn write(&mut self, layout: Layout, number: usize, weight_vector: &[u128]) {
        let first = number * layout.stride;
        match self {
            Self::Narrow(weights) => weights[first..]
                .iter_mut()
                .zip(weight_vector)
                .for_each(|(word, &weight)| *word = weight as u64),
            Self::Wide(weights) => {
                weights[first..][..weight_vector.len()].copy_from_slice(weight_vector)
            }
        }
    }
}

/// A family and its weights. Only the weights change, so only they are behind a lock.
pub(in super::super) struct Entry<'a> {
    pub family: Family,
    weights: Mutex<Weights<'a>>,
}

impl<'a> Entry<'a> {
    /// Makes an entry whose weights are zero. `words` must be aligned to 16 bytes. Its length, one word or two for each
    /// weight, decides whether the weights are narrow or wide.
    pub fn new(layout: Layout, family: Family, words: &'a mut [u64]) -> Self {
        words.fill(0);
        let narrow = words.len() == family.weight_vectors * layout.stride;
        let weights = if narrow {
            Weights::Narrow(words)
        } else {
            Weights::Wide(bytemuck::cast_slice_mut(words))
        };
        Self { family, weights: Mutex::new(weights) }
    }

    /// Locks the weights.
    #[inline(always)]
    pub fn weights(&self) -> MutexGuard<'_, Weights<'a>> {
        self.weights.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
