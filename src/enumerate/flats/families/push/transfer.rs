//! Adding the layers of one parent to the planes of one child.
//!
//! The child's symmetry carries each relative of the parent to a seat in the child, and a row of the direction with h
//! ones raises a layer's power by h. That gives a list of additions. They are made in order, while the planes of later
//! ones are fetched from memory, which is what a push mostly waits for.

#![allow(unsafe_code)]

use super::parent::{Layer, Parent, Row, SHEET};
use crate::Result;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::families::entry::{Entry, Layout, Weights};
use crate::enumerate::flats::families::family::{ColumnOrder, Family};
use crate::enumerate::flats::flat::Symmetry;
use crate::enumerate::flats::record::malformed;
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::simd::{self, Lanes, Simd, no_inline};
use bytemuck::Zeroable;

/// A plane is fetched this many additions before its own.
const AHEAD: usize = 8;
/// The layers that are turned from rows into planes together.
const GROUP: usize = 4;

/// A child, as its parent sees it.
pub(super) struct Child<'c, 'a> {
    pub entry: &'c Entry<'a>,
    /// From the parent's columns to those of the entry.
    pub symmetry: Symmetry,
    /// The rows of its direction.
    pub rows: &'c [u16],
    /// The numbers of the sets of the parent's columns on which its minors vanish.
    pub vanishing: &'c [u16],
}

/// One layer, times its factor and `rows`, goes to one plane.
#[derive(Clone, Copy)]
struct Addition {
    layer: u32,
    plane: u32,
    rows: u16,
    order: u16,
}

pub(super) struct Transfer {
    layout: Layout,
    additions: Vec<Addition>,
    /// For each order of the child's columns, the row of a sheet that has each weight of a plane.
    rows_by_order: Vec<u16>,
    /// Whether that has been worked out for this child.
    known_orders: Vec<bool>,
    /// For each r₀ of the parent, the place of its image among the child's rows.
    row_places: Vec<usize>,
    /// Sets of the parent's columns, while they are built up.
    sets: [Vec<u16>; 2],
    /// The sheet in hand, passed through the child's minors.
    passed: Vec<Row>,
    /// The group of its layers that is in hand, as planes in the child's order.
    planes: Vec<Lanes<u32, 4>>,
}

