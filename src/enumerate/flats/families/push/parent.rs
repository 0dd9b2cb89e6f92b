//! The weights of a parent family, unpacked so that one vector operation serves many relatives and powers of x.
//!
//! Each limb of each stored plane is a *layer*: a 28-bit number for each set of columns, with one factor. Layers lie
//! side by side in *sheets*, which have a row for each set of the ±1 columns and then one for the invertible weight.

#![allow(unsafe_code)]

use crate::Result;
use crate::enumerate::flats::families::entry::Layout;
use crate::enumerate::flats::record::{LIMB_BITS, StoredWeights};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::Lanes;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// The layers of a sheet.
pub(super) const SHEET: usize = 32;

/// A row of a sheet.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Row(pub Lanes<u32, SHEET>);

pub(super) struct Layer {
    pub power: usize,
    pub factor: u128,
}

/// A relative that has weights, and the numbers of its layers.
pub(super) struct Source {
    pub relative: ZeroOneFlat,
    /// The place of its r₀ among the parent's `first_rows`.
    pub first_row: usize,
    pub layers: Range<usize>,
}

pub(super) struct Parent {
    pub sources: Vec<Source>,
    /// The different r₀ of the sources.
    pub first_rows: Vec<u16>,
    pub layers: Vec<Layer>,
    /// For each c₀, the row of each weight of a stored plane.
    rows_of_plane: Vec<Vec<u16>>,
    /// For each set T of d columns, the numbers of its d subsets S of the next size.
    subsets_of: Vec<u16>,
    codimension: usize,
    /// The rows of a sheet of the parent, and of a child. A child's sheet has one more, of zeros, for padding.
    parent_rows: usize,
    child_rows: usize,
    sheets: Vec<Row>,
    /// The sheets of a child in which no minor vanishes.
    sums: Vec<Row>,
    /// The sets T on which some layer is not zero.
    weighted_sets: Vec<u16>,
}

impl Parent {
    /// For children of the given layout.
    pub fn new(layout: Layout, subsets: &Subsets) -> Self {
        let Layout { cube, codimension, .. } = layout;
        let sets = subsets.of_size(codimension);
        // Leaving c₀ out keeps the order of the sets, so a stored plane lists those without it.
        let rows_of_plane = |column: usize| {
            let without_column = (0..).zip(sets).filter(|&(_, set)| set >> column & 1 == 0);
            without_column.map(|(row, _)| row).chain([sets.len() as u16]).collect()
        };
        let smaller = |&set: &u16| members(set).map(move |j| subsets.number(set ^ 1 << j));
        Self {
            sources: Vec::new(),
            first_rows: Vec::new(),
            layers: Vec::new(),
            rows_of_plane: (0..cube.columns()).map(rows_of_plane).collect(),
            subsets_of: sets.iter().flat_map(smaller).collect(),
            codimension,
            parent_rows: sets.len() + 1,
            child_rows: subsets.of_size(codimension - 1).len() + 2,
            sheets: Vec::new(),
            sums: Vec::new(),
            weighted_sets: Vec::new(),
        }
    }

    pub fn child_rows(&self) -> usize {
        self.child_rows
    }

    pub fn weighted_sets(&self) -> &[u16] {
        &self.weighted_sets
    }

    #[inline(always)]
    pub fn unpack(&mut self, mut weights: StoredWeights) -> Result<()> {
        self.sources.clear();
        self.first_rows.clear();
        self.layers.clear();
        self.sheets.clear();
        while let Some((relative, powers)) = weights.next_member()? {
            let rows = &self.rows_of_plane[usize::from(relative.column)];
            let first_layer = self.layers.len();
            for power in powers {
                let packed = weights.next_weight_vector(rows.len())?;
                for limb in 0..packed.limbs() {
                    let lane = self.layers.len() % SHEET;
                    if lane == 0 {
                        self.sheets.resize(self.sheets.len() + self.parent_rows, Row::zeroed());
                    }
                    let start = self.sheets.len() - self.parent_rows;
                    let sheet = &mut self.sheets[start..];
                    packed.for_each(limb, |index, value| {
                        debug_assert!(usize::from(rows[index]) < sheet.len());
                        // SAFETY: the plane was read with the length of `rows`, which are rows of a parent's sheet.
                        let row = unsafe {
                            sheet.get_unchecked_mut(usize::from(*rows.get_unchecked(index)))
                        };
                        row.0.0[lane] = value;
                    });
                    self.layers.push(Layer { power, factor: packed.factor << (limb * LIMB_BITS) });
                }
            }
            let known = self.first_rows.iter().position(|&row| row == relative.row);
            let first_row = known.unwrap_or_else(|| {
                self.first_rows.push(relative.row);
                self.first_rows.len() - 1
            });
            self.sources.push(Source {
                relative,
                first_row,
                layers: first_layer..self.layers.len(),
            });
        }
        self.add_up();
        Ok(())
    }

    /// At most ten sets T contain a set S, so the sums fit 32 bits.
    #[inline(always)]
    fn add_up(&mut self) {
        self.weighted_sets.clear();
        for set in 0..self.parent_rows - 1 {
            let mut any = Lanes::splat(0);
            for sheet in self.sheets.chunks_exact(self.parent_rows) {
                any = any | sheet[set].0;
            }
            if any != Lanes::splat(0) {
                self.weighted_sets.push(set as u16);
            }
        }
        self.sums.clear();
        self.sums.resize(self.layers.len().div_ceil(SHEET) * self.child_rows, Row::zeroed());
        for (sheet, sums) in self
            .sheets
            .chunks_exact(self.parent_rows)
            .zip(self.sums.chunks_exact_mut(self.child_rows))
        {
            for set in self.weighted_sets.iter().map(|&set| usize::from(set)) {
                let weights = sheet[set].0;
                for &subset in &self.subsets_of[set * self.codimension..][..self.codimension] {
                    sums[usize::from(subset)].0 += weights;
                }
            }
            sums[self.child_rows - 2] = sheet[self.parent_rows - 1];
        }
    }

    /// Writes one sheet of the child whose minors vanish on the sets `vanishing`. Those are few, so they are taken away.
    #[inline(always)]
    pub fn pass(&self, sheet: usize, vanishing: &[u16], passed: &mut [Row]) {
        passed.copy_from_slice(&self.sums[sheet * self.child_rows..][..self.child_rows]);
        let sheet = &self.sheets[sheet * self.parent_rows..][..self.parent_rows];
        for set in vanishing.iter().map(|&set| usize::from(set)) {
            let weights = sheet[set].0;
            for &subset in
                &self.subsets_of[set.wrapping_mul(self.codimension)..][..self.codimension]
            {
                let sum = &mut passed[usize::from(subset)];
                sum.0 = sum.0 - weights;
            }
        }
    }
}
