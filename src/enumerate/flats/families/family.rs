//! Finds the members of a family, and says where the weights of each of its 0/1 flats belong.
//!
//! The input is a ±1 flat. Each choice of a row r₀ inside it and a column c₀ gives a 0/1 flat. Many of those differ
//! only in the order of their columns, and keeping weights for each would waste memory and time. So each choice gets a
//! normal form of its own, and choices with equal keys are merged into one *member*. Whole keys are compared, so merged
//! choices always are the same 0/1 flat, and the two normal forms show how their columns match.
//!
//! The output is a [`Family`]. It lists the members with their degree ranges, and has a lookup table from each (r₀, c₀)
//! to its member and the matching of the columns. A push only reads that table, so the normal forms are computed once
//! for a family, sixteen at a time. See docs/method.md, "Families".

use super::degree_range::DegreeRanges;
use crate::Result;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Projection, Vector};
use crate::enumerate::flats::normal_form::{Batch, Key, LANES, NormalForms, key_length};
use crate::enumerate::flats::subsets::set_bits;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::{self, Isa, Kernel, Simd, no_inline};
use hashbrown::HashMap;
use std::ops::Range;

/// A bound above every power of x in a count, even after the last three rows have been added.
pub(in super::super) const POWERS: usize = 128;

/// The key of a ±1 flat or a 0/1 flat with up to eleven columns, which is the most that a count by ones has.
pub(super) type ShortKey = [u64; 17];

/// Drops the words of `key` that only larger flats use.
#[inline(always)]
pub(super) fn shorten(cube: Cube, key: &Key) -> ShortKey {
    debug_assert!(key_length(cube) <= size_of::<ShortKey>() / 8);
    std::array::from_fn(|word| key[word])
}

/// How the columns of some (r₀, c₀) match those of its member. Entry i is the ±1 column that matches column i of the
/// member's 0/1 matrix.
pub(super) type ColumnOrder = Vector<u8>;

/// The 0/1 flats of a family that have one key, and so share their weights.
#[derive(Clone, Debug)]
pub(in super::super) struct Member {
    /// The (r₀, c₀) that stands for them all. The weights are listed by the columns of this 0/1 flat.
    pub zero_one_flat: ZeroOneFlat,
    /// The degree range. The member has one weight vector for each of these powers of x.
    pub powers: Range<u8>,
    /// The index of its first weight vector among those of the family. The others follow it.
    pub first_weight_vector: u32,
}

impl Member {
    #[inline(always)]
    pub fn powers(&self) -> Range<usize> {
        self.powers.start.into()..self.powers.end.into()
    }
}

/// Where the weights of one (r₀, c₀) belong, as indices into [`Family::members`] and [`Family::orders`].
#[derive(Clone, Copy, Debug)]
pub(super) struct MemberRef {
    pub member: u16,
    pub order: u16,
}

/// A ±1 flat and its members. An `Entry` adds their weights.
#[derive(Clone, Debug)]
pub(in super::super) struct Family {
    pub flat: Flat,
    /// D, the flat's Gram determinant.
    pub determinant: u32,
    /// The rows inside the flat, in increasing order. Each can be r₀.
    pub inside: Vec<u16>,
    /// The members, sorted by c₀.
    pub members: Vec<Member>,
    /// The number of weight vectors of all members together.
    pub weight_vectors: usize,
    /// The lookup table, indexed by c₀ and then by the index of r₀ in `inside`. It has `None` for each c₀ that the unit
    /// does not hold.
    member_refs: Vec<Option<MemberRef>>,
    /// The distinct orders that `member_refs` uses.
    pub(super) orders: Vec<ColumnOrder>,
}

impl Family {
    /// The family of `flat`, restricted to the c₀ in the bit mask `first_columns`.
    pub fn new(cube: Cube, flat: Flat, first_columns: u16, isa: Isa) -> Result<Self> {
        let projection = flat.projection(&flat.gram()?);
        Ok(isa.run(FindMembers { cube, flat, projection, first_columns }))
    }

    /// Where the weights of the 0/1 flat with r₀ = `inside[row_place]` and c₀ = `column` belong.
    #[inline(always)]
    pub(super) fn member_ref(&self, row_place: usize, column: u8) -> Option<MemberRef> {
        self.member_refs[usize::from(column) * self.inside.len() + row_place]
    }

    /// Asks the CPU to load the lists that a push into this family reads. Each is indexed by what the one before it
    /// holds, so the push would otherwise wait for them in turn.
    #[inline(always)]
    pub(super) fn prefetch(&self) {
        simd::prefetch(self.inside.as_slice());
        simd::prefetch(self.member_refs.as_slice());
        simd::prefetch(self.orders.as_slice());
        simd::prefetch(self.members.as_slice());
    }

