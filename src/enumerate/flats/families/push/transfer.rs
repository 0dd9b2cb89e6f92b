//! The inner loop of the push by ones: it adds the weights of one parent family to those of one child family.
//!
//! The input is the unpacked [`Parent`] and one [`Child`] of codimension d. The output is added to the child's table
//! entry. For each member of the parent and each set S of d − 1 columns, that is (docs/method.md, "Weights"):
//!
//! ```text
//! s(child, S) += μ · Σ s(parent, T),   over the sets T = S + one column on which the child's minor is not zero.
//! ```
//!
//! The sets are sets of the n + 1 columns of the ±1 flat, and a member's weight is zero on those that contain its c₀.
//! `Parent::filter_by_minors` computes the sum over T. The invertible weight is only multiplied by μ. This file
//! multiplies by μ, and finds where each product belongs:
//!
//! - **Which member.** The child is stored in normal form. The symmetry that leads there maps the (r₀, c₀) of the
//!   parent's member to an (r₀, c₀) of the stored child, and the child's family knows which member that is. It is the
//!   *target* of the parent's member.
//! - **Which power of x.** μ = Σ μ_h·x^h, where μ_h rows of the child's direction have h ones under this (r₀, c₀).
//!   If μ = x + 2x³, the parent's weights at x⁵ are added once to the child's at x⁶, and twice to those at x⁸.
//! - **Which set.** The member has its own order of the columns, so the sets S are renumbered for it.
//!
//! Moving weights by a symmetry changes no count (docs/method.md, "Merging"). The formula is linear, so it can be
//! applied to each *limb vector* of the parent separately: one 28-bit limb of all the weights of one weight vector,
//! with the factor that scales it. `parent.rs` stores 32 of them side by side in a *tile*, with a row for each set.
//!
//! A push mostly waits for the child's weights to arrive from memory. So the target of each member is found first, and
//! the additions are then made in order while later targets are prefetched. Each tile is filtered at most once for a
//! child, and four limb vectors are renumbered at a time. The cost is one multiply-and-add over a weight vector for each
//! pair of a limb vector and a non-zero μ_h. docs/method.md, "Families", has the whole push.

#![allow(unsafe_code)]

use super::parent::{LimbVector, Parent, TILE_WIDTH, TileRow};
use crate::Result;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::families::entry::{Entry, Layout, Weights};
use crate::enumerate::flats::families::family::{ColumnOrder, Family};
use crate::enumerate::flats::flat::Symmetry;
use crate::enumerate::flats::record::malformed;
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use crate::simd::{self, Lanes, Simd, no_inline};
use bytemuck::Zeroable;
use std::ops::Range;

/// The weights of a target are prefetched this many targets before they are needed.
const AHEAD: usize = 4;
/// The number of neighbouring limb vectors that are copied out of a tile together, by 4×4 transposes.
const GROUP: usize = 4;

/// Eight consecutive limbs of a limb vector.
type Limbs = Lanes<u32, 8>;

/// What the parent needs to know of one of its children.
pub(super) struct Child<'c, 'a> {
    /// The child's family and weights in the hash table.
    pub entry: &'c Entry<'a>,
    /// The symmetry that maps the parent's columns and rows to those of the flat in `entry`.
    pub symmetry: Symmetry,
    /// The rows of the direction that gives this child, in the parent's columns.
    pub rows: &'c [u16],
    /// The sets T of the parent's columns that have a weight, and on which the child's minor is zero. Each is listed
    /// once, by the index that [`Subsets::number`] gives it.
    pub vanishing: &'c [u16],
}

/// Where the weights of one member of the parent go. Each of its filtered limb vectors, times its factor and μ_h, is
/// added to one weight vector of the child for each h.
struct Target {
    /// The indices of the member's limb vectors in the parent.
    limb_vectors: Range<usize>,
    /// The indices of the child's weight vectors, from the first that is added to through the last.
    weight_vectors: Range<usize>,
    /// The target's weight vector at x^k has the index `at_power_zero` + k, in wrapping arithmetic.
    at_power_zero: usize,
    /// μ_h, the number of rows of the direction that have h ones. It is at most C(10, 5) = 252.
    mu: [u8; 16],
    /// Bit h is set if μ_h is not zero.
    present: u16,
    /// The index in `Family::orders` of the order of the columns that the target needs.
    order: u16,
}

