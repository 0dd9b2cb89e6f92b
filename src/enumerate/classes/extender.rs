//! The non-singular children of a group of parents, within one part.
//!
//! The child of A with the new column x, the new row y and the corner α has the determinant α·det(A) − yᵀ·adj(A)·x. All
//! parents of a group take the same borders, so one vector holds that determinant for 64 of them. Children have at most
//! eight rows and |det| ≤ 56, so a determinant is zero exactly if it is zero modulo 256, and bytes are enough.

use super::adjugates::{Adjugates, low_bytes};
use super::batch::{Batch, Bytes, LANES, subset_sums};
use super::parents::{Border, Group, Parent};
use super::part::Part;
use super::sums::Sums;
use crate::Result;
use crate::canon::rearrangements;
use crate::matrix::Packed;
use crate::simd::{Isa, Kernel, Lanes, Simd, no_inline};
use std::ops::RangeInclusive;

/// Children are handed on once there are this many, which is few enough to stay in the cache.
const CHILDREN_AT_ONCE: usize = 2048;

/// The numbers of ones that a non-singular n×n matrix can have: no row is zero, and at most one is full.
pub fn possible_ones(n: usize) -> RangeInclusive<usize> {
    if n == 0 { 0..=0 } else { n..=n * n - n + 1 }
}

/// Some non-singular children.
pub struct Children<'a> {
    pub matrices: &'a mut [Packed],
    /// For each, the count of its parent.
    pub counts: &'a [u32],
    /// The borders that were tried to find them, as a measure of progress.
    pub borders: u64,
}

/// Hands `take` every non-singular child of `group` in `part`, and returns the sums that those children imply.
pub fn extend(
    group: Group<'_>,
    part: &Part,
    isa: Isa,
    take: &mut dyn FnMut(Children<'_>) -> Result<()>,
) -> Result<Sums> {
    match &group.borders(part)[..] {
        [] => Ok(Sums::default()),
        borders => isa.run(Extend { group, borders, take }),
    }
}

struct Extend<'a> {
    group: Group<'a>,
    borders: &'a [Border],
    take: &'a mut dyn FnMut(Children<'_>) -> Result<()>,
}

impl Kernel for Extend<'_> {
    type Output = Result<Sums>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<Sums> {
        let n = self.group.n;
        let mut buffer = Buffer::new();
        let mut sums = Sums::default();
        for parents in self.group.parents.chunks(LANES) {
            let batch = Batch::load(simd, parents.iter().map(|parent| parent.matrix));
            let determinants = no_inline!(simd, find_determinants, Determinants::new(n, &batch));
            // A parent has at most 2¹⁵ borders, so these counters cannot wrap.
            let mut children = Lanes::<u16, LANES>::splat(0);
            for &border in self.borders {
                let is_nonsingular = determinants.of(border).map(|value| u8::from(value != 0));
                children += is_nonsingular.map(u16::from);
                buffer.push(parents, border.entries(n), &is_nonsingular);
                if buffer.len >= CHILDREN_AT_ONCE {
                    (self.take)(buffer.drain())?;
                }
            }
            sums = sums + implied_sums(n, parents, &children.0);
        }
        (self.take)(buffer.drain())?;
        Ok(sums)
    }
}

/// The sums over the children of n×n `parents`, each of which has the given number of them.
fn implied_sums(n: usize, parents: &[Parent], children: &[u16]) -> Sums {
    let whole_group = rearrangements(n) as u32;
    let places_of_border = ((n + 1) * (n + 1)) as u128;
    let mut sums = Sums::default();
    for (parent, &children) in parents.iter().zip(children) {
        let members = whole_group / parent.group_order;
        sums.children += u64::from(children);
        sums.matrices += u128::from(parent.count) * u128::from(children);
        sums.minors += places_of_border * u128::from(members) * u128::from(children);
    }
    sums
}

/// Tables from which the determinants of any border of a batch of parents follow in a few additions.
#[repr(align(64))]
struct Determinants {
    of_parents: Bytes,
    /// Entry i of adj(A)·x, for each x that has ones only in its first four places.
    first_halves: [[Bytes; 16]; 7],
    /// The same for each x that has ones only in its last three places.
    second_halves: [[Bytes; 8]; 7],
}

impl Determinants {
    #[inline(always)]
    fn new(n: usize, parents: &Batch) -> Self {
        let adjugates = Adjugates::of(n, parents);
        let zero = Bytes::splat(0);
        let mut this = Self {
            of_parents: low_bytes(adjugates.determinants),
            first_halves: [[zero; 16]; 7],
            second_halves: [[zero; 8]; 7],
        };
        for (i, row) in adjugates.entries[..n].iter().enumerate() {
            let mut entries = [zero; 7];
            for (byte, &entry) in entries.iter_mut().zip(row) {
                *byte = low_bytes(entry);
            }
            subset_sums(&entries[..4], &mut this.first_halves[i]);
            subset_sums(&entries[4..], &mut this.second_halves[i]);
        }
        this
    }

    /// The determinant, modulo 256, of each parent's child with this border.
    #[inline(always)]
    fn of(&self, border: Border) -> Bytes {
        let mask_of_bit = |bits: u8| Bytes::splat((bits & 1).wrapping_neg());
        let first_half = usize::from(border.column & 15);
        let second_half = usize::from(border.column >> 4 & 7);
        let mut determinants = self.of_parents & mask_of_bit(border.corner);
        for i in 0..7 {
            let entry = self.first_halves[i][first_half] + self.second_halves[i][second_half];
            determinants = determinants - (entry & mask_of_bit(border.row >> i));
        }
        determinants
    }
}

/// The children that have not been handed on yet. It has space for one more border past [`CHILDREN_AT_ONCE`].
struct Buffer {
    matrices: [Packed; CHILDREN_AT_ONCE + LANES],
    counts: [u32; CHILDREN_AT_ONCE + LANES],
    len: usize,
    borders: u64,
}

impl Buffer {
    #[inline(always)]
    fn new() -> Self {
        Self { matrices: [Packed(0); _], counts: [0; _], len: 0, borders: 0 }
    }

    /// Appends the child with `border` of each parent whose lane of `is_nonsingular` is 1.
    #[inline(always)]
    fn push(&mut self, parents: &[Parent], border: Packed, is_nonsingular: &Bytes) {
        // Writing every child and keeping only some avoids a branch that cannot be predicted.
        let mut len = self.len;
        for (parent, &is_kept) in parents.iter().zip(&is_nonsingular.0) {
            self.matrices[len] = Packed(parent.matrix.0 | border.0);
            self.counts[len] = parent.count;
            len += usize::from(is_kept);
        }
        self.len = len;
        self.borders += parents.len() as u64;
    }

    #[inline(always)]
    fn drain(&mut self) -> Children<'_> {
        let len = std::mem::take(&mut self.len);
        let borders = std::mem::take(&mut self.borders);
        Children { matrices: &mut self.matrices[..len], counts: &self.counts[..len], borders }
    }
}
