//! The steps between the submatrices of one matrix, with the growth of each.
//!
//! Write m(R, C) for the absolute value of a minor. The step from (R, C) that adds row i and column j makes a row of U
//! with the absolute values m(R + i, C + l) / m(R, C), for l outside C. It makes a column of L with the absolute values
//! m(R + r, C + j) / m(R + i, C + j), for r outside R. In the transpose, the two denominators change places.

use super::GrowthFactor;
use super::submatrices::{Submatrices, Submatrix};
use crate::enumerate::classes::Equivalence;
use crate::matrix::{BitMatrix, members};
use crate::{Monitor, Result};
use std::cmp::Ordering;
use std::ops::RangeInclusive;

/// A growth factor that is not reduced, and so is quick to make and to compare.
#[derive(Clone, Copy, Debug)]
pub struct Quotient(u16, u16);

impl Quotient {
    /// The least growth, since L has ones on its diagonal.
    pub const ONE: Self = Self(1, 1);
    /// Compares above every growth.
    const INFINITY: Self = Self(1, 0);

    pub fn reduced(self) -> GrowthFactor {
        GrowthFactor::new(self.0.into(), self.1.into())
    }
}

impl Ord for Quotient {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (u32::from(self.0) * u32::from(other.1)).cmp(&(u32::from(other.0) * u32::from(self.1)))
    }
}

impl PartialOrd for Quotient {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Quotient {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Quotient {}

/// The row and the column that a step adds.
#[derive(Clone, Copy, Debug)]
pub struct Pivot {
    pub row: usize,
    pub column: usize,
    /// Whether the step belongs to a flag of the transpose. The row and the column are still those of the matrix.
    pub transposed: bool,
}

/// A step to a non-singular submatrix.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub pivot: Pivot,
    pub target: Submatrix,
    /// The index of the target.
    pub index: usize,
    pub growth: Quotient,
}

/// All the minors of a matrix of up to 12×12, from which its steps follow.
#[derive(Clone, Debug)]
pub struct Steps {
    matrix: BitMatrix,
    equivalence: Equivalence,
    submatrices: Submatrices,
    /// By the index of the submatrix, and up to a sign that depends on its size alone. None exceeds 3,645.
    minors: Vec<i16>,
}

impl Steps {
    /// The number of flags is at most n!², and twice that fits 64 bits up to this size.
    pub const MAX_SIZE: usize = 12;

    pub fn new(matrix: &BitMatrix, equivalence: Equivalence, monitor: &Monitor) -> Result<Self> {
        let n = matrix.size();
        debug_assert!(n <= Self::MAX_SIZE);
        let submatrices = Submatrices::new(n);
        let mut minors = Vec::with_capacity(submatrices.count);
        minors.push(1);
        for rows in 1..1u32 << n {
            monitor.check()?;
            let first_row = rows.trailing_zeros() as usize;
            let other_rows = rows & (rows - 1);
            for Submatrix { columns, .. } in submatrices.with_rows(rows) {
                // Laplace's expansion along the first row. Each partial sum is a minor of a 0/1 matrix too.
                let minor = members(columns).fold(0, |sum, j| {
                    let cofactor = minors[submatrices.index(other_rows, columns ^ 1 << j)];
                    i16::from(matrix.get(first_row, j)) * cofactor - sum
                });
                minors.push(minor);
            }
        }
        Ok(Self { matrix: *matrix, equivalence, submatrices, minors })
    }

    pub fn size(&self) -> usize {
        self.matrix.size()
    }

    /// The values that [`Pivot::transposed`] takes in the class.
    pub fn orientations(&self) -> &'static [bool] {
        match self.equivalence {
            Equivalence::WithTransposition => &[false, true],
            Equivalence::WithoutTransposition => &[false],
        }
    }

    /// The set of all rows, or of all columns.
    fn all(&self) -> u32 {
        (1 << self.size()) - 1
    }

    #[inline]
    fn minor(&self, rows: u32, columns: u32) -> u16 {
        self.minors[self.submatrices.index(rows, columns)].unsigned_abs()
    }

    /// Visits the steps from a non-singular `source`, by their rows and then by their columns.
    #[inline]
    pub fn for_each(&self, source: Submatrix, transposed: bool, mut visit: impl FnMut(Step)) {
        let Submatrix { rows, columns } = source;
        let free_rows = self.all() ^ rows;
        let free_columns = self.all() ^ columns;
        let mut largest_in_row = [0; Self::MAX_SIZE];
        let mut largest_in_column = [0; Self::MAX_SIZE];
        for row in members(free_rows) {
            for column in members(free_columns) {
                let minor = self.minor(rows | 1 << row, columns | 1 << column);
                largest_in_row[row] = largest_in_row[row].max(minor);
                largest_in_column[column] = largest_in_column[column].max(minor);
            }
        }
        let source_minor = self.minor(rows, columns);
        for row in members(free_rows) {
            for column in members(free_columns) {
                let target = Submatrix { rows: rows | 1 << row, columns: columns | 1 << column };
                let index = self.submatrices.index(target.rows, target.columns);
                let target_minor = self.minors[index].unsigned_abs();
                if target_minor == 0 {
                    continue;
                }
                let (upper, lower) = match transposed {
                    false => (largest_in_row[row], largest_in_column[column]),
                    true => (largest_in_column[column], largest_in_row[row]),
                };
                let growth = Quotient(upper, source_minor).max(Quotient(lower, target_minor));
                visit(Step { pivot: Pivot { row, column, transposed }, target, index, growth });
            }
        }
    }