/// The buffers of a transfer, which one thread reuses for all children.
pub(super) struct Transfer {
    /// The layout of the children's level.
    layout: Layout,
    targets: Vec<Target>,
    /// A lookup table of `layout.stride` entries for each order of the child's columns. Entry k is the row of the
    /// filtered tile that holds the k-th weight of the target. The stride is the length of a weight vector, padded to
    /// a multiple of eight.
    tile_rows_by_order: Vec<u16>,
    /// For each order, whether its lookup table has been filled for the current child.
    known_orders: Vec<bool>,
    /// For each r₀ in the parent's `first_rows`, the index of its image among the rows inside the child's flat.
    row_places: Vec<usize>,
    /// The buffers of `number_sets`, for the sets of two consecutive sizes.
    sets: [Vec<u16>; 2],
    /// The current tile, filtered by the child's minors. It has a row for each set S of d − 1 of the parent's columns,
    /// then one for the invertible weight, and then a row of zeros.
    filtered: Vec<TileRow>,
    /// The current group of limb vectors, one after another, each with its limbs in the order of the target.
    gathered: Vec<Limbs>,
}

impl Transfer {
    pub fn new(layout: Layout, parent: &Parent) -> Self {
        Self {
            layout,
            targets: Vec::new(),
            tile_rows_by_order: Vec::new(),
            known_orders: Vec::new(),
            row_places: Vec::new(),
            sets: Default::default(),
            filtered: vec![TileRow::zeroed(); parent.child_rows()],
            gathered: vec![Lanes::splat(0); GROUP * layout.stride / 8],
        }
    }

