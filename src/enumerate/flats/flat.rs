//! A flat, and the exact integer linear algebra on it: its children, its Gram determinant and its projector.
//!
//! A flat of codimension d in m columns is held as a d×m matrix K, whose rows generate all integer vectors orthogonal
//! to it. Each row of K is a linear form that vanishes on the flat, and variables named `form` hold one. For example,
//! the span of (1, 1, 1) has the linear forms (1, −1, 0) and (0, 1, −1). See docs/method.md, "Weights" and "Merging",
//! and docs/kernels.md, "Why no integer overflows".

use super::cube::{COLUMNS, Cube, at_row_zero, tabulate};
use super::subsets::set_bits;
use crate::simd::Lanes;
use crate::{Error, Result};
use arrayvec::ArrayVec;

/// A vector with one entry for each column, or a point of a quotient. Unused entries are zero.
pub(super) type Vector<T> = [T; COLUMNS];

/// One vector for each dimension of the quotient.
pub(super) type Basis<T> = ArrayVec<Vector<T>, COLUMNS>;

/// P: D times the orthogonal projector that kills a flat.
pub(super) type Projector = [Vector<i32>; COLUMNS];

/// The limit on the entries of K. A point's coordinates are sums of 12 of them at most, and so fit 16 bits.
pub(super) const LARGEST_ENTRY: u32 = (1 << 11) - 1;

/// A flat. The rows of `kernel`, which is K, generate *all* integer vectors orthogonal to it, so K maps Z^m onto Z^d.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Flat {
    pub kernel: Basis<i16>,
}

/// D = det G and adj(G), where G = K·Kᵀ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Gram {
    pub determinant: u32,
    pub adjugate: Basis<i32>,
}

/// How a flat lies among the columns: D, the dual basis H = adj(G)·K, and P = Kᵀ·H.
pub(super) struct Projection {
    pub determinant: u32,
    pub dual: Basis<i32>,
    pub projector: Projector,
}

/// A symmetry of the cube: column j moves to `place[j]`, and is negated if bit `place[j]` of `negated` is set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Symmetry {
    pub place: Vector<u8>,
    pub negated: u16,
}

impl Symmetry {
    /// The number of the row that this symmetry takes `row` to.
    #[inline(always)]
    pub fn move_row(self, cube: Cube, row: u16) -> u16 {
        cube.row_with(
            set_bits(row).fold(self.negated, |minus_signs, j| minus_signs ^ 1 << self.place[j]),
        )
    }
}

impl Flat {
    /// The flat before any choice: the span of row 0.
    pub fn root(cube: Cube) -> Self {
        let form = |a| std::array::from_fn(|j| i16::from(j == a) - i16::from(j == a + 1));
        Self { kernel: (0..cube.n).map(form).collect() }
    }

    pub fn codimension(&self) -> usize {
        self.kernel.len()
    }

    /// The point K·r of the row r with this number, which is its image in the quotient by the flat.
    pub fn point(&self, row: usize) -> Vector<i16> {
        let mut point = [0; COLUMNS];
        for (coordinate, form) in point.iter_mut().zip(&self.kernel) {
            let negated: i16 = set_bits(row as u16).map(|j| form[j]).sum();
            *coordinate = at_row_zero(form) as i16 - negated;
        }
        point
    }

    /// The rows that lie in the flat, in increasing order.
    #[inline(always)]
    pub fn rows_inside(&self, cube: Cube) -> Vec<u16> {
        let mut coordinates = vec![0; cube.rows()];
        let mut any_coordinate = vec![0; cube.rows()];
        for form in &self.kernel {
            tabulate(
                &mut coordinates,
                at_row_zero(form) as i16,
                cube.n,
                |j| form[j],
                i16::wrapping_sub,
            );
            any_coordinate
                .iter_mut()
                .zip(&coordinates)
                .for_each(|(any, coordinate)| *any |= coordinate);
        }
        (0..).zip(any_coordinate).filter(|&(_, any)| any == 0).map(|(row, _)| row).collect()
    }

    /// The flat that is spanned by this one and a row with the given point. A point of zero gives this flat again.
    ///
    /// Euclid's algorithm on the point's coordinates changes the basis until only one linear form is not zero at the
    /// point. The other linear forms are the child's K.
    pub fn child(&self, point: &Vector<i16>) -> Result<Self> {
        let mut forms = self.widened();
        // `values` holds the value of each linear form at the point. Nothing overflows: a round multiplies the entries
        // by at most twice the factor by which the largest value falls. The values are under 2^15 and halve in every
        // two rounds, so the entries stay under 2^(11 + 15 + 32).
        let mut values = point.map(i32::from);
        loop {
            let non_zero = (0..forms.len()).filter(|&a| values[a] != 0);
            let Some(least) = non_zero.min_by_key(|&a| values[a].abs()) else {
                return Ok(self.clone());
            };
            let pivot = forms[least];
            let mut alone = true;
            for a in (0..forms.len()).filter(|&a| a != least) {
                let quotient = values[a] / values[least];
                values[a] -= quotient * values[least];
                subtract(&mut forms[a], quotient.into(), &pivot);
                alone &= values[a] == 0;
            }
            if alone {
                forms.remove(least);
                return Self::narrowed(&forms).or_else(|_| Self::narrowed(&reduce(forms)?));
            }
        }
    }

