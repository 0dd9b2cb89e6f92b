//! The kernel that lists the children of a flat within one bucket, by grouping the rows by their directions.
//!
//! The input is a flat, its scaled projector P and a bucket. The output is one [`Direction`] for each child in the
//! bucket, with the rows that lead to it. A point is *primitive* if its coordinates have no common factor. For example,
//! rows with the points (2, −4) and (−1, 2) both have the primitive point (−1, 2), and give one child.
//!
//! Rows are halved and numbered as in [`Cube`]: row 0 is (½, …, ½), and bit j of a row's number negates its entry j. The
//! point of a row r is K·r, where the matrix K is `flat.kernel`. So setting bit j subtracts column j of K from the point.
//!
//! 1. Compute rᵀ·P·r for every row r. This is g²·D′, where g is the greatest common divisor of the coordinates of r's
//!    point, and D′ is the Gram determinant of the child. It is zero for a row inside the flat.
//! 2. Keep the rows whose value is in the bucket. No bucket has zero. A bucket ignores square factors, so the rows of
//!    one child are all kept or all dropped.
//! 3. Divide the point of each kept row by g, fix its sign, and look it up in a small hash table. Points are compared
//!    whole, so two rows are grouped exactly when they have the same direction.
//!
//! It is fast because steps 1 and 2, which visit all 2^n rows, take only a few additions and one lookup for each. The
//! dearer step 3 sees only the rows of this bucket, and gets each point as the sum of two precomputed ones. At the top
//! level a point is [`Packed`] in a single integer. Step 3 needs no division, and no branch tells a new direction from
//! a known one, since the CPU could not predict that. See docs/method.md, "Weights" and "Units".
//!
//! An index that is written modulo the length of its array is already in range. The remainder only spares a bounds check.

use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::cube::{COLUMNS, Cube, at_row_zero, tabulate};
use crate::enumerate::flats::flat::{Flat, Projector, Vector};
use crate::enumerate::flats::inverse::odd_inverse;
use crate::simd::{Lanes, Simd, no_inline};
use num_integer::Integer;
use std::array::from_fn;

/// A *packed* point has four coordinates in each of `W` integers: (a, b, c, d) becomes a + 2^16·b + 2^32·c + 2^48·d.
///
/// That map is linear, so packed points are added, negated and divided exactly as integers are. The coordinates are
/// under 2^15 in size, so different points stay different, and an integer has the sign of its last non-zero coordinate.
type Packed<const W: usize> = [i64; W];

/// The integers that hold all the coordinates that a point can have.
const MAX_WORDS: usize = COLUMNS / 4;

#[inline(always)]
fn pack<const W: usize>(coordinate: impl Fn(usize) -> i32) -> Packed<W> {
    from_fn(|word| (0..4).map(|a| i64::from(coordinate(4 * word + a)) << (16 * a)).sum())
}

/// Coordinate `a` of a packed point. Adding 2^15 to each coordinate first keeps a negative one from borrowing.
#[inline(always)]
fn unpack(point: &[i64], a: usize) -> i16 {
    let raised = (point[a / 4] as u64).wrapping_add(0x8000_8000_8000_8000);
    (raised >> (16 * (a % 4))) as i16 ^ i16::MIN
}

/// A row's point is the sum of two table entries. This many low bits of the row's number select the first, and the
/// other bits select the second.
const LOW_BITS: usize = 5;
const MAX_ROWS: usize = 1 << 11;
/// The hash table of directions has 2^12 slots, which is twice the largest number of rows.
const SLOT_BITS: u32 = 12;
/// Greatest common divisors of numbers below this are looked up.
const SMALL: usize = 64;
/// Every g is below this, because g² divides a Gram determinant, which is under 2^17.
const MAX_GCD: usize = 1 << 9;

/// One child of a flat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Zeroable)]
pub(in super::super) struct Direction {
    /// The primitive point of the direction, with its last non-zero coordinate positive.
    pub point: Vector<i16>,
    /// μ, the number of rows in this direction.
    pub rows: u16,
    /// The last of those rows.
    pub last_row: u16,
    /// D′, the child's Gram determinant.
    pub determinant: u32,
}