    /// Adds the parent's weights to the child's. The child is locked only after the targets have been found.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        parent: &Parent,
        child: &Child,
        subsets: &Subsets,
    ) -> Result<()> {
        no_inline!(simd, find_targets, self.find_targets(parent, child, subsets))?;
        match &mut *child.entry.weights() {
            Weights::Narrow(weights) => {
                no_inline!(simd, make_additions, self.make_additions(simd, parent, child, weights))
            }
            Weights::Wide(weights) => {
                no_inline!(simd, make_additions, self.make_additions(simd, parent, child, weights))
            }
        }
        Ok(())
    }

    /// Fills `targets`, in the order of the parent's limb vectors, and the lookup tables that they use.
    ///
    /// Fails if an r₀ is not inside the child, or a power of x is outside the degree range of its target. Only a
    /// malformed parent can cause either.
    #[inline(always)]
    fn find_targets(&mut self, parent: &Parent, child: &Child, subsets: &Subsets) -> Result<()> {
        let cube = self.layout.cube;
        let family: &Family = &child.entry.family;
        self.targets.clear();
        self.known_orders.clear();
        self.known_orders.resize(family.orders.len(), false);
        self.tile_rows_by_order
            .resize(self.tile_rows_by_order.len().max(family.orders.len() * self.layout.stride), 0);
        self.row_places.clear();
        for &row in &parent.first_rows {
            let moved = child.symmetry.move_row(cube, row);
            self.row_places.push(family.inside.binary_search(&moved).map_err(|_| malformed())?);
        }
        // The inverse of the symmetry's permutation gives the parent's column for each column of the stored child.
        let mut parent_columns = [0; COLUMNS];
        for (column, &place) in (0..).zip(&child.symmetry.place[..cube.columns()]) {
            parent_columns[usize::from(place)] = column;
        }

        for source in &parent.sources {
            let first_column = child.symmetry.place[usize::from(source.choice.column)];
            // A unit of a run that began in format 1 holds only some c₀ of each family, so there may be no target.
            let Some(target) = family.member_ref(self.row_places[source.first_row], first_column)
            else {
                continue;
            };
            let order = usize::from(target.order);
            if !std::mem::replace(&mut self.known_orders[order], true) {
                let mut columns = family.orders[order];
                for column in &mut columns {
                    *column = parent_columns[usize::from(*column)];
                }
                self.find_tile_rows(order, &columns, subsets);
            }

            // Byte h of `mu` counts the rows with h ones. Since h ≤ 10, `% 16` only spares the checks of the shifts.
            let mut mu = 0u128;
            let mut present = 0u16;
            for &row in child.rows {
                let ones = source.choice.ones(cube, row) % 16;
                mu = mu.wrapping_add(1 << (8 * ones));
                present |= 1 << ones;
            }
            // The limb vectors of a member are in increasing order of their powers.
            let limb_vectors = &parent.limb_vectors[source.limb_vectors.clone()];
            let (Some(first), Some(last)) = (limb_vectors.first(), limb_vectors.last()) else {
                continue;
            };
            let start = first.power + present.trailing_zeros() as usize;
            let end = last.power + (u16::BITS - present.leading_zeros()) as usize;
            let member = &family.members[usize::from(target.member)];
            let powers = member.powers();
            if start < powers.start || end > powers.end {
                return Err(malformed());
            }
            let at_power_zero = (member.first_weight_vector as usize).wrapping_sub(powers.start);
            self.targets.push(Target {
                limb_vectors: source.limb_vectors.clone(),
                weight_vectors: at_power_zero.wrapping_add(start)..at_power_zero.wrapping_add(end),
                at_power_zero,
                mu: mu.to_le_bytes(),
                present,
                order: target.order,
            });
        }
        Ok(())
    }

    /// Fills the lookup table of one order. Column i of the target's 0/1 matrix is the parent's column `columns[i]`.
    ///
    /// A weight vector lists the sets of d − 1 of its own columns in increasing order of their bit masks. The tile row
    /// of such a set is the number that [`Subsets`] gives to the matching set of the parent's columns.
    #[inline(always)]
    fn find_tile_rows(&mut self, order: usize, columns: &ColumnOrder, subsets: &Subsets) {
        let Layout { codimension, weight_vector_len, stride, .. } = self.layout;
        if codimension == 3 {
            self.number_pairs(order * stride, columns);
        } else {
            self.number_sets(order * stride, columns, subsets);
        }
        // The last weight is the invertible one, and the padding after it reads the tile's row of zeros.
        let zeros = self.filtered.len() as u16 - 1;
        let rows = &mut self.tile_rows_by_order[order * stride..][..stride];
        rows[weight_vector_len - 1] = zeros - 1;
        rows[weight_vector_len..].fill(zeros);
    }

    /// Writes the tile rows of all pairs of `columns` to `tile_rows_by_order`, from `start` on.
    ///
    /// This is the case d = 3 of `number_sets`. Most children are on that level, so it has a faster way. The pair
    /// low < high has the number high·(high − 1)/2 + low, and one SIMD vector computes all pairs with one column.
    #[inline(always)]
    fn number_pairs(&mut self, start: usize, columns: &ColumnOrder) {
        let all = Lanes::<u16, 16>::from_fn(|index| {
            columns.get(index).map_or(0, |&column| column.into())
        });
        // There are at most 45 pairs. The array has room for the last store of sixteen lanes, which reaches past them.
        let mut numbers = [0; 80];
        for (last, &column) in columns[..self.layout.cube.n].iter().enumerate() {
            let high = all.map(|other| other.max(column.into()));
            let low = all.map(|other| other.min(column.into()));
            // Only the lanes below `last` are wanted. The next column or the caller overwrites the others.
            let with_last = (high * high - high).map(|twice| twice >> 1) + low;
            numbers[(last * last - last) / 2..][..16].copy_from_slice(&with_last.0);
        }
        self.tile_rows_by_order[start..][..self.layout.stride]
            .copy_from_slice(&numbers[..self.layout.stride]);
    }

    /// Writes the tile rows of all sets of d − 1 of `columns` to `tile_rows_by_order`, from `start` on.
    #[inline(always)]
    fn number_sets(&mut self, start: usize, columns: &ColumnOrder, subsets: &Subsets) {
        let Layout { cube, codimension, .. } = self.layout;
        let bit = |index: usize| 1 << columns[index];
        // The sets are listed size by size, as bit masks of the parent's columns. Those that end with `columns[last]`
        // are the sets of the size below that use only earlier columns, each with that column added.
        let [smaller, sets] = &mut self.sets;
        sets.clear();
        sets.extend((0..cube.n).map(bit));
        for size in 2..codimension {
            std::mem::swap(smaller, sets);
            sets.clear();
            for last in size - 1..cube.n {
                // Those smaller sets come first in their list, and end just before the first set that contains `last`.
                // Sets of one size are numbered in the order of their masks, so this is C(last, size − 1).
                let under_last = usize::from(subsets.number(1 << last | ((1 << (size - 2)) - 1)));
                let column = bit(last);
                sets.extend(smaller[..under_last].iter().map(|set| set | column));
            }
        }
        for (row, &set) in self.tile_rows_by_order[start..].iter_mut().zip(&*sets) {
            *row = subsets.number(set);
        }
    }

    /// Makes the additions of all targets to `weights`, which are all the weight vectors of the child's family.
    #[inline(always)]
    fn make_additions<S: Simd, W: Weight>(
        &mut self,
        simd: S,
        parent: &Parent,
        child: &Child,
        weights: &mut [W],
    ) {
        let Self { layout, targets, tile_rows_by_order, filtered, gathered, .. } = self;
        let eights = layout.stride / 8;
        let weights = weights.as_chunks_mut::<8>().0;
        let prefetch = |weights: &[[W; 8]], Target { weight_vectors, .. }: &Target| {
            simd::prefetch_to_l2(
                weights[weight_vectors.start * eights..weight_vectors.end * eights].as_flattened(),
            )
        };
        targets.iter().take(AHEAD).for_each(|early| prefetch(weights, early));
        let mut current_tile = usize::MAX;
        for (index, target) in targets.iter().enumerate() {
            if let Some(later) = targets.get(index + AHEAD) {
                prefetch(weights, later);
            }
            let rows = &tile_rows_by_order[usize::from(target.order) * 8 * eights..][..8 * eights];
            let mut next = target.limb_vectors.start;
            while next < target.limb_vectors.end {
                let (tile, lane) = (next / TILE_WIDTH, next % TILE_WIDTH);
                if current_tile != tile {
                    current_tile = tile;
                    parent.filter_by_minors(tile, child.vanishing, filtered);
                }
                // A group starts at the next limb vector, unless it would then run past the end of the tile.
                let first_lane = lane.min(TILE_WIDTH - GROUP);
                // SAFETY: `find_targets` called `find_tile_rows` for this order and child. Each entry is therefore one of
                // the last two rows of `filtered`, or the number of a set of d − 1 columns, for which `filtered` has a
                // row. The sets have that size because the n columns of an order are distinct: they come from
                // symmetries of `NormalForms`, which are permutations.
                unsafe { gather_group(simd, filtered, first_lane, rows, gathered) };
                let end = target.limb_vectors.end.min(tile * TILE_WIDTH + first_lane + GROUP);
                for (place, limb_vector) in
                    (lane - first_lane..GROUP).zip(&parent.limb_vectors[next..end])
                {
                    let limbs = &gathered[place.wrapping_mul(eights)..][..eights];
                    target.add(simd, weights, limb_vector, limbs);
                }
                next = end;
            }
        }
    }
}

