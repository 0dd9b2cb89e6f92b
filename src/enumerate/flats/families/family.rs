//! A family: one ±1 flat with all its relatives, and where each relative's weights lie.
//!
//! Relatives that an automorphism of the flat identifies are one *member*. They are found by their own normal forms,
//! whose whole keys are compared, so a merge is always right. See docs/method.md, "Families".

use super::window::Windows;
use crate::Result;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Projection, Vector};
use crate::enumerate::flats::normal_form::{Batch, Key, LANES, NormalForms, key_length};
use crate::enumerate::flats::subsets::members;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::{Isa, Kernel, Simd, no_inline};
use hashbrown::HashMap;
use std::ops::Range;

/// Above every power of x in a weight times its last three rows.
pub(in super::super) const POWERS: usize = 128;

/// The key of a flat or a relative with up to eleven columns.
pub(super) type ShortKey = [u64; 17];

#[inline(always)]
pub(super) fn shorten(cube: Cube, key: &Key) -> ShortKey {
    debug_assert!(key_length(cube) <= size_of::<ShortKey>() / 8);
    std::array::from_fn(|word| key[word])
}

/// For each column of a member's 0/1 matrix, the ±1 column that it is.
pub(super) type ColumnOrder = Vector<u8>;

#[derive(Clone, Debug)]
pub(in super::super) struct Member {
    pub relative: ZeroOneFlat,
    /// The powers of x that its weights can have. Each has a plane.
    pub powers: Range<u8>,
    /// The number of its first plane among those of the family.
    pub first_plane: u32,
}

impl Member {
    #[inline(always)]
    pub fn powers(&self) -> Range<usize> {
        self.powers.start.into()..self.powers.end.into()
    }
}

/// Where the weights of a relative go: the numbers of a member and of an order of the columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub member: u16,
    pub order: u16,
}

#[derive(Clone, Debug)]
pub(in super::super) struct Family {
    pub flat: Flat,
    /// D, the flat's Gram determinant.
    pub determinant: u32,
    /// The rows in the flat, in increasing order.
    pub inside: Vec<u16>,
    /// Sorted by c₀.
    pub members: Vec<Member>,
    pub planes: usize,
    /// By c₀, and then by the place of r₀ in `inside`. `None` where c₀ is left out.
    seats: Vec<Option<Seat>>,
    pub(super) orders: Vec<ColumnOrder>,
}

impl Family {
    /// The relatives of `flat` whose c₀ is in the set `first_columns`.
    pub fn new(cube: Cube, flat: Flat, first_columns: u16, isa: Isa) -> Result<Self> {
        let projection = flat.projection(&flat.gram()?);
        Ok(isa.run(FindMembers { cube, flat, projection, first_columns }))
    }

    /// The seat of the relative whose r₀ is `inside[row_place]`.
    #[inline(always)]
    pub(super) fn seat(&self, row_place: usize, column: u8) -> Option<Seat> {
        self.seats[usize::from(column) * self.inside.len() + row_place]
    }

    /// Whether no weight can reach 2^64. docs/method.md, "Why no integer overflows", proves the bound.
    pub fn fits_a_word(&self, cube: Cube) -> bool {
        let rank = cube.n - self.flat.codimension();
        let ordered_bases = (1..=rank).map(|chosen| self.inside.len().saturating_sub(chosen));
        let mut factors = (1..=cube.n).chain(1..=rank + 1).chain(ordered_bases);
        factors.try_fold(1u64, |bound, factor| bound.checked_mul(factor as u64)).is_some()
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.inside.capacity() * size_of::<u16>()
            + self.members.capacity() * size_of::<Member>()
            + self.seats.capacity() * size_of::<Option<Seat>>()
            + self.orders.capacity() * size_of::<ColumnOrder>()
    }

    /// The number of an order of the columns, which is added to the list if it is new.
    fn number_order(&mut self, order: ColumnOrder) -> u16 {
        let known = self.orders.iter().rposition(|&other| other == order);
        known.unwrap_or_else(|| {
            self.orders.push(order);
            self.orders.len() - 1
        }) as u16
    }
}

struct FindMembers {
    cube: Cube,
    flat: Flat,
    projection: Projection,
    first_columns: u16,
}

impl Kernel for FindMembers {
    type Output = Family;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Family {
        let Self { cube, flat, projection, first_columns } = self;
        let inside = flat.rows_inside(cube);
        let mut windows = Windows::new(cube, &inside);
        let seats = vec![None; cube.columns() * inside.len()];
        let mut family = Family {
            flat,
            determinant: projection.determinant,
            inside,
            members: Vec::new(),
            planes: 0,
            seats,
            orders: Vec::new(),
        };

        // Each relative, after the number of its seat.
        let mut relatives = Vec::new();
        for column in members(first_columns) {
            let with_column =
                family.inside.iter().map(|&row| ZeroOneFlat { row, column: column as u8 });
            relatives.extend((column * family.inside.len()..).zip(with_column));
        }
        let mut forms: Box<NormalForms> = bytemuck::zeroed_box();
        let mut key = [0; _];
        // The number of the member that has each key, and the places of its columns in that key.
        let mut known = HashMap::<ShortKey, (u16, Vector<u8>)>::with_capacity(relatives.len());
        for batch in relatives.chunks(LANES) {
            let in_lane = |lane: usize| batch[lane.min(batch.len() - 1)].1;
            let rows = Batch::from_fn(|lane| in_lane(lane).row as i16);
            let columns = Batch::from_fn(|lane| in_lane(lane).column.into());
            no_inline!(simd, forms.of_zero_one_flats(cube, &projection, rows, columns));
            for (lane, &(seat, relative)) in batch.iter().enumerate() {
                forms.key(cube, lane, &mut key);
                let places = forms.symmetry(lane).place;
                let next_member = family.members.len() as u16;
                let (member, member_places) =
                    *known.entry(shorten(cube, &key)).or_insert((next_member, places));
                if member == next_member {
                    let powers = no_inline!(simd, windows.of(relative));
                    let first_plane = family.planes as u32;
                    family.planes += powers.len();
                    family.members.push(Member { relative, powers, first_plane });
                }
                let first = family.members[usize::from(member)].relative;
                let order = family.number_order(match_columns(cube, first, member_places, places));
                family.seats[seat] = Some(Seat { member, order });
            }
        }
        family
    }
}

/// A column of the member `first` matches the column of another relative that has the same place in their key.
#[inline(always)]
fn match_columns(
    cube: Cube,
    first: ZeroOneFlat,
    first_places: Vector<u8>,
    places: Vector<u8>,
) -> ColumnOrder {
    let mut column_at = [0; COLUMNS];
    for (column, &place) in (0..).zip(&places[..cube.columns()]) {
        column_at[usize::from(place)] = column;
    }
    let mut order = [0; COLUMNS];
    for (index, column) in order[..cube.n].iter_mut().enumerate() {
        *column = column_at[usize::from(first_places[first.column_of(index)])];
    }
    order
}