    /// The same flat with a short basis.
    pub fn reduced(&self) -> Result<Self> {
        Self::narrowed(&reduce(self.widened())?)
    }

    /// K in 64-bit integers.
    pub fn widened(&self) -> Basis<i64> {
        self.kernel.iter().map(|form| form.map(i64::from)).collect()
    }

    /// The flat with these linear forms. It is an error if an entry exceeds [`LARGEST_ENTRY`].
    fn narrowed(forms: &Basis<i64>) -> Result<Self> {
        if forms.iter().flatten().any(|entry| entry.abs() > LARGEST_ENTRY.into()) {
            return Err(overflow());
        }
        Ok(Self { kernel: forms.iter().map(|form| form.map(|entry| entry as i16)).collect() })
    }

    /// The image of this flat under a symmetry.
    pub fn moved(mut self, cube: Cube, symmetry: Symmetry) -> Self {
        for form in &mut self.kernel {
            let entries = *form;
            for (entry, place) in entries.into_iter().zip(symmetry.place).take(cube.columns()) {
                form[usize::from(place)] =
                    if symmetry.negated >> place & 1 == 1 { -entry } else { entry };
            }
        }
        self
    }

    /// Computes D and adj(G) by fraction-free Gauss–Jordan elimination in place. The matrix starts as G, stays
    /// symmetric, and ends as −adj(G). The last pivot is D.
    pub fn gram(&self) -> Result<Gram> {
        let kernel = &self.kernel;
        // The entries of K are under 2^11, so those of G fit.
        let dot = |a: &Vector<i16>, b: &Vector<i16>| {
            a.iter()
                .zip(b)
                .fold(0i32, |sum, (&x, &y)| sum.wrapping_add(i32::from(x) * i32::from(y)))
        };
        let mut matrix: Basis<i32> = kernel.iter().map(|_| [0; COLUMNS]).collect();
        for a in 0..kernel.len() {
            for b in 0..=a {
                matrix[a][b] = dot(&kernel[a], &kernel[b]);
                matrix[b][a] = matrix[a][b];
            }
        }
        let mut previous_pivot = 1;
        for k in 0..kernel.len() {
            let pivot_row = matrix[k].map(i64::from);
            let pivot = matrix[k][k];
            // G is positive definite, unless the basis comes from a malformed record.
            if pivot <= 0 {
                return Err(Error::Check("the basis of a flat is dependent".into()));
            }
            for a in (0..kernel.len()).filter(|&a| a != k) {
                for b in (0..=a).filter(|&b| b != k) {
                    let minor =
                        i64::from(matrix[a][b]) * i64::from(pivot) - pivot_row[a] * pivot_row[b];
                    matrix[a][b] =
                        (minor / i64::from(previous_pivot)).try_into().map_err(|_| overflow())?;
                    matrix[b][a] = matrix[a][b];
                }
            }
            matrix[k][k] = -previous_pivot;
            previous_pivot = pivot;
        }
        matrix.iter_mut().for_each(|row| *row = row.map(i32::wrapping_neg));
        Ok(Gram { determinant: previous_pivot as u32, adjugate: matrix })
    }

    /// Computes H and P. The sums may wrap on the way, because the entries of P are at most D, and those of H are only
    /// used modulo 2^32.
    #[inline(always)]
    pub fn projection(&self, gram: &Gram) -> Projection {
        let mut dual = Basis::new();
        let mut projector = [Lanes::splat(0); COLUMNS];
        for (cofactors, form) in gram.adjugate.iter().zip(&self.kernel) {
            let mut dual_form = Lanes::splat(0);
            for (&cofactor, &other) in cofactors.iter().zip(&self.kernel) {
                dual_form += Lanes(other).map(i32::from) * Lanes::splat(cofactor);
            }
            for (row, &entry) in projector.iter_mut().zip(form) {
                *row += dual_form * Lanes::splat(entry.into());
            }
            dual.push(dual_form.0);
        }
        Projection { determinant: gram.determinant, dual, projector: bytemuck::cast(projector) }
    }
}

fn overflow() -> Error {
    Error::Check("the basis of a flat outgrew its integers".into())
}

fn dot(a: &Vector<i64>, b: &Vector<i64>) -> i64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn subtract(form: &mut Vector<i64>, times: i64, other: &Vector<i64>) {
    form.iter_mut().zip(other).for_each(|(x, y)| *x -= times * y);
}

/// Shortens each linear form by subtracting multiples of the others, until no such step shortens any.
fn reduce(mut forms: Basis<i64>) -> Result<Basis<i64>> {
    // No form grows longer, so with entries under 2^28 every dot product stays under 2^60.
    if forms.iter().flatten().any(|entry| entry.unsigned_abs() >> 28 != 0) {
        return Err(overflow());
    }
    loop {
        let mut stable = true;
        for b in 0..forms.len() {
            let other = forms[b];
            let norm = dot(&other, &other);
            for (_, form) in forms.iter_mut().enumerate().filter(|&(a, _)| a != b) {
                let overlap = dot(form, &other);
                if 2 * overlap.abs() > norm {
                    subtract(form, (2 * overlap + norm).div_euclid(2 * norm), &other);
                    stable = false;
                }
            }
        }
        if stable {
            return Ok(forms);
        }
    }
}