    /// Whether every weight is sure to stay under 2^64.
    ///
    /// With R rows inside the flat, a member of rank k stands for at most n! flats. Each has at most (R − 1)⋯(R − k)
    /// ordered bases, and a weight counts at most (k + 1)! orders of the columns for each. See docs/kernels.md, "Why no
    /// integer overflows".
    pub fn fits_a_word(&self, cube: Cube) -> bool {
        let rank = cube.n - self.flat.codimension();
        let ordered_bases = (1..=rank).map(|chosen| self.inside.len().saturating_sub(chosen));
        let mut factors = (1..=cube.n).chain(1..=rank + 1).chain(ordered_bases);
        factors.try_fold(1u64, |bound, factor| bound.checked_mul(factor as u64)).is_some()
    }

    /// The memory that the family takes, without its weights.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.inside.capacity() * size_of::<u16>()
            + self.members.capacity() * size_of::<Member>()
            + self.member_refs.capacity() * size_of::<Option<MemberRef>>()
            + self.orders.capacity() * size_of::<ColumnOrder>()
    }

    /// The index of `order` in `orders`, to which it is added if it is new.
    fn number_order(&mut self, order: ColumnOrder) -> u16 {
        let known = self.orders.iter().rposition(|&other| other == order);
        known.unwrap_or_else(|| {
            self.orders.push(order);
            self.orders.len() - 1
        }) as u16
    }
}

/// The body of [`Family::new`], as a kernel that is compiled for each code path.
struct FindMembers {
    cube: Cube,
    flat: Flat,
    projection: Projection,
    first_columns: u16,
}

impl Kernel for FindMembers {
    type Output = Family;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Family {
        let Self { cube, flat, projection, first_columns } = self;
        let inside = flat.rows_inside(cube);
        let mut degree_ranges = DegreeRanges::new(cube, &inside);
        let member_refs = vec![None; cube.columns() * inside.len()];
        let mut family = Family {
            flat,
            determinant: projection.determinant,
            inside,
            members: Vec::new(),
            weight_vectors: 0,
            member_refs,
            orders: Vec::new(),
        };

        // List each (r₀, c₀) together with its index in the lookup table.
        let mut choices = Vec::new();
        for column in set_bits(first_columns) {
            let with_column =
                family.inside.iter().map(|&row| ZeroOneFlat { row, column: column as u8 });
            choices.extend((column * family.inside.len()..).zip(with_column));
        }
        let mut forms: Box<NormalForms> = bytemuck::zeroed_box();
        let mut key = [0; _];
        // `known` maps each key to the index of its member, and to the place of each of that member's columns in the
        // key.
        let mut known = HashMap::<ShortKey, (u16, Vector<u8>)>::with_capacity(choices.len());
        for batch in choices.chunks(LANES) {
            // Spare lanes repeat the last choice.
            let in_lane = |lane: usize| batch[lane.min(batch.len() - 1)].1;
            let rows = Batch::from_fn(|lane| in_lane(lane).row as i16);
            let columns = Batch::from_fn(|lane| in_lane(lane).column.into());
            no_inline!(
                simd,
                normal_forms,
                forms.of_zero_one_flats(cube, &projection, rows, columns)
            );
            for (lane, &(slot, choice)) in batch.iter().enumerate() {
                forms.key(cube, lane, &mut key);
                let places = forms.symmetry(lane).place;
                let next_member = family.members.len() as u16;
                let (member, member_places) =
                    *known.entry(shorten(cube, &key)).or_insert((next_member, places));
                if member == next_member {
                    let powers = no_inline!(simd, degree_range, degree_ranges.of(choice));
                    let first_weight_vector = family.weight_vectors as u32;
                    family.weight_vectors += powers.len();
                    family.members.push(Member {
                        zero_one_flat: choice,
                        powers,
                        first_weight_vector,
                    });
                }
                let first = family.members[usize::from(member)].zero_one_flat;
                let order = family.number_order(match_columns(cube, first, member_places, places));
                family.member_refs[slot] = Some(MemberRef { member, order });
            }
        }
        // A table holds many families for a long time, so their lists give back the room that they did not fill.
        family.members.shrink_to_fit();
        family.orders.shrink_to_fit();
        family.inside.shrink_to_fit();
        family
    }
}

/// Matches the columns of two 0/1 flats with equal keys: a member's own, `first`, and another. Two columns match if the
/// normal forms move them to the same place, which `first_places` and `places` give.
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