    /// The member that a whole flag gives.
    pub fn member(&self, flag: &[Pivot]) -> BitMatrix {
        let entry = |i: usize, j: usize| self.matrix.get(flag[i].row, flag[j].column);
        match flag[0].transposed {
            false => BitMatrix::tabulate(flag.len(), entry),
            true => BitMatrix::tabulate(flag.len(), |i, j| entry(j, i)),
        }
    }

    /// Visits the non-singular proper submatrices with their indices, each after all that contain it.
    fn descend(&self, monitor: &Monitor, mut visit: impl FnMut(Submatrix, usize)) -> Result<()> {
        monitor.begin(self.all().into());
        for rows in (0..self.all()).rev() {
            for submatrix in self.submatrices.with_rows(rows) {
                let index = self.submatrices.index(rows, submatrix.columns);
                if self.minors[index] != 0 {
                    visit(submatrix, index);
                }
            }
            monitor.advance(1)?;
        }
        Ok(())
    }

    fn is_singular(&self) -> bool {
        self.minor(self.all(), self.all()) == 0
    }

    /// By the index of a submatrix, the number of ways to complete a flag from it.
    pub fn completions(&self, monitor: &Monitor) -> Result<Vec<u64>> {
        let mut completions = vec![0; self.minors.len()];
        completions[self.minors.len() - 1] = u64::from(!self.is_singular());
        self.descend(monitor, |Submatrix { rows, columns }, index| {
            let mut sum = 0;
            for row in members(self.all() ^ rows) {
                for column in members(self.all() ^ columns) {
                    sum +=
                        completions[self.submatrices.index(rows | 1 << row, columns | 1 << column)];
                }
            }
            completions[index] = sum;
        })?;
        Ok(completions)
    }

    /// The least and the greatest growth factor in the class, unless it is singular.
    pub fn growth_range(&self, monitor: &Monitor) -> Result<Option<RangeInclusive<GrowthFactor>>> {
        if self.is_singular() {
            return Ok(None);
        }
        let mut least = Quotient::INFINITY;
        let mut greatest = Quotient::ONE;
        monitor.begin(self.orientations().len() as u64);
        for &transposed in self.orientations() {
            // The least growth with which a flag can be completed from each submatrix.
            let mut least_from = vec![Quotient::ONE; self.minors.len()];
            monitor.run_part(1, |monitor| {
                self.descend(monitor, |source, index| {
                    let mut best = Quotient::INFINITY;
                    self.for_each(source, transposed, |step| {
                        best = best.min(step.growth.max(least_from[step.index]));
                        // Every step of a non-singular matrix lies on a flag.
                        greatest = greatest.max(step.growth);
                    });
                    least_from[index] = best;
                })
            })?;
            least = least.min(least_from[0]);
        }
        Ok(Some(least.reduced()..=greatest.reduced()))
    }

    /// A member whose growth factor is exactly `growth`, if there is one.
    pub fn member_with(
        &self,
        growth: GrowthFactor,
        monitor: &Monitor,
    ) -> Result<Option<BitMatrix>> {
        let growth = growth.reduced();
        let (Ok(numerator), Ok(denominator)) =
            (u16::try_from(*growth.numer()), u16::try_from(*growth.denom()))
        else {
            return Ok(None);
        };
        for &transposed in self.orientations() {
            let mut search = Search {
                steps: self,
                growth: Quotient(numerator, denominator),
                transposed,
                flag: Vec::new(),
                visited: vec![[false; 2]; self.minors.len()],
                monitor,
            };
            if search.complete(Submatrix::default(), false)? {
                return Ok(Some(self.member(&search.flag)));
            }
        }
        Ok(None)
    }
}

/// A depth-first search for a flag in which no step exceeds `growth`, and some step attains it.
struct Search<'a> {
    steps: &'a Steps,
    growth: Quotient,
    transposed: bool,
    /// The pivots so far.
    flag: Vec<Pivot>,
    /// By the index of a submatrix, and by whether the growth was attained on the way there.
    visited: Vec<[bool; 2]>,
    monitor: &'a Monitor,
}

impl Search<'_> {
    /// Completes the flag, which has reached `source`, or returns false and leaves it as it was.
    fn complete(&mut self, source: Submatrix, is_attained: bool) -> Result<bool> {
        if self.flag.len() == self.steps.size() {
            return Ok(is_attained);
        }
        self.monitor.check()?;
        let mut steps = Vec::new();
        self.steps.for_each(source, self.transposed, |step| steps.push(step));
        steps.retain(|step| step.growth <= self.growth);
        for step in steps {
            let is_attained = is_attained || step.growth == self.growth;
            if std::mem::replace(&mut self.visited[step.index][usize::from(is_attained)], true) {
                continue;
            }
            self.flag.push(step.pivot);
            if self.complete(step.target, is_attained)? {
                return Ok(true);
            }
            self.flag.pop();
        }
        Ok(false)
    }
}
