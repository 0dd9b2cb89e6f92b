//! The kernel that lists the children of a flat within one bucket, by grouping the rows by their directions.
//!
//! The input is a flat, its scaled projector P and a bucket. The output is one [`Direction`] for each child in the
//! bucket, with the rows that lead to it. A point is *primitive* if its coordinates have no common factor. For example,
//! rows with the points (2, −4) and (−1, 2) both have the primitive point (−1, 2), and give one child.
//!
//! 1. Compute rᵀ·P·r for every row r. This is g²·D′, where g is the greatest common divisor of the coordinates of r's
//!    point, and D′ is the Gram determinant of the child. It is zero for a row inside the flat.
//! 2. Keep the rows whose value is in the bucket. A bucket ignores square factors, so the rows of one child are all
//!    kept or all dropped.
//! 3. Divide the point of each kept row by g, fix its sign, and look it up in a small hash table. Points are compared
//!    whole, so two rows are grouped exactly when they have the same direction.
//!
//! It is fast because steps 1 and 2, which visit all 2^n rows, take only a few additions and one lookup for each. The
//! dearer step 3 sees only the rows of this bucket, and gets each point as the sum of two precomputed ones. See
//! docs/method.md, "Weights" and "Units".

use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::cube::{COLUMNS, Cube, at_row_zero, tabulate};
use crate::enumerate::flats::flat::{Flat, Projector, Vector};
use crate::simd::{Lanes, Simd, no_inline};
use num_integer::Integer;

type Point = Lanes<i16, 16>;

/// A row's point is the sum of two table entries. This many low bits of the row's number select the first, and the
/// other bits select the second.
const LOW_BITS: usize = 5;
const MAX_ROWS: usize = 1 << 11;
/// The hash table of directions has 2^12 slots, which is twice the largest number of rows.
const SLOT_BITS: u32 = 12;
/// Greatest common divisors of numbers below this are looked up.
const SMALL: usize = 64;

/// One child of a flat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    found: Vec<Direction>,
    /// For each row, the previous row in the same direction. So the rows of a direction form a linked list.
    earlier_rows: Box<[u16; MAX_ROWS]>,
    /// For each row, the Gram determinant of the flat's lattice with it.
    determinants: Vec<i32>,
    /// What one more minus sign adds to those determinants.
    increments: Vec<i32>,
    /// The rows whose children are in the bucket.
    chosen: Box<[u16; MAX_ROWS]>,
    /// A hash table with linear probing. A slot holds an index into `found` plus one, or 0 if it is empty.
    slots: Box<[u16; 1 << SLOT_BITS]>,
    /// The slots that must be emptied before the next flat.
    used_slots: Vec<u16>,
    gcds: [[u8; SMALL]; SMALL],
}

impl Directions {
    pub fn new(cube: Cube) -> Self {
        Self {
            cube,
            found: Vec::new(),
            earlier_rows: bytemuck::zeroed_box(),
            determinants: vec![0; cube.rows()],
            increments: vec![0; cube.rows()],
            chosen: bytemuck::zeroed_box(),
            slots: bytemuck::zeroed_box(),
            used_slots: Vec::new(),
            gcds: std::array::from_fn(|a| std::array::from_fn(|b| a.gcd(&b) as u8)),
        }
    }

    /// What the last call of [`Self::find`] found.
    #[inline(always)]
    pub fn found(&self) -> &[Direction] {
        &self.found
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
        no_inline!(simd, group_rows, self.group_rows(flat, projector, bucket));
    }

    #[inline(always)]
    fn group_rows(&mut self, flat: &Flat, projector: &Projector, bucket: &Bucket) {
        self.tabulate_determinants(projector);
        let chosen = self.choose_rows(bucket);

        let n = self.cube.n;
        let low_bits = LOW_BITS.min(n);
        let mut row_zero = Point::splat(0);
        let mut steps = [Point::splat(0); COLUMNS];
        for (a, form) in flat.kernel.iter().enumerate() {
            row_zero.0[a] = at_row_zero(form) as i16;
            steps.iter_mut().zip(form).for_each(|(step, &entry)| step.0[a] = entry);
        }
        let mut low = [Point::splat(0); 1 << LOW_BITS];
        let mut high = [Point::splat(0); MAX_ROWS >> LOW_BITS];
        tabulate(&mut low, row_zero, low_bits, |j| steps[j], |a, b| a - b);
        tabulate(&mut high, Point::splat(0), n - low_bits, |j| steps[low_bits + j], |a, b| a - b);

        self.found.clear();
        for i in 0..chosen {
            let row = usize::from(self.chosen[i]);
            self.include(row, low[row % low.len()] + high[row / low.len()], flat.codimension());
        }
        self.used_slots.drain(..).for_each(|slot| self.slots[usize::from(slot)] = 0);
    }

    /// Lists the rows whose children are in `bucket`, with no branch that depends on them, and returns their number.
    #[inline(always)]
    fn choose_rows(&mut self, bucket: &Bucket) -> usize {
        let rows = &mut *self.chosen;
        let mut chosen = 0usize;
        // Rows are taken eight at a time, since the loop's own overhead would otherwise outweigh its short body. Every
        // row is written, and the end of the list moves on only if the row is in the bucket.
        for (chunk, determinants) in (0..u16::MAX).zip(self.determinants.as_chunks::<8>().0) {
            for (i, &determinant) in (0..8).zip(determinants) {
                rows[chosen % MAX_ROWS] = chunk << 3 | i;
                chosen = chosen.wrapping_add(usize::from(bucket.holds(determinant)));
            }
        }
        chosen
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

    /// Adds a row, whose point is `image`, to its direction.
    #[inline(always)]
    fn include(&mut self, row: usize, image: Point, codimension: usize) {
        let mut content = 0;
        let mut last = 0;
        for &coordinate in &image.0[..codimension] {
            let size = usize::from(coordinate.unsigned_abs());
            content = if (content | size) < SMALL {
                self.gcds[content % SMALL][size % SMALL].into()
            } else {
                content.gcd(&size)
            };
            last = if coordinate != 0 { coordinate } else { last };
        }
        // `content` is the greatest common divisor of the coordinates. Multiplying by its rounded-up reciprocal divides
        // them without error, because they are exact multiples of it and are under 2^15.
        let content = content.max(1) as u32;
        let reciprocal = ((1u32 << 16).div_ceil(content) as i32).wrapping_mul(last.signum().into());
        let primitive = image.map(|x| (i32::from(x).wrapping_mul(reciprocal) / (1 << 16)) as i16);
        let point = Lanes::<i16, COLUMNS>::from_fn(|a| primitive.0[a]).0;

        let words: [u64; 3] = bytemuck::cast(point);
        let hash = words.iter().fold(0u64, |hash, &word| {
            (hash.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        });
        let mut slot = (hash >> (64 - SLOT_BITS)) as usize;
        let index = loop {
            match usize::from(self.slots[slot]).checked_sub(1) {
                Some(index) if self.found[index].point == point => break index,
                Some(_) => slot = (slot + 1) % self.slots.len(),
                None => {
                    let determinant = self.determinants[row] as u32 / (content * content);
                    self.found.push(Direction { point, rows: 0, last_row: 0, determinant });
                    self.slots[slot] = self.found.len() as u16;
                    self.used_slots.push(slot as u16);
                    break self.found.len() - 1;
                }
            }
        };
        let direction = &mut self.found[index];
        self.earlier_rows[row % MAX_ROWS] = direction.last_row;
        direction.last_row = row as u16;
        direction.rows += 1;
    }
}
