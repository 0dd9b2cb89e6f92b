//! Counts the flags of matrices of up to 7×7 by their growth factor.
//!
//! **Input and output.** It takes n×n matrices, and gives for each the number of its flags with each possible growth
//! factor.
//!
//! **Idea.** For a *threshold* g, the flags whose steps are all at most g obey the recurrence of `determinant/flags.rs`,
//! with the larger steps left out. A *layer* holds those numbers for all k×k submatrices and all thresholds. In the last
//! layer, the difference between two neighbouring thresholds counts the flags with exactly the larger one.
//!
//! **Why it is right.** A step to size k is a quotient of two minors of size at most k, and 0/1 minors are small. So the
//! thresholds of layer k can be *all* such quotients, whatever the matrix. A larger or finer threshold of the next layer
//! admits the same flags of size k as the greatest of these that does not exceed it. No denominator exceeds 9, so each
//! quotient times 2520 = lcm(1, …, 9) is an integer. Up to size 5, those integers are at most 5·2520 and the flags at
//! most 5!² = 14,400, so they fit an `i16`. Beyond it they are at most 32·2520 and 7!² < 2²⁵, and fit an `i32`.
//!
//! **Why it is fast.** The layers of sizes 1 to 6 have only 1, 1, 2, 4, 10 and 28 thresholds, and 96% of the steps lead to
//! the first five. Each SIMD lane has its own matrix, and all lanes do the same work, with no branch and no division.
//!
//! **Cost.** A 7×7 matrix has 45,276 steps, and about 270,000 pairs of a step and a threshold. Each pair costs a
//! comparison and a masked addition, for 32 matrices at once. See "The recurrence" in docs/growth.md.

use super::GrowthFactor;
use super::submatrices::Submatrices;
use crate::matrix::{BitMatrix, members};
use crate::simd::{Isa, Kernel, Lanes, Simd, no_inline};
use bytemuck::Pod;
use num_traits::{AsPrimitive, PrimInt, WrappingAdd, WrappingMul, WrappingSub};

/// The largest matrices.
pub const MAX_SIZE: usize = 7;

/// The largest size whose layer has 16-bit lanes.
const MAX_NARROW_SIZE: usize = 5;

/// The greatest |det| of a k×k matrix of zeros and ones (OEIS A003432).
const GREATEST_MINOR: [i32; MAX_SIZE + 1] = [1, 1, 1, 2, 3, 5, 9, 32];

/// A step divides by a minor of size at most 6, apart from the last entry of L, which is 1.
const GREATEST_DENOMINATOR: i32 = GREATEST_MINOR[MAX_SIZE - 1];

/// A multiple of every denominator. Steps and thresholds are held as their products with it.
const SCALE: i32 = 2520;

/// The matrices that are counted together.
const LANES: usize = 32;

/// The integer in a lane.
trait Word: Pod + PrimInt + WrappingAdd + WrappingSub + WrappingMul + Default {
    fn of(value: i32) -> Self;
}

impl<T> Word for T
where
    T: Pod + PrimInt + WrappingAdd + WrappingSub + WrappingMul + Default,
    i32: AsPrimitive<T>,
{
    #[inline(always)]
    fn of(value: i32) -> Self {
        value.as_()
    }
}

/// A value for each matrix. It is aligned so that no load spans two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector<T>(Lanes<T, LANES>);

impl<T: Word> Vector<T> {
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(Lanes::splat(T::of(value)))
    }

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        Self(self.0.zip(other.0, f))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self.zip(other, |a, b| a.wrapping_mul(&b))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(Self::splat(0).zip(self, |a, b| a.wrapping_sub(&b)))
    }

    /// `self` in the lanes where `test` holds for `tested`, and zero in the others.
    #[inline(always)]
    fn only_where(self, tested: Self, test: impl Fn(T) -> bool) -> Self {
        self.zip(tested, |value, tested| if test(tested) { value } else { T::zero() })
    }
}

/// What the submatrices of one size have in common, whatever the matrix.
struct Shape {
    /// For each set of k rows or columns: each of its members, with the place of the set without it.
    facets: Vec<Vec<(usize, usize)>>,
    /// The scaled thresholds, in increasing order.
    thresholds: Vec<i32>,
    /// For each threshold, the place of the greatest one in the previous layer that does not exceed it.
    previous: Vec<usize>,
}

/// The submatrices of one size, by their set of rows and then by their set of columns.
#[derive(Default)]
struct Layer<T> {
    /// Up to a sign that depends on the size alone.
    minors: Vec<Vector<T>>,
    /// `SCALE` / |minor|, or zero if the minor is zero or too large to be a denominator.
    reciprocals: Vec<Vector<T>>,
    /// For each threshold and then each submatrix, its flags whose steps do not exceed the threshold.
    flags: Vec<Vector<T>>,
    /// For each set of rows, and each set with one column fewer: the largest |minor| that a further column gives.
    largest_in_row: Vec<Vector<T>>,
    /// For each set with one row fewer, and each set of columns: the largest |minor| that a further row gives.
    largest_in_column: Vec<Vector<T>>,
}

