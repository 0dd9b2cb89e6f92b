//! Unpacks the stored weights of a parent family, and filters them by the minors of each of its children.
//!
//! Let the children have codimension d. The parent has a weight s(T) for each member, power of x and set T of d
//! columns. For each set S of d − 1 columns, a child needs the sum of s(T) over the sets T ⊃ S on which its minor is
//! not zero (docs/method.md, "Weights"). `transfer.rs` then multiplies that sum by μ and adds it to the child.
//!
//! A weight vector is stored as a common factor and quotients, which are read in limbs of 28 bits. A *limb vector*
//! holds the same limb of every quotient of one weight vector. For example, the weights (6, 6·2^28 + 12) have the
//! factor 6, and give the limb vectors (1, 2) with the factor 6 and (0, 1) with the factor 6·2^28. The sums over T are
//! linear, so they can be taken in each limb vector separately, in 32 bits.
//!
//! All members have the same minors, once their sets are written in the columns of the ±1 flat. So 32 limb vectors, of
//! any members and powers, lie side by side in a *tile*. A tile has one row for each set of d of those columns, and
//! then one for the invertible weight. A member has zeros at the sets that contain its c₀. Adding two rows of a tile
//! thus does the work of 32 limb vectors at once. A set is named by its row, which [`Subsets::number`] gives.
//!
//! The sums over all T are computed once for the parent. A child's minor is zero on few of the sets that have a weight,
//! so the child copies those sums and subtracts these sets, at d row subtractions for each set and tile.

#![allow(unsafe_code)]

use crate::Result;
use crate::enumerate::flats::families::entry::Layout;
use crate::enumerate::flats::record::{LIMB_BITS, StoredWeights};
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::Lanes;
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// The number of limb vectors in a tile.
pub(super) const TILE_WIDTH: usize = 32;

/// A row of a tile: the limb that each of its limb vectors has at one set of columns.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct TileRow(pub Lanes<u32, TILE_WIDTH>);

/// What one lane of a tile stands for: its limbs, times `factor`, are weights at x^`power`.
pub(super) struct LimbVector {
    pub power: usize,
    pub factor: u128,
}

/// A member of the parent's family, as it was stored.
pub(super) struct Source {
    /// Its r₀ and c₀.
    pub choice: ZeroOneFlat,
    /// The index of its r₀ in [`Parent::first_rows`].
    pub first_row: usize,
    /// The indices of its limb vectors in [`Parent::limb_vectors`].
    pub limb_vectors: Range<usize>,
}

/// The weights of the current parent. One thread reuses the buffers for all its parents.
pub(super) struct Parent {
    pub sources: Vec<Source>,
    /// The distinct r₀ of the sources, so that each is mapped to a child only once.
    pub first_rows: Vec<u16>,
    /// Limb vector i is lane i % `TILE_WIDTH` of tile i / `TILE_WIDTH`.
    pub limb_vectors: Vec<LimbVector>,
    /// For each c₀, the place of each weight of a stored weight vector in a tile: its row times `TILE_WIDTH`. That
    /// is at most C(11, 5)·32, and so fits 16 bits.
    places: Vec<Vec<u16>>,
    /// For each set T of d columns in turn, the rows of its d subsets S of d − 1 columns in a filtered tile.
    subsets_of: Vec<u16>,
    /// d, the codimension of the children.
    codimension: usize,
    /// The number of rows in a tile of the parent.
    parent_rows: usize,
    /// The number of rows in a filtered tile. That has an extra row of zeros at its end, to pad weight vectors with.
    child_rows: usize,
    /// The tiles of the parent, one after another.
    tiles: Vec<TileRow>,
    /// The filtered tiles that a child would get if none of its minors were zero.
    sums: Vec<TileRow>,
    /// For each set T, whether some limb vector is not zero at it.
    is_weighted: Vec<bool>,
    /// Those sets, each named by its row.
    weighted_sets: Vec<u16>,
}

impl Parent {
    /// Makes the buffers for parents whose children have the given layout.
    pub fn new(layout: Layout, subsets: &Subsets) -> Self {
        let Layout { cube, codimension, .. } = layout;
        let sets = subsets.of_size(codimension);
        // A stored weight vector lists the sets without c₀, and then the invertible weight. Dropping c₀ from the
        // columns does not change the order of those sets.
        let places = |column: usize| {
            let without_column = (0..).zip(sets).filter(|&(_, set)| set >> column & 1 == 0);
            let rows = without_column.map(|(row, _)| row).chain([sets.len() as u16]);
            rows.map(|row| row * TILE_WIDTH as u16).collect()
        };
        let smaller = |&set: &u16| set_bits(set).map(move |j| subsets.number(set ^ 1 << j));
        Self {
            sources: Vec::new(),
            first_rows: Vec::new(),
            limb_vectors: Vec::new(),
            places: (0..cube.columns()).map(places).collect(),
            subsets_of: sets.iter().flat_map(smaller).collect(),
            codimension,
            parent_rows: sets.len() + 1,
            child_rows: subsets.of_size(codimension - 1).len() + 2,
            tiles: Vec::new(),
            sums: Vec::new(),
            is_weighted: vec![false; sets.len()],
            weighted_sets: Vec::new(),
        }
    }