impl Transfer {
    pub fn new(layout: Layout, parent: &Parent) -> Self {
        Self {
            layout,
            additions: Vec::new(),
            rows_by_order: Vec::new(),
            known_orders: Vec::new(),
            row_places: Vec::new(),
            sets: Default::default(),
            passed: vec![Row::zeroed(); parent.child_rows()],
            planes: vec![Lanes::splat(0); GROUP * layout.stride / 4],
        }
    }

    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        parent: &Parent,
        child: &Child,
        subsets: &Subsets,
    ) -> Result<()> {
        no_inline!(simd, self.list_additions(parent, child, subsets))?;
        match &mut *child.entry.weights() {
            Weights::Narrow(weights) => {
                no_inline!(simd, self.make_additions(simd, parent, child, weights))
            }
            Weights::Wide(weights) => {
                no_inline!(simd, self.make_additions(simd, parent, child, weights))
            }
        }
        Ok(())
    }

    /// A relative or a power that the child cannot have is a sign of a malformed parent.
    #[inline(always)]
    fn list_additions(&mut self, parent: &Parent, child: &Child, subsets: &Subsets) -> Result<()> {
        let cube = self.layout.cube;
        let family: &Family = &child.entry.family;
        self.additions.clear();
        self.known_orders.clear();
        self.known_orders.resize(family.orders.len(), false);
        self.rows_by_order
            .resize(self.rows_by_order.len().max(family.orders.len() * self.layout.stride), 0);
        self.row_places.clear();
        for &row in &parent.first_rows {
            let moved = child.symmetry.move_row(cube, row);
            self.row_places.push(family.inside.binary_search(&moved).map_err(|_| malformed())?);
        }
        let mut parent_columns = [0; COLUMNS];
        for (column, &place) in (0..).zip(&child.symmetry.place[..cube.columns()]) {
            parent_columns[usize::from(place)] = column;
        }

        for source in &parent.sources {
            let first_column = child.symmetry.place[usize::from(source.relative.column)];
            let Some(seat) = family.seat(self.row_places[source.first_row], first_column) else {
                continue;
            };
            let order = usize::from(seat.order);
            if !std::mem::replace(&mut self.known_orders[order], true) {
                let columns =
                    family.orders[order].map(|column| parent_columns[usize::from(column)]);
                self.find_rows(order, &columns, subsets);
            }

            // μ by power of x, and the set of the powers at which it is not zero.
            let mut rows = [0u16; 16];
            let mut present = 0;
            for &row in child.rows {
                let ones = source.relative.ones(cube, row) % rows.len();
                rows[ones] = rows[ones].wrapping_add(1);
                present |= 1 << ones;
            }
            let member = &family.members[usize::from(seat.member)];
            let powers = member.powers();
            for (layer, Layer { power, .. }) in
                (source.layers.start as u32..).zip(&parent.layers[source.layers.clone()])
            {
                for ones in members(present) {
                    let offset = power.wrapping_add(ones).wrapping_sub(powers.start);
                    if offset >= powers.len() {
                        return Err(malformed());
                    }
                    let plane = member.first_plane.wrapping_add(offset as u32);
                    self.additions.push(Addition {
                        layer,
                        plane,
                        rows: rows[ones],
                        order: seat.order,
                    });
                }
            }
        }
        Ok(())
    }

    /// Finds the row of a sheet that has each weight of a plane, whose columns are the parent's `columns` in turn.
    #[inline(always)]
    fn find_rows(&mut self, order: usize, columns: &ColumnOrder, subsets: &Subsets) {
        let Layout { codimension, weight_vector_len, stride, .. } = self.layout;
        if codimension == 3 {
            self.number_pairs(order * stride, columns);
        } else {
            self.number_sets(order * stride, columns, subsets);
        }
        // A sheet ends with the invertible weight and a row of zeros.
        let zeros = self.passed.len() as u16 - 1;
        let rows = &mut self.rows_by_order[order * stride..][..stride];
        rows[weight_vector_len - 1] = zeros - 1;
        rows[weight_vector_len..].fill(zeros);
    }

    /// The top level, and so most children: a formula numbers all pairs with one column at once.
    #[inline(always)]
    fn number_pairs(&mut self, start: usize, columns: &ColumnOrder) {
        let all = Lanes::<u16, 16>::from_fn(|index| {
            columns.get(index).map_or(0, |&column| column.into())
        });
        let mut numbers = [0; 80];
        for (last, &column) in columns[..self.layout.cube.n].iter().enumerate().skip(1) {
            let high = all.map(|other| other.max(column.into()));
            let low = all.map(|other| other.min(column.into()));
            // The lanes from `last` on are overwritten by the next column.
            let with_last = (high * high - high).map(|twice| twice >> 1) + low;
            numbers[last * (last - 1) / 2..][..16].copy_from_slice(&with_last.0);
        }
        self.rows_by_order[start..][..self.layout.stride]
            .copy_from_slice(&numbers[..self.layout.stride]);
    }

    #[inline(always)]
    fn number_sets(&mut self, start: usize, columns: &ColumnOrder, subsets: &Subsets) {
        let Layout { cube, codimension, .. } = self.layout;
        let bit = |index: usize| 1 << columns[index];
        // The sets whose last column is j are the first sets of the size below, those under j, with j added.
        let [smaller, sets] = &mut self.sets;
        sets.clear();
        sets.extend((0..cube.n).map(bit));
        for size in 2..codimension {
            std::mem::swap(smaller, sets);
            sets.clear();
            for last in size - 1..cube.n {
                let under_last = usize::from(subsets.number(1 << last | ((1 << (size - 2)) - 1)));
                let last = bit(last);
                sets.extend(smaller[..under_last].iter().map(|set| set | last));
            }
        }
        for (row, &set) in self.rows_by_order[start..].iter_mut().zip(&*sets) {
            *row = subsets.number(set);
        }
    }

    #[inline(always)]
    fn make_additions<S: Simd, W: Weight>(
        &mut self,
        simd: S,
        parent: &Parent,
        child: &Child,
        weights: &mut [W],
    ) {
        let Self { layout, additions, rows_by_order, passed, planes, .. } = self;
        let stride = layout.stride;
        let start = |addition: &Addition| (addition.plane as usize).wrapping_mul(stride);
        additions
            .iter()
            .take(AHEAD)
            .for_each(|early| simd::prefetch(&weights[start(early)..][..stride]));
        let mut sheet_in_hand = usize::MAX;
        let mut group_in_hand = (usize::MAX, 0);
        for (index, addition) in additions.iter().enumerate() {
            if let Some(later) = additions.get(index.wrapping_add(AHEAD)) {
                simd::prefetch(&weights[start(later)..][..stride]);
            }
            let layer = addition.layer as usize;
            if group_in_hand != (layer / GROUP, addition.order) {
                group_in_hand = (layer / GROUP, addition.order);
                if sheet_in_hand != layer / SHEET {
                    sheet_in_hand = layer / SHEET;
                    parent.pass(sheet_in_hand, child.vanishing, passed);
                }
                let rows =
                    &rows_by_order[usize::from(addition.order).wrapping_mul(stride)..][..stride];
                // SAFETY: `find_rows` gave the numbers of sets of d − 1 columns, and the last two rows of `passed`.
                unsafe { gather_planes(passed, layer % SHEET / GROUP, rows, planes) };
            }
            let plane = &planes[(layer % GROUP).wrapping_mul(stride / 4)..][..stride / 4];
            // A factor is under 2^112, and the rows are at most 2^10.
            let times = parent.layers[layer].factor.wrapping_mul(addition.rows.into());
            W::add(simd, &mut weights[start(addition)..][..stride], plane, times);
        }
    }
}