/// Counts the flags of the matrices of one size.
pub struct FlagCounter {
    /// The shapes of the layers 0 to n.
    shapes: Vec<Shape>,
}

impl FlagCounter {
    pub fn new(n: usize) -> Self {
        let Submatrices { sets, place, .. } = Submatrices::new(n);
        let mut shapes = Vec::<Shape>::new();
        for (sets, &greatest) in sets.iter().zip(&GREATEST_MINOR[..=n]) {
            let facets = |&set: &u32| {
                members(set).map(|member| (member, place[(set ^ 1 << member) as usize])).collect()
            };
            let mut thresholds: Vec<_> = (1..=greatest.min(GREATEST_DENOMINATOR))
                .flat_map(|q| (q..=greatest).map(move |p| p * SCALE / q))
                .collect();
            thresholds.sort_unstable();
            thresholds.dedup();
            // Every layer begins with the threshold 1.
            let earlier = &shapes.last().map_or(&thresholds, |shape| &shape.thresholds)[1..];
            let previous =
                thresholds.iter().map(|g| earlier.partition_point(|other| other <= g)).collect();
            shapes.push(Shape { facets: sets.iter().map(facets).collect(), thresholds, previous });
        }
        Self { shapes }
    }

    fn size(&self) -> usize {
        self.shapes.len() - 1
    }

    /// The growth factors that are possible, in increasing order.
    pub fn values(&self) -> Vec<GrowthFactor> {
        let thresholds = self.shapes[self.size()].thresholds.iter();
        thresholds.map(|&scaled| GrowthFactor::new(scaled as u32, SCALE as u32)).collect()
    }

    /// For each matrix and then each of the [values](Self::values), the flags with exactly that growth factor.
    pub fn count(&self, matrices: &[BitMatrix], isa: Isa) -> Vec<u32> {
        isa.run(Batch { counter: self, matrices })
    }

    /// Turns `layer` from size k − 1 to size k. `spare` lends its memory, since allocating would cost more than the sums.
    #[inline(always)]
    fn advance<T: Word>(
        &self,
        k: usize,
        entries: &[Vector<T>],
        layer: &mut Layer<T>,
        spare: &mut Layer<T>,
    ) {
        self.find_minors(k, entries, layer, spare);
        self.add_flags(k, layer, spare);
        std::mem::swap(layer, spare);
    }

    /// Fills all of `new` but its flags.
    #[inline(always)]
    fn find_minors<T: Word>(
        &self,
        k: usize,
        entries: &[Vector<T>],
        old: &Layer<T>,
        new: &mut Layer<T>,
    ) {
        let n = self.size();
        let sets = &self.shapes[k].facets;
        let old_width = self.shapes[k - 1].facets.len();
        let zero = Vector::splat(0);
        let denominators: Vec<_> = (1..=GREATEST_MINOR[k].min(GREATEST_DENOMINATOR))
            .map(|denominator| (T::of(denominator), Vector::<T>::splat(SCALE / denominator)))
            .collect();
        new.minors.clear();
        new.reciprocals.clear();
        for largest in [&mut new.largest_in_row, &mut new.largest_in_column] {
            largest.clear();
            largest.resize(sets.len() * old_width, zero);
        }
        for (r, rows) in sets.iter().enumerate() {
            let (first_row, other_rows) = rows[0];
            for (c, columns) in sets.iter().enumerate() {
                // Laplace's expansion along the first row.
                let mut minor = zero;
                for &(j, other_columns) in columns {
                    let cofactor = old.minors[other_rows * old_width + other_columns];
                    let term = entries[first_row * n + j].times(cofactor);
                    minor = term.zip(minor, |a, b| a.wrapping_sub(&b));
                }
                let size = minor.abs();
                let mut reciprocal = zero;
                for &(denominator, quotient) in &denominators {
                    let matching = quotient.only_where(size, |size| size == denominator);
                    reciprocal = reciprocal.max(matching);
                }
                new.minors.push(minor);
                new.reciprocals.push(reciprocal);
                for (&(_, fewer_rows), &(_, fewer_columns)) in rows.iter().zip(columns) {
                    let in_row = &mut new.largest_in_row[r * old_width + fewer_columns];
                    *in_row = in_row.max(size);
                    let in_column = &mut new.largest_in_column[fewer_rows * sets.len() + c];
                    *in_column = in_column.max(size);
                }
            }
        }
    }

