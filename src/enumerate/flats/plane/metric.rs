//! The kernel that finds the shortest and the longest row in the quotient by a ±1 flat of codimension 3.
//!
//! **Input:** the three rows of K. **Output:** the point of the shortest row outside the flat, which `chart.rs` takes
//! as its centre, and a bound on the determinant of three points, from which it chooses its prime.
//!
//! **Idea.** The length of a row is its distance from the flat. With G = K·Kᵀ and D = det G, a row with the point a has
//! the squared length q/D, where q = aᵀ·adj(G)·a. The code compares the integers q, and calls them lengths. Both a and
//! adj(G)·a are linear in the row. The rows are visited in Gray code order, so each differs from the last in one sign,
//! and each of the six values changes by one addition.
//!
//! **Why it is right.** Three points with the determinant δ span the volume |δ|/√D. By Hadamard's inequality that is at
//! most the product of their lengths, so δ² ≤ q³/D² for the largest q. For a row or a column, q is under 2^19, so it is
//! exact in 32 bits even if a sum wraps on the way. The choice of the centre affects only the speed.
//!
//! **Cost.** Sixteen rows take one SIMD lane each, and a step for all of them has three multiplications.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::Vector;
use crate::simd::Lanes;

/// A linear form on the rows, as one coefficient for each column.
type Form = Lanes<i32, COLUMNS>;

/// The bits of a row's number. A length that is shifted left by this many still fits 31 bits.
const ROW_BITS: usize = COLUMNS - 1;
/// This many low bits of a row's number choose its lane.
const LOW_BITS: usize = 4;
type Rows = Lanes<i32, { 1 << LOW_BITS }>;

pub(super) struct Extremes {
    /// The point of the shortest row outside the flat. The other points tend to lie on the fewest lines through it.
    pub shortest: [i32; 3],
    /// Hadamard's bound q³/D² on the square of the determinant of three points.
    pub squared_determinant: u64,
}

pub(super) struct Metric {
    /// The three rows of K, and then those of adj(G)·K.
    forms: [Form; 6],
    /// The values of those six linear forms at row 0, which is (½, …, ½).
    origin: [i32; 6],
    /// The Gram determinant D.
    determinant: u64,
}

#[inline(always)]
fn sum(form: Form) -> i32 {
    form.0.iter().fold(0, |sum, &entry| sum.wrapping_add(entry))
}

impl Metric {
    #[inline(always)]
    pub fn new(kernel: &[Vector<i32>; 3]) -> Self {
        let mut forms = [Form::splat(0); 6];
        let mut origin = [0i32; 6];
        let mut gram = [[0; 3]; 3];
        for a in 0..3 {
            forms[a] = Lanes(kernel[a]);
            origin[a] = sum(Lanes(kernel[a])) / 2;
            for b in 0..3 {
                gram[a][b] = sum(Lanes(kernel[a]) * Lanes(kernel[b]));
            }
        }
        let cofactor = |a: usize, b: usize| {
            let g = |i: usize, j: usize| gram[(a + i) % 3][(b + j) % 3];
            g(1, 1).wrapping_mul(g(2, 2)).wrapping_sub(g(1, 2).wrapping_mul(g(2, 1)))
        };
        for a in 0..3 {
            for (b, &form) in kernel.iter().enumerate() {
                forms[3 + a] += Lanes(form) * Form::splat(cofactor(a, b));
                origin[3 + a] = origin[3 + a].wrapping_add(origin[b].wrapping_mul(cofactor(a, b)));
            }
        }
        Self { forms, origin, determinant: sum(forms[0] * forms[3]) as u64 }
    }

