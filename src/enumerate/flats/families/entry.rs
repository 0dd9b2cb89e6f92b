//! A family and its weights while they are being added up.

use super::family::Family;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::goal::Goal;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The sizes of the planes of one level.
#[derive(Clone, Copy)]
pub(in super::super) struct Layout {
    pub cube: Cube,
    pub codimension: usize,
    pub weight_vector_len: usize,
    /// From one plane to the next: its length, in whole vectors of four weights.
    pub stride: usize,
}

impl Layout {
    pub fn new(cube: Cube, codimension: usize) -> Self {
        let weight_vector_len = Goal::by_ones(cube.n).weight_vector_len(codimension);
        Self { cube, codimension, weight_vector_len, stride: weight_vector_len.next_multiple_of(4) }
    }

    pub fn goal(self) -> Goal {
        Goal::by_ones(self.cube.n)
    }

    /// The words of a family's weights.
    pub fn words(self, family: &Family) -> usize {
        family.planes * self.stride * if family.fits_a_word(self.cube) { 1 } else { 2 }
    }
}

/// The planes of all members of a family, one after another.
pub(in super::super) enum Weights<'a> {
    Narrow(&'a mut [u64]),
    /// A level's weights sum to under 2^112, so these never wrap.
    Wide(&'a mut [u128]),
}

impl Weights<'_> {
    /// Replaces `plane` by the plane of that number.
    pub fn read(&self, layout: Layout, number: usize, plane: &mut Vec<u128>) {
        let places = number * layout.stride..number * layout.stride + layout.weight_vector_len;
        plane.clear();
        match self {
            Self::Narrow(weights) => {
                plane.extend(weights[places].iter().map(|&weight| u128::from(weight)))
            }
            Self::Wide(weights) => plane.extend(&weights[places]),
        }
    }

    /// Sets the plane of that number. In narrow weights it must fit.
    pub fn write(&mut self, layout: Layout, number: usize, plane: &[u128]) {
        let first = number * layout.stride;
        match self {
            Self::Narrow(weights) => weights[first..]
                .iter_mut()
                .zip(plane)
                .for_each(|(word, &weight)| *word = weight as u64),
            Self::Wide(weights) => weights[first..][..plane.len()].copy_from_slice(plane),
        }
    }
}

pub(in super::super) struct Entry<'a> {
    pub family: Family,
    weights: Mutex<Weights<'a>>,
}

impl<'a> Entry<'a> {
    /// An entry with no weight yet. `words` start at a multiple of 16 bytes, and are one or two for each weight.
    pub fn new(layout: Layout, family: Family, words: &'a mut [u64]) -> Self {
        words.fill(0);
        let narrow = words.len() == family.planes * layout.stride;
        let weights = if narrow {
            Weights::Narrow(words)
        } else {
            Weights::Wide(bytemuck::cast_slice_mut(words))
        };
        Self { family, weights: Mutex::new(weights) }
    }

    #[inline(always)]
    pub fn weights(&self) -> MutexGuard<'_, Weights<'a>> {
        self.weights.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