    /// Fills the flags of `new`.
    #[inline(always)]
    fn add_flags<T: Word>(&self, k: usize, old: &Layer<T>, new: &mut Layer<T>) {
        let Shape { facets: sets, thresholds, previous } = &self.shapes[k];
        let old_width = self.shapes[k - 1].facets.len();
        let submatrices = new.minors.len();
        let zero = Vector::splat(0);
        // Every entry is written below, so stale ones may stay.
        if new.flags.len() < thresholds.len() * submatrices {
            new.flags.resize(thresholds.len() * submatrices, zero);
        }
        // The growth and the source of each step to one submatrix.
        let mut growths = vec![zero; k * k];
        let mut sources = vec![0; k * k];
        for (r, rows) in sets.iter().enumerate() {
            for (c, columns) in sets.iter().enumerate() {
                let target = r * sets.len() + c;
                let steps = growths.chunks_exact_mut(k).zip(sources.chunks_exact_mut(k));
                for (&(_, fewer_rows), (growths, sources)) in rows.iter().zip(steps) {
                    let in_column = new.largest_in_column[fewer_rows * sets.len() + c];
                    let lower = in_column.times(new.reciprocals[target]);
                    for ((&(_, fewer_columns), growth), source) in
                        columns.iter().zip(growths).zip(sources)
                    {
                        *source = fewer_rows * old_width + fewer_columns;
                        let in_row = new.largest_in_row[r * old_width + fewer_columns];
                        *growth = in_row.times(old.reciprocals[*source]).max(lower);
                    }
                }
                for (place, (&threshold, &previous)) in thresholds.iter().zip(previous).enumerate()
                {
                    let old_flags = &old.flags[previous * old.minors.len()..];
                    let mut sum = zero;
                    for (growth, source) in growths.iter().zip(&sources) {
                        let admitted =
                            old_flags[*source].only_where(*growth, |g| g <= T::of(threshold));
                        sum = sum.zip(admitted, |a, b| a.wrapping_add(&b));
                    }
                    new.flags[place * submatrices + target] =
                        sum.only_where(new.minors[target], |minor| minor != T::zero());
                }
            }
        }
    }
}

struct Batch<'a> {
    counter: &'a FlagCounter,
    matrices: &'a [BitMatrix],
}

impl Kernel for Batch<'_> {
    type Output = Vec<u32>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<u32> {
        let Self { counter, matrices } = self;
        let n = counter.size();
        let last_narrow = n.min(MAX_NARROW_SIZE);
        let [mut narrow, mut narrow_spare] = <[Layer<i16>; 2]>::default();
        let [mut wide, mut wide_spare] = <[Layer<i32>; 2]>::default();
        let mut entries = vec![Vector::<i16>::splat(0); n * n];
        let mut wide_entries = Vec::new();
        let values = counter.shapes[n].thresholds.len();
        let mut counts = Vec::with_capacity(matrices.len() * values);
        for group in matrices.chunks(LANES) {
            for (lane, matrix) in group.iter().enumerate() {
                for (row, entries) in matrix.rows().iter().zip(entries.chunks_mut(n)) {
                    for (j, entry) in entries.iter_mut().enumerate() {
                        entry.0.0[lane] = (row >> j & 1) as i16;
                    }
                }
            }
            // The empty submatrix has the minor 1, and one flag.
            narrow.minors.splice(.., [Vector::splat(1)]);
            narrow.reciprocals.splice(.., [Vector::splat(SCALE)]);
            narrow.flags.splice(..narrow.flags.len().min(1), [Vector::splat(1)]);
            for k in 1..=last_narrow {
                no_inline!(
                    simd,
                    advance_paths,
                    counter.advance(k, &entries, &mut narrow, &mut narrow_spare)
                );
            }

            let flags = counter.shapes[last_narrow].thresholds.len() * narrow.minors.len();
            widen(&entries, &mut wide_entries);
            widen(&narrow.minors, &mut wide.minors);
            widen(&narrow.reciprocals, &mut wide.reciprocals);
            widen(&narrow.flags[..flags], &mut wide.flags);
            for k in last_narrow + 1..=n {
                no_inline!(
                    simd,
                    advance_paths,
                    counter.advance(k, &wide_entries, &mut wide, &mut wide_spare)
                );
            }

            for lane in 0..group.len() {
                let mut below = 0;
                counts.extend(wide.flags[..values].iter().map(|flags| {
                    let up_to = flags.0.0[lane] as u32;
                    up_to - std::mem::replace(&mut below, up_to)
                }));
            }
        }
        counts
    }
}

#[inline(always)]
fn widen(narrow: &[Vector<i16>], wide: &mut Vec<Vector<i32>>) {
    wide.clear();
    for vector in narrow {
        wide.push(Vector(vector.0.map(i32::from)));
    }
}
