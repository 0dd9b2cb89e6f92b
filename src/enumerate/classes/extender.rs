//! The non-singular children of a class that have a given number of ones.

use super::row::ClassRow;
use crate::Result;
use crate::determinant::{DeterminantEngine, Sweep};
use crate::matrix::Packed;
use crate::simd::Isa;
use std::ops::RangeInclusive;

/// The numbers of ones that a non-singular n×n matrix can have: no row is zero, and at most one is full.
pub fn possible_ones(n: usize) -> RangeInclusive<usize> {
    if n == 0 { 0..=0 } else { n..=n * n - n + 1 }
}

/// A last row and column.
#[derive(Clone, Copy)]
pub struct Border {
    /// Its place among the determinants that an engine lists.
    index: u16,
    /// Its ones, where they lie in the child.
    entries: Packed,
}

/// For each number of ones, the borders that extend a matrix to n×n.
pub fn borders_by_ones(n: usize) -> Vec<Vec<Border>> {
    let zero = Packed(0).block(n - 1);
    let mut borders = vec![Vec::new(); 2 * n];
    for index in 0..1usize << (2 * n - 1) {
        let entries = Packed::corner(&zero.bordered(index));
        borders[entries.ones()].push(Border { index: index as u16, entries });
    }
    borders
}

/// Finds the non-singular children of one parent after another.
pub struct Extender<'a> {
    borders: &'a [Vec<Border>],
    engine: Sweep,
    determinants: Vec<i16>,
    /// The borders that were looked at, for progress.
    pub tried: u64,
    pub children: Vec<Packed>,
}

impl<'a> Extender<'a> {
    /// `borders` comes from [`borders_by_ones`].
    pub fn new(borders: &'a [Vec<Border>], isa: Isa) -> Self {
        Self {
            borders,
            engine: Sweep::new(isa),
            determinants: Vec::new(),
            tried: 0,
            children: Vec::new(),
        }
    }

    /// Appends the children of `parent` that have `ones` ones, and returns how many they are.
    pub fn extend(&mut self, parent: &ClassRow, ones: usize) -> Result<usize> {
        let ones_in_border = ones.checked_sub(parent.ones());
        let Some(borders) = ones_in_border.and_then(|k| self.borders.get(k)) else {
            return Ok(0);
        };
        self.engine.borders(&parent.matrix(), &mut self.determinants)?;
        self.tried += borders.len() as u64;
        let start = self.children.len();
        self.children.resize(start + borders.len(), Packed(0));
        // Writing every child and keeping only some avoids a branch that cannot be predicted.
        let slots = &mut self.children[start..];
        let mut found = 0;
        for border in borders {
            slots[found] = Packed(parent.form.0 | border.entries.0);
            found += usize::from(self.determinants[usize::from(border.index)] != 0);
        }
        self.children.truncate(start + found);
        Ok(found)
    }
}