    pub fn child_rows(&self) -> usize {
        self.child_rows
    }

    pub fn weighted_sets(&self) -> &[u16] {
        &self.weighted_sets
    }

    /// Replaces the current parent by the one with these weights. Fails if the record is malformed.
    #[inline(always)]
    pub fn unpack(&mut self, mut weights: StoredWeights) -> Result<()> {
        self.sources.clear();
        self.first_rows.clear();
        self.limb_vectors.clear();
        self.tiles.clear();
        self.sums.clear();
        self.is_weighted.fill(false);
        while let Some((choice, powers)) = weights.next_member()? {
            let column = usize::from(choice.column);
            let first_limb_vector = self.limb_vectors.len();
            for power in powers {
                let packed = weights.next_weight_vector(self.places[column].len())?;
                for limb in 0..packed.limbs() {
                    let lane = self.limb_vectors.len() % TILE_WIDTH;
                    if lane == 0 {
                        self.sum_last_tile();
                        self.tiles.resize(self.tiles.len() + self.parent_rows, TileRow::zeroed());
                    }
                    let start = self.tiles.len() - self.parent_rows;
                    let from_lane: &mut [u32] =
                        &mut bytemuck::cast_slice_mut(&mut self.tiles[start..])[lane..];
                    let places = self.places[column].as_slice();
                    packed.for_each(limb, |index, value| {
                        debug_assert!(usize::from(places[index]) < from_lane.len());
                        // SAFETY: `for_each` gives only indices below the length that `packed` was read with, which is
                        // `places.len()`. `new` made each place the start of one of the `parent_rows` rows of a tile,
                        // and `lane` is less than the width of a row.
                        unsafe {
                            *from_lane
                                .get_unchecked_mut(usize::from(*places.get_unchecked(index))) =
                                value;
                        }
                    });
                    // The shift loses no bits, since the reader refuses a factor and a width that pass 112 bits together.
                    self.limb_vectors
                        .push(LimbVector { power, factor: packed.factor << (limb * LIMB_BITS) });
                }
            }
            let known = self.first_rows.iter().position(|&row| row == choice.row);
            let first_row = known.unwrap_or_else(|| {
                self.first_rows.push(choice.row);
                self.first_rows.len() - 1
            });
            self.sources.push(Source {
                choice,
                first_row,
                limb_vectors: first_limb_vector..self.limb_vectors.len(),
            });
        }
        self.sum_last_tile();
        self.weighted_sets.clear();
        let sets = (0..self.is_weighted.len() as u16).zip(&self.is_weighted);
        self.weighted_sets
            .extend(sets.filter_map(|(set, &is_weighted)| is_weighted.then_some(set)));
        Ok(())
    }

    /// Appends the `sums` of the last tile, if there is one, while it is still in the cache. Also updates
    /// `is_weighted`. At most ten sets T contain a set S, so the sums of 28-bit limbs fit 32 bits.
    #[inline(always)]
    fn sum_last_tile(&mut self) {
        let Some([sets @ .., invertible]) = self.tiles.rchunks(self.parent_rows).next() else {
            return;
        };
        let start = self.sums.len();
        self.sums.resize(start + self.child_rows, TileRow::zeroed());
        let sums = &mut self.sums[start..];
        let subsets_of = self.subsets_of.chunks_exact(self.codimension);
        for (&TileRow(weights), subsets, is_weighted) in
            itertools::izip!(sets, subsets_of, &mut self.is_weighted)
        {
            if weights.0.iter().fold(0, |bits, limb| bits | limb) != 0 {
                *is_weighted = true;
                for &subset in subsets {
                    sums[usize::from(subset)].0 += weights;
                }
            }
        }
        // The invertible weight depends on no columns, and is copied as it is.
        sums[self.child_rows - 2] = *invertible;
    }

    /// Writes to `filtered` what one tile gives a child whose minors are zero on the sets `vanishing`: for each set S,
    /// the sum over the other sets T ⊃ S. No set may be listed twice, or it would be subtracted twice.
    #[inline(always)]
    pub fn filter_by_minors(&self, tile: usize, vanishing: &[u16], filtered: &mut [TileRow]) {
        filtered.copy_from_slice(&self.sums[tile * self.child_rows..][..self.child_rows]);
        let tile = &self.tiles[tile * self.parent_rows..][..self.parent_rows];
        for set in vanishing.iter().map(|&set| usize::from(set)) {
            let weights = tile[set].0;
            for &subset in
                &self.subsets_of[set.wrapping_mul(self.codimension)..][..self.codimension]
            {
                let sum = &mut filtered[usize::from(subset)];
                sum.0 = sum.0 - weights;
            }
        }
    }
}
