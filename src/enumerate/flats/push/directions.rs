//! The children of a flat within one bucket: its rows, grouped by direction in the quotient.

use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::Lanes;
use num_integer::Integer;

type Point = Lanes<i16, 16>;

/// The low bits of a row's number index one table of points, and the high bits another.
const LOW_BITS: usize = 5;
const MOST_ROWS: usize = 1 << 11;
const SLOT_BITS: u32 = 12;
const SMALL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) struct Direction {
    /// Primitive, with its last non-zero coordinate positive.
    pub point: Vector<i16>,
    /// μ: the rows in this direction, by the power of x that they weigh.
    pub rows: Vector<u16>,
    /// The powers at which μ is not zero, and its value at 1.
    pub present: u16,
    pub all_rows: u16,
    /// D′, the child's Gram determinant.
    pub determinant: u32,
}

pub(in super::super) struct Directions {
    cube: Cube,
    found: Vec<Direction>,
    determinants: Vec<i32>,
    increments: Vec<i32>,
    chosen: Box<[u16; MOST_ROWS]>,
    /// Open addressing over `found`, counted from 1.
    slots: Box<[u16; 1 << SLOT_BITS]>,
    used_slots: Vec<u16>,
    gcds: [[u8; SMALL]; SMALL],
}

impl Directions {
    pub fn new(cube: Cube) -> Self {
        Self {
            cube,
            found: Vec::new(),
            determinants: vec![0; cube.rows()],
            increments: vec![0; cube.rows()],
            chosen: bytemuck::zeroed_box(),
            slots: bytemuck::zeroed_box(),
            used_slots: Vec::new(),
            gcds: std::array::from_fn(|a| std::array::from_fn(|b| a.gcd(&b) as u8)),
        }
    }

    #[inline(always)]
    pub fn find(
        &mut self,
        flat: &Flat,
        projector: &[Vector<i32>; COLUMNS],
        bucket: &Bucket,
    ) -> &[Direction] {
        self.tabulate_determinants(projector);
        let (rows, mut chosen) = (&mut *self.chosen, 0usize);
        for (eighth, determinants) in (0..u16::MAX).zip(self.determinants.as_chunks::<8>().0) {
            for (i, &determinant) in (0..8).zip(determinants) {
                rows[chosen % MOST_ROWS] = eighth << 3 | i;
                chosen = chosen.wrapping_add(usize::from(bucket.holds(determinant)));
            }
        }

        let (cube, low_bits) = (self.cube, LOW_BITS.min(self.cube.n));
        let (mut origin, mut steps) = (Point::splat(0), [Point::splat(0); COLUMNS]);
        for (a, form) in flat.kernel.iter().enumerate() {
            origin.0[a] =
                cube.at_origin(form.iter().fold(0i16, |sum, &k| sum.wrapping_add(k)).into()) as i16;
            steps
                .iter_mut()
                .zip(form)
                .for_each(|(step, &k)| step.0[a] = k.wrapping_mul(cube.step() as i16));
        }
        let (mut low, mut high) = ([Point::splat(0); 1 << LOW_BITS], [Point::splat(0); 64]);
        tabulate(&mut low, origin, low_bits, |j| steps[j], |a, b| a + b);
        tabulate(
            &mut high,
            Point::splat(0),
            cube.n - low_bits,
            |j| steps[low_bits + j],
            |a, b| a + b,
        );

        self.found.clear();
        for i in 0..chosen {
            let row = usize::from(self.chosen[i]);
            self.include(row, low[row % low.len()] + high[row / low.len()], flat.codimension());
        }
        self.used_slots.drain(..).for_each(|slot| self.slots[usize::from(slot)] = 0);
        &self.found
    }

    /// rᵀ·P·r for every row r: the Gram determinant of the flat's lattice with r. It is under 2^17, so wrapping is exact.
    #[inline(always)]
    fn tabulate_determinants(&mut self, projector: &[Vector<i32>; COLUMNS]) {
        let cube = self.cube;
        let sum =
            |values: &Vector<i32>| values.iter().fold(0i32, |sum, &value| sum.wrapping_add(value));
        let image_of_origin =
            Lanes::<i32, COLUMNS>::from_fn(|j| cube.at_origin(sum(&projector[j]))).0;
        self.determinants[0] = cube.at_origin(sum(&image_of_origin));
        for (j, row) in projector.iter().enumerate().take(cube.n) {
            let first = row[j].wrapping_add(image_of_origin[j].wrapping_mul(2 * cube.step()));
            tabulate(&mut self.increments, first, j, |i| row[i].wrapping_mul(2), i32::wrapping_add);
            let (known, rest) = self.determinants.split_at_mut(1 << j);
            for ((next, value), &increment) in rest.iter_mut().zip(&*known).zip(&self.increments) {
                *next = value.wrapping_add(increment);
            }
        }
    }

    #[inline(always)]
    fn include(&mut self, row: usize, image: Point, codimension: usize) {
        let (mut content, mut last) = (0, 0);
        for &coordinate in &image.0[..codimension] {
            let size = usize::from(coordinate.unsigned_abs());
            content = if (content | size) < SMALL {
                self.gcds[content % SMALL][size % SMALL].into()
            } else {
                content.gcd(&size)
            };
            last = if coordinate != 0 { coordinate } else { last };
        }
        // A rounded-up reciprocal divides exact multiples below 2^15 without error.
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
                    self.found.push(Direction {
                        point,
                        rows: [0; COLUMNS],
                        present: 0,
                        all_rows: 0,
                        determinant,
                    });
                    self.slots[slot] = self.found.len() as u16;
                    self.used_slots.push(slot as u16);
                    break self.found.len() - 1;
                }
            }
        };
        let (direction, power) = (&mut self.found[index], self.cube.power(row));
        direction.rows[power] += 1;
        direction.present |= 1 << power;
        direction.all_rows += 1;
    }
}