    #[inline(always)]
    pub fn extremes(&self, cube: Cube) -> Extremes {
        // The values of the six linear forms at the first sixteen rows.
        let mut values = [Rows::splat(0); 6];
        let lanes = Rows::from_fn(|lane| lane as i32);
        for (a, value) in values.iter_mut().enumerate() {
            *value = Rows::splat(self.origin[a]);
            for j in 0..LOW_BITS {
                *value = *value - lanes.map(|lane| (lane >> j & 1) * self.forms[a].0[j]);
            }
        }
        // The high bits of the rows' numbers follow a Gray code. A sign that turns to plus adds its coefficients, and
        // one that turns to minus subtracts them.
        let steps = [self.forms, self.forms.map(|form| Form::splat(0) - form)];
        let mut longest = Rows::splat(0);
        let mut shortest = Rows::splat(i32::MAX);
        for step in 1..=1u32 << cube.n.saturating_sub(LOW_BITS) {
            let [x, y, z, dual_x, dual_y, dual_z] = values;
            let lengths = x * dual_x + y * dual_y + z * dual_z;
            let rows = lanes | Rows::splat((((step - 1) ^ ((step - 1) >> 1)) << LOW_BITS) as i32);
            longest = longest.zip(lengths, i32::max);
            // With the row's number in its low bits, one minimum finds both the length and the row. Subtracting 1 makes
            // a length of 0, that of a row inside the flat, wrap to the greatest value.
            let ranks = lengths.map(|length| (length.wrapping_sub(1) << ROW_BITS) & i32::MAX);
            shortest = shortest.zip(ranks | rows, i32::min);
            // Flip the sign of column j to reach the next sixteen rows.
            let j = (LOW_BITS + step.trailing_zeros() as usize).min(COLUMNS - 1);
            let becomes_minus = (step ^ step >> 1) >> step.trailing_zeros() & 1;
            let steps = &steps[becomes_minus as usize];
            for a in 0..6 {
                values[a] += Rows::splat(steps[a].0[j]);
            }
        }
        let longest = longest.0.into_iter().fold(0, i32::max) as u64;
        let row = shortest.0.into_iter().fold(i32::MAX, i32::min) % (1 << ROW_BITS);
        let signs = Form::from_fn(|j| 1 - 2 * (row >> j & 1));
        Extremes {
            shortest: Lanes::from_fn(|a| sum(self.forms[a] * signs) / 2).0,
            squared_determinant: longest.pow(3) / self.determinant.pow(2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::enumerate::flats::tests::{any_flat, seeded};
    use itertools::Itertools;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(45))]

        #[test]
        fn the_extremes_are_those_of_all_rows_and_the_bound_holds_for_every_triple((cube, flat) in any_flat(3..=11, 3)) {
            let metric = Metric::new(&[0, 1, 2].map(|a| flat.kernel[a].map(i32::from)));
            let Extremes { shortest, squared_determinant: bound } = metric.extremes(cube);
            let gram = flat.gram().unwrap();

            let projector = flat.projection(&gram).projector;
            let length = |row: usize| {
                let sign = |j: usize| 1 - 2 * (row >> j & 1) as i32;
                let pairs = (0..COLUMNS).cartesian_product(0..COLUMNS);
                pairs.map(|(i, j)| sign(i) * sign(j) * projector[i][j]).sum::<i32>() as u64 / 4
            };
            let longest = (0..cube.rows()).map(length).max().unwrap();
            assert_eq!(bound, longest.pow(3) / u64::from(gram.determinant).pow(2));
            let least =
                (0..cube.rows()).filter(|&row| length(row) > 0).min_set_by_key(|&row| length(row));
            let point = |row| [0, 1, 2].map(|a| i32::from(flat.point(row)[a]));
            assert!(least.into_iter().map(point).contains(&shortest));

            let points = (0..cube.rows()).map(|row| flat.point(row).map(i64::from));
            for (a, b, c) in points.unique().take(100).collect_vec().iter().tuple_combinations() {
                let term = |i: usize| {
                    a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])
                };
                assert!((term(0) + term(1) + term(2)).pow(2) as u64 <= bound);
            }
        }
    }
}