/// One thread's workspace for finding directions, which it reuses from flat to flat.
pub(in super::super) struct Directions {
    cube: Cube,
    /// The first `count` of these are the directions so far.
    found: Box<[Direction; MAX_ROWS]>,
    count: usize,
    /// Their points, packed.
    points: Box<[Packed<MAX_WORDS>; MAX_ROWS]>,
    /// For each row, the previous row in the same direction. So the rows of a direction form a linked list, which has no
    /// end mark: its length is [`Direction::rows`].
    earlier_rows: Box<[u16; MAX_ROWS]>,
    /// For each row, the Gram determinant of the flat's lattice with it.
    determinants: Vec<i32>,
    /// What one more minus sign adds to those determinants.
    increments: Vec<i32>,
    /// The rows whose children are in the bucket.
    chosen: Box<[u16; MAX_ROWS]>,
    /// A hash table with linear probing. A slot holds an index into `found` plus one, or 0 if it is empty.
    slots: Box<[u16; 1 << SLOT_BITS]>,
    /// The slot of each direction, which must be emptied before the next flat.
    used_slots: Box<[u16; MAX_ROWS]>,
    gcds: [[u8; SMALL]; SMALL],
    /// For each g, the inverse of its odd part modulo 2^64.
    odd_inverses: [u64; MAX_GCD],
}

