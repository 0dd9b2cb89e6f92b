//! A flat, held as a basis K of the integer vectors orthogonal to it.

use super::cube::{COLUMNS, Cube};
use crate::{Error, Result};
use arrayvec::ArrayVec;

/// A vector with one entry for each column, or a point of a quotient. Unused entries are zero.
pub(super) type Vector<T> = [T; COLUMNS];

/// One vector for each dimension of the quotient.
pub(super) type Basis<T> = ArrayVec<Vector<T>, COLUMNS>;

/// The rows of `kernel` generate *all* integer vectors orthogonal to the flat, so K maps Z^m onto Z^d.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Flat {
    pub kernel: Basis<i16>,
}

/// With G = K·Kᵀ: D = det G and H = adj(G)·K. Then P = Kᵀ·H is D times the projector that kills the flat.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Gram {
    pub determinant: u32,
    pub dual: Basis<i32>,
}

/// A symmetry of the cube: column j moves to `place[j]`, and is negated if bit `place[j]` of `negated` is set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Symmetry {
    pub place: Vector<u8>,
    pub negated: u16,
}

impl Flat {
    /// The flat before any choice: 0, or with signs the span of the first row, all +1.
    pub fn root(cube: Cube) -> Self {
        let row =
            |a| std::array::from_fn(|j| i16::from(j == a) - i16::from(cube.signed() && j == a + 1));
        Self { kernel: (0..cube.n).map(row).collect() }
    }

    pub fn codimension(&self) -> usize {
        self.kernel.len()
    }

    /// The image of a row in the quotient.
    pub fn point(&self, cube: Cube, row: usize) -> Vector<i16> {
        let mut point = [0; COLUMNS];
        for (coordinate, form) in point.iter_mut().zip(&self.kernel) {
            let chosen: i16 = (0..cube.n).filter(|j| row >> j & 1 == 1).map(|j| form[j]).sum();
            *coordinate = cube.at_origin(form.iter().map(|&k| i32::from(k)).sum()) as i16
                + cube.step() as i16 * chosen;
        }
        point
    }

    /// The flat that a non-zero point of the quotient adds, by Euclid's algorithm on its coordinates.
    pub fn cut(&self, point: &Vector<i16>) -> Result<Self> {
        let mut rows: Basis<i64> = self.kernel.iter().map(|row| row.map(i64::from)).collect();
        let mut values = point.map(i32::from);
        loop {
            let live = (0..rows.len()).filter(|&a| values[a] != 0);
            let Some(least) = live.min_by_key(|&a| values[a].abs()) else {
                return Ok(self.clone());
            };
            let (pivot, mut alone) = (rows[least], true);
            for a in (0..rows.len()).filter(|&a| a != least) {
                let quotient = values[a] / values[least];
                values[a] -= quotient * values[least];
                subtract(&mut rows[a], quotient.into(), &pivot);
                alone &= values[a] == 0;
            }
            if alone {
                rows.remove(least);
                return Self::narrowed(&rows).or_else(|_| Self::narrowed(&reduce(rows)));
            }
        }
    }

    /// The same flat with a short basis.
    pub fn reduced(&self) -> Result<Self> {
        Self::narrowed(&reduce(self.kernel.iter().map(|row| row.map(i64::from)).collect()))
    }

    /// Entries under 2^11 keep every point's coordinates, which are sums of 12 at most, within 16 bits.
    fn narrowed(rows: &Basis<i64>) -> Result<Self> {
        if rows.iter().flatten().any(|entry| entry.abs() >= 1 << 11) {
            return Err(overflow());
        }
        Ok(Self { kernel: rows.iter().map(|row| row.map(|entry| entry as i16)).collect() })
    }

    /// A 0/1 flat as a ±1 flat, in which each row has the same direction: one more column makes each form's sum zero.
    pub fn with_signs(mut self, cube: Cube) -> Self {
        self.kernel.iter_mut().for_each(|form| form[cube.n] = -form.iter().sum::<i16>());
        self
    }

    pub fn moved(mut self, cube: Cube, symmetry: Symmetry) -> Self {
        for row in &mut self.kernel {
            let entries = *row;
            for (entry, place) in entries.into_iter().zip(symmetry.place).take(cube.columns()) {
                row[usize::from(place)] =
                    if symmetry.negated >> place & 1 == 1 { -entry } else { entry };
            }
        }
        self
    }

    /// Fraction-free Gauss–Jordan on [G | K]. G is positive definite, so no pivot is zero.
    pub fn gram(&self) -> Result<Gram> {
        let kernel: Basis<i64> = self.kernel.iter().map(|row| row.map(i64::from)).collect();
        let gram_row =
            |row| std::array::from_fn(|b| kernel.get(b).map_or(0, |other| dot(row, other)));
        let mut rows: ArrayVec<[Vector<i64>; 2], COLUMNS> =
            kernel.iter().map(|row| [gram_row(row), *row]).collect();
        let mut previous = 1;
        for k in 0..rows.len() {
            let pivot = rows[k];
            for (_, row) in rows.iter_mut().enumerate().filter(|&(a, _)| a != k) {
                let factor = row[0][k];
                for (entry, &above) in row.as_flattened_mut().iter_mut().zip(pivot.as_flattened()) {
                    // Every entry stays within 32 bits, or the flat is refused, so the products fit 64.
                    let next = (*entry * pivot[0][k] - factor * above) / previous;
                    *entry = i32::try_from(next).map_err(|_| overflow())?.into();
                }
            }
            previous = pivot[0][k];
        }
        let dual = rows.iter().map(|[_, row]| row.map(|entry| entry as i32)).collect();
        Ok(Gram { determinant: previous.try_into().map_err(|_| overflow())?, dual })
    }

    /// P. Its entries are at most D, so sums that wrap on the way end exact.
    #[inline(always)]
    pub fn projector(&self, gram: &Gram) -> [Vector<i32>; COLUMNS] {
        let mut projector = [[0i32; COLUMNS]; COLUMNS];
        for (i, row) in projector.iter_mut().enumerate() {
            for (form, dual) in self.kernel.iter().zip(&gram.dual) {
                for (entry, &h) in row.iter_mut().zip(dual) {
                    *entry = entry.wrapping_add(h.wrapping_mul(form[i].into()));
                }
            }
        }
        projector
    }
}

fn overflow() -> Error {
    Error::Check("the basis of a flat outgrew its integers".into())
}

fn dot(a: &Vector<i64>, b: &Vector<i64>) -> i64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn subtract(row: &mut Vector<i64>, times: i64, other: &Vector<i64>) {
    row.iter_mut().zip(other).for_each(|(x, y)| *x -= times * y);
}

/// Shortens each row by the others until none gains.
fn reduce(mut rows: Basis<i64>) -> Basis<i64> {
    loop {
        let mut stable = true;
        for b in 0..rows.len() {
            let (other, norm) = (rows[b], dot(&rows[b], &rows[b]));
            for (_, row) in rows.iter_mut().enumerate().filter(|&(a, _)| a != b) {
                let overlap = dot(row, &other);
                if 2 * overlap.abs() > norm {
                    subtract(row, (2 * overlap + norm).div_euclid(2 * norm), &other);
                    stable = false;
                }
            }
        }
        if stable {
            return rows;
        }
    }
}