impl Target {
    /// Adds one limb vector, times μ, to the child's `weights`. `limbs` are its limbs, filtered and renumbered.
    #[inline(always)]
    fn add<S: Simd, W: Weight>(
        &self,
        simd: S,
        weights: &mut [[W; 8]],
        limb_vector: &LimbVector,
        limbs: &[Limbs],
    ) {
        let at_own_power = self.at_power_zero.wrapping_add(limb_vector.power);
        for ones in set_bits(self.present) {
            let start = at_own_power.wrapping_add(ones).wrapping_mul(limbs.len());
            // The product fits 128 bits, since a factor is under 2^112 and μ_h is under 2^8.
            let times = limb_vector.factor.wrapping_mul(self.mu[ones].into());
            W::add(simd, weights[start..][..limbs.len()].as_flattened_mut(), limbs, times);
        }
    }
}

/// Copies the group of limb vectors that starts at `lane` out of `tile`, and writes them one after another to
/// `gathered`. The k-th limb of each is taken from the tile's row `rows[k]`.
///
/// # Safety
///
/// Each of `rows` must be less than `tile.len()`.
#[inline(always)]
unsafe fn gather_group<S: Simd>(
    simd: S,
    tile: &[TileRow],
    lane: usize,
    rows: &[u16],
    gathered: &mut [Limbs],
) {
    let eights = rows.as_chunks::<8>().0;
    let (first_two, last_two) = gathered.split_at_mut(2 * eights.len());
    let (first, second) = first_two.split_at_mut(eights.len());
    let (third, fourth) = last_two.split_at_mut(eights.len());
    let lane = lane.min(TILE_WIDTH - GROUP);
    debug_assert!(rows.iter().all(|&row| usize::from(row) < tile.len()));
    let read = |row: u16| {
        // SAFETY: `row` is one of `rows`, which the caller guarantees to be less than `tile.len()`.
        let row = unsafe { tile.get_unchecked(usize::from(row)) };
        row.0.0[lane..].as_chunks::<GROUP>().0[0]
    };
    for (rows, first, second, third, fourth) in
        itertools::izip!(eights, first, second, third, fourth)
    {
        let both = |k: usize| bytemuck::cast([read(rows[k]), read(rows[k + 4])]);
        [*first, *second, *third, *fourth] =
            simd::transpose(simd, [both(0), both(1), both(2), both(3)]);
    }
}