/// Turns one group of layers of a sheet into planes, whose weights are those of `rows`.
///
/// # Safety
///
/// Each of `rows` must be a row of `sheet`.
#[inline(always)]
unsafe fn gather_planes(sheet: &[Row], group: usize, rows: &[u16], planes: &mut [Lanes<u32, 4>]) {
    let fours = rows.as_chunks::<4>().0;
    let (first_two, last_two) = planes.split_at_mut(2 * fours.len());
    let (first, second) = first_two.split_at_mut(fours.len());
    let (third, fourth) = last_two.split_at_mut(fours.len());
    debug_assert!(rows.iter().all(|&row| usize::from(row) < sheet.len()));
    let read = |row: u16| {
        // SAFETY: the caller has promised it.
        let row = unsafe { sheet.get_unchecked(usize::from(row)) };
        Lanes(row.0.0.as_chunks::<GROUP>().0[group % (SHEET / GROUP)])
    };
    for (&[a, b, c, d], first, second, third, fourth) in
        itertools::izip!(fours, first, second, third, fourth)
    {
        [*first, *second, *third, *fourth] = simd::transpose([read(a), read(b), read(c), read(d)]);
    }
}

/// A weight of one word or of two. The family's bound says that the sums fit it.
trait Weight: Sized {
    fn add<S: Simd>(simd: S, sums: &mut [Self], plane: &[Lanes<u32, 4>], times: u128);
}

impl Weight for u64 {
    #[inline(always)]
    fn add<S: Simd>(simd: S, sums: &mut [u64], plane: &[Lanes<u32, 4>], times: u128) {
        let sums: &mut [Lanes<u64, 4>] = bytemuck::cast_slice_mut(sums);
        let low = Lanes::splat(times as u64);
        let high = times as u64 >> 32;
        if high == 0 {
            for (sum, &limbs) in sums.iter_mut().zip(plane) {
                *sum += simd::multiply_low_halves(simd, limbs.map(u64::from), low);
            }
        } else {
            for (sum, &limbs) in sums.iter_mut().zip(plane) {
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
    fn add<S: Simd>(_: S, sums: &mut [u128], plane: &[Lanes<u32, 4>], times: u128) {
        for (sums, limbs) in sums.as_chunks_mut::<4>().0.iter_mut().zip(plane) {
            for (sum, &limb) in sums.iter_mut().zip(&limbs.0) {
                *sum = sum.wrapping_add(u128::from(limb).wrapping_mul(times));
            }
        }
    }
}