impl Directions {
    pub fn new(cube: Cube) -> Self {
        Self {
            cube,
            found: bytemuck::zeroed_box(),
            count: 0,
            points: bytemuck::zeroed_box(),
            earlier_rows: bytemuck::zeroed_box(),
            determinants: vec![0; cube.rows()],
            increments: vec![0; cube.rows()],
            chosen: bytemuck::zeroed_box(),
            slots: bytemuck::zeroed_box(),
            used_slots: bytemuck::zeroed_box(),
            gcds: from_fn(|a| from_fn(|b| a.gcd(&b) as u8)),
            odd_inverses: from_fn(|g| {
                // One more step of Newton's iteration doubles the 32 correct bits.
                let odd = g.max(1) as u64 >> g.max(1).trailing_zeros();
                let half = u64::from(odd_inverse(odd as u32));
                half.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(half)))
            }),
        }
    }

    /// What the last call of [`Self::find`] found.
    #[inline(always)]
    pub fn found(&self) -> &[Direction] {
        &self.found[..self.count]
    }

    /// The rows of one of the directions that were found.
    #[inline(always)]
    pub fn rows_of(&self, direction: &Direction) -> impl Iterator<Item = u16> {
        let earlier = |&row: &u16| Some(self.earlier_rows[usize::from(row) % MAX_ROWS]);
        std::iter::successors(Some(direction.last_row), earlier).take(direction.rows.into())
    }

    /// Finds the directions whose children are in `bucket`.
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, flat: &Flat, projector: &Projector, bucket: &Bucket) {
        let length = no_inline!(simd, choose_rows, {
            self.tabulate_determinants(projector);
            self.choose_rows(bucket)
        });
        match flat.codimension() {
            ..=4 => no_inline!(simd, group_rows, self.group_rows::<1>(flat, length)),
            5..=8 => no_inline!(simd, group_rows, self.group_rows::<2>(flat, length)),
            _ => no_inline!(simd, group_rows, self.group_rows::<MAX_WORDS>(flat, length)),
        }
    }

    /// Groups the first `length` chosen rows, with points that are packed in `W` integers.
    #[inline(always)]
    fn group_rows<const W: usize>(&mut self, flat: &Flat, length: usize) {
        let n = self.cube.n;
        let low_bits = LOW_BITS.min(n);
        let row_zero = pack::<W>(|a| flat.kernel.get(a).map_or(0, at_row_zero));
        let step = |j: usize| pack::<W>(|a| flat.kernel.get(a).map_or(0, |form| form[j].into()));
        let subtract = |a: Packed<W>, b: Packed<W>| from_fn(|word| a[word].wrapping_sub(b[word]));
        let mut low = [[0; W]; 1 << LOW_BITS];
        let mut high = [[0; W]; MAX_ROWS >> LOW_BITS];
        tabulate(&mut low, row_zero, low_bits, step, subtract);
        tabulate(&mut high, [0; W], n - low_bits, |j| step(low_bits + j), subtract);

        let mut count = 0;
        for i in 0..length {
            let row = usize::from(self.chosen[i % MAX_ROWS]) % MAX_ROWS;
            let [low, high] = [low[row % low.len()], high[row / low.len()]];
            count =
                self.include::<W>(row, from_fn(|word| low[word].wrapping_add(high[word])), count);
        }
        self.count = count;
        for index in 0..count {
            let point = &self.points[index];
            self.found[index].point = from_fn(|a| if a < 4 * W { unpack(point, a) } else { 0 });
            self.slots[usize::from(self.used_slots[index])] = 0;
        }
    }

    /// Lists the rows whose children are in `bucket`, with no branch that depends on them, and returns their number.
    #[inline(always)]
    fn choose_rows(&mut self, bucket: &Bucket) -> usize {
        let rows = &mut *self.chosen;
        let mut length = 0usize;
        // A flat with children has n ≥ 3, so the number of rows is a multiple of eight.
        // Rows are taken eight at a time, since the loop's own overhead would otherwise outweigh its short body. Every
        // row is written, and the end of the list moves on only if the row is in the bucket.
        for (chunk, determinants) in (0..u16::MAX).zip(self.determinants.as_chunks::<8>().0) {
            for (i, &determinant) in (0..8).zip(determinants) {
                rows[length % MAX_ROWS] = chunk << 3 | i;
                length = length.wrapping_add(usize::from(bucket.holds(determinant)));
            }
        }
        length
    }

    /// Computes rᵀ·P·r for every row r, which is the Gram determinant of the flat's lattice together with r. Each value
    /// comes from that of the row with one minus sign fewer. The results are under 2^17, so wrapping on the way is
    /// harmless.
    #[inline(always)]
    fn tabulate_determinants(&mut self, projector: &Projector) {
        let image_of_row_zero = Lanes::<i32, COLUMNS>::from_fn(|j| at_row_zero(&projector[j])).0;
        self.determinants[0] = at_row_zero(&image_of_row_zero);
        for (j, row) in projector.iter().enumerate().take(self.cube.n) {
            let first = row[j].wrapping_sub(image_of_row_zero[j].wrapping_mul(2));
            tabulate(&mut self.increments, first, j, |i| row[i].wrapping_mul(2), i32::wrapping_add);
            let (known, rest) = self.determinants.split_at_mut(1 << j);
            for ((next, value), &increment) in rest.iter_mut().zip(&*known).zip(&self.increments) {
                *next = value.wrapping_add(increment);
            }
        }
    }

    /// The greatest common divisor of the coordinates of a packed point.
    #[inline(always)]
    fn gcd<const W: usize>(&self, point: &Packed<W>) -> usize {
        let size = |a| usize::from(unpack(point, a).unsigned_abs());
        if (0..4 * W).fold(0, |bits, a| bits | size(a)) >= SMALL {
            return (0..4 * W).fold(0, |gcd, a| size(a).gcd(&gcd));
        }
        (1..4 * W).fold(size(0), |gcd, a| self.gcds[gcd % SMALL][size(a) % SMALL].into())
    }

    /// Adds a row, whose point is `image`, to its direction. Takes and returns the number of directions so far.
    #[inline(always)]
    fn include<const W: usize>(&mut self, row: usize, image: Packed<W>, count: usize) -> usize {
        // The point is an exact multiple of g, so a shift and a wrapping product with the inverse of g's odd part
        // divide it without error.
        let gcd = self.gcd(&image);
        let twos = gcd.trailing_zeros() % 16;
        let inverse = self.odd_inverses[gcd % MAX_GCD];
        let last = image.iter().fold(0, |last, &word| if word != 0 { word } else { last });
        let signed_inverse = (inverse as i64).wrapping_mul(last >> 63 | 1);
        let point: Packed<W> = from_fn(|word| (image[word] >> twos).wrapping_mul(signed_inverse));
        let inverse_of_square = inverse.wrapping_mul(inverse) as u32;
        let determinant =
            (self.determinants[row] as u32 >> (2 * twos)).wrapping_mul(inverse_of_square);

        let hash = point.iter().fold(0u64, |hash, &word| {
            (hash.rotate_left(29) ^ word as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        let mut slot = (hash >> (64 - SLOT_BITS)) as usize;
        // The direction is written after the known ones in any case, and counts only if the search ends at an empty slot.
        // The flat holds a row, so there are fewer than `MAX_ROWS` directions.
        let next = count % MAX_ROWS;
        self.points[next][..W].copy_from_slice(&point);
        self.found[next].rows = 0;
        let index = loop {
            let held = usize::from(self.slots[slot]);
            let known = held.wrapping_sub(1) % MAX_ROWS;
            let index = std::hint::select_unpredictable(held == 0, next, known);
            if (0..W).all(|word| self.points[index][word] == point[word]) {
                break index;
            }
            slot = (slot + 1) % self.slots.len();
        };
        self.slots[slot] = index as u16 + 1;
        self.used_slots[index] = slot as u16;
        let direction = &mut self.found[index];
        self.earlier_rows[row] = direction.last_row;
        direction.last_row = row as u16;
        direction.rows = direction.rows.wrapping_add(1);
        direction.determinant = determinant;
        next + usize::from(index == next)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::tests::{any_flat, seeded};
    use crate::simd::{Isa, Kernel};
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    /// The rows of each primitive point, and its D′.
    type Groups = BTreeMap<Vector<i16>, (Vec<u16>, u32)>;

    struct Find<'a>(Cube, &'a Flat, &'a Projector);

    impl Kernel for Find<'_> {
        type Output = Groups;

        crate::simd::entry_points!();

        #[inline(always)]
        fn run<S: Simd>(self, simd: S) -> Groups {
            let Self(cube, flat, projector) = self;
            let mut directions = Directions::new(cube);
            // The second call must not see what the first has left, which has the same points for other rows.
            let reversed = Flat { kernel: flat.kernel.iter().rev().copied().collect() };
            for flat in [&reversed, flat] {
                directions.find(simd, flat, projector, &Bucket::whole((1 << 17) - 1));
            }
            let group = |found: &Direction| {
                (found.point, (directions.rows_of(found).collect(), found.determinant))
            };
            directions.found().iter().map(group).collect()
        }
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn rows_are_grouped_by_their_primitive_points(
            (cube, mut flat) in prop_oneof![any_flat(5..=11, 4), any_flat(8..=11, 7), any_flat(10..=11, 9)],
            shear in prop_oneof![Just(0i16), -40..40i16],
        ) {
            let projector = flat.projection(&flat.gram().unwrap()).projector;
            // Another basis of the same flat has the same P, and larger coordinates.
            flat.kernel[0] = from_fn(|j| flat.kernel[0][j] + shear * flat.kernel[1][j]);
            let mut expected = Groups::new();
            for row in (0..cube.rows()).rev().filter(|&row| flat.point(row) != [0; COLUMNS]) {
                let point = flat.point(row);
                let gcd = point.iter().fold(0, |gcd, x| x.gcd(&gcd));
                let sign = point.iter().rfind(|&&x| x != 0).unwrap().signum();
                let child = || flat.child(&point).unwrap().reduced().unwrap().gram().unwrap().determinant;
                let group = expected.entry(point.map(|x| x / gcd * sign));
                group.or_insert_with(|| (vec![], child())).0.push(row as u16);
            }
            for isa in Isa::available() {
                prop_assert_eq!(&isa.run(Find(cube, &flat, &projector)), &expected);
            }
        }
    }
}