/// The integer type of a family's weights. The arithmetic wraps, and is exact because every true sum fits: a family has
/// `u64` only if [`Family::fits_a_word`], and a whole level sums to under 2^112.
trait Weight: Sized {
    /// Adds `times` each limb of `limb_vector` to the matching weight of `sums`.
    fn add<S: Simd>(simd: S, sums: &mut [Self], limb_vector: &[Limbs], times: u128);
}

impl Weight for u64 {
    #[inline(always)]
    fn add<S: Simd>(simd: S, sums: &mut [u64], limb_vector: &[Limbs], times: u128) {
        let sums: &mut [Lanes<u64, 8>] = bytemuck::cast_slice_mut(sums);
        // The SIMD multiplication takes factors of 32 bits, so a larger `times` is applied in two halves. The sums
        // are taken modulo 2^64, so its bits past those halves add nothing.
        let low = Lanes::splat(times as u64);
        let high = times as u64 >> 32;
        if high == 0 {
            for (sum, &limbs) in sums.iter_mut().zip(limb_vector) {
                *sum += simd::multiply_low_halves(simd, limbs.map(u64::from), low);
            }
        } else {
            for (sum, &limbs) in sums.iter_mut().zip(limb_vector) {
                let limbs = limbs.map(u64::from);
                *sum += simd::multiply_low_halves(simd, limbs, low)
                    + simd::multiply_low_halves(simd, limbs, Lanes::splat(high))
                        .map(|product| product << 32);
            }
        }
    }
}

impl Weight for u128 {
    #[inline(always)]
    fn add<S: Simd>(_: S, sums: &mut [u128], limb_vector: &[Limbs], times: u128) {
        let limbs: &[[u32; 2]] = bytemuck::cast_slice(limb_vector);
        let sums = sums.as_chunks_mut::<2>().0;
        // A product with 64 bits of `times` is one instruction, and the other 64 are nearly always zero.
        let mut add = |half: u64, shift: u32| {
            for (sums, limbs) in sums.iter_mut().zip(limbs) {
                let product = |k: usize| (u128::from(limbs[k]) * u128::from(half)) << shift;
                // `from_fn` keeps the compiler from vectorising this loop, which would be slower.
                *sums = Lanes::from_fn(|k| sums[k].wrapping_add(product(k))).0;
            }
        };
        add(times as u64, 0);
        if times >> 64 != 0 {
            add((times >> 64) as u64, 64);
        }
    }
}
