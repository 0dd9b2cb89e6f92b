//! A matrix of a population, kept as its last border and a link to its leading block.
//!
//! Bordering A = LU adds a row to L and a column to U, and changes nothing else. So matrices with a common leading
//! block share its factors, nothing is copied when a population is refilled, and the next pivot costs at most k² steps.
//!
//! The new row and column of the factors are linear in the border's. So they are found from those of the *plain*
//! border, which holds only the commonest value, and the work begins at the first entry that differs from it.

use super::field::Residue;
use std::cell::OnceCell;
use std::rc::Rc;

/// The entries that turn a k×k matrix into the next size, as indices of values: k of the new row, k of the new
/// column, and the corner.
pub(super) type Border = [u32];

/// A strongly non-singular matrix.
#[derive(Default)]
pub(super) struct Member {
    /// The leading block. The matrix of size 0 has none.
    pub parent: Option<Rc<Member>>,
    pub border: Box<Border>,
    /// The new row of L and then the new column of U, modulo the prime.
    pub factors: Box<[Residue]>,
    /// Zero if the prime divides a leading minor, so that there are no factors modulo it.
    pub inverse_pivot: Residue,
    /// The last entries of the row of L and of the column of U that the plain border gives, once they were needed.
    pub plain_ends: OnceCell<[Residue; 2]>,
    /// Shared by the members of one size, so that its count tells how many are still in memory.
    pub _generation: Rc<()>,
}

/// A border that has been eliminated against a matrix.
pub(super) struct Eliminated<'a> {
    /// Its row of L, and then its column of U.
    pub factors: &'a [Residue],
    pub pivot: Residue,
}

/// A member's leading blocks, from size 1 up to itself.
pub(super) struct Lineage<'a> {
    blocks: Vec<&'a Member>,
    commonest: Residue,
    /// The row of L and then the column of U that the plain border gives.
    plain: Vec<Residue>,
}

impl<'a> Lineage<'a> {
    /// That of the matrix of size 0.
    pub fn new(commonest: Residue) -> Self {
        Self { blocks: Vec::new(), commonest, plain: Vec::new() }
    }

    /// Turns to another member.
    pub fn trace(&mut self, mut member: &'a Member) {
        self.blocks.clear();
        while let Some(parent) = &member.parent {
            self.blocks.push(member);
            member = parent;
        }
        self.blocks.reverse();

        self.plain.resize(2 * self.blocks.len(), Residue::default());
        let (row, column) = self.plain.split_at_mut(self.blocks.len());
        for (i, block) in self.blocks.iter().enumerate() {
            [row[i], column[i]] = *block.plain_ends.get_or_init(|| {
                let (row_of_l, column_of_u) = block.factors.split_at(i);
                [
                    self.commonest.minus_dot(&row[..i], column_of_u).times(block.inverse_pivot),
                    self.commonest.minus_dot(&column[..i], row_of_l),
                ]
            });
        }
    }

    /// Whether the matrix has factors modulo the prime.
    pub fn is_factored(&self) -> bool {
        self.blocks.last().is_none_or(|member| !member.inverse_pivot.is_zero())
    }

    /// The plain border, eliminated. `None` if the matrix has no factors.
    pub fn plain_border(&self) -> Option<Eliminated<'_>> {
        let (row, column) = self.plain.split_at(self.blocks.len());
        let pivot = self.is_factored().then(|| self.commonest.minus_dot(row, column))?;
        Some(Eliminated { factors: &self.plain, pivot })
    }

    /// The pivot that `border` gives. Its row of L and its column of U are written to `factors`.
    ///
    /// `gaps` holds the commonest value minus each value.
    pub fn eliminate(&self, border: &Border, gaps: &[Residue], factors: &mut [Residue]) -> Residue {
        let k = self.blocks.len();
        debug_assert!(self.is_factored() && border.len() == 2 * k + 1 && factors.len() == 2 * k);
        let gap = |place: usize| gaps[border[place] as usize];
        let first_gap = |start: usize| (0..k).find(|i| !gap(start + i).is_zero()).unwrap_or(k);

        // The gaps are eliminated first, and then taken from the plain border's factors.
        factors.fill(Residue::default());
        let (row, column) = factors.split_at_mut(k);
        let first = first_gap(0);
        for (i, block) in self.blocks.iter().enumerate().skip(first) {
            let column_of_u = &block.factors[i + first..];
            row[i] = gap(i).minus_dot(&row[first..i], column_of_u).times(block.inverse_pivot);
        }
        let first = first_gap(k);
        for (i, block) in self.blocks.iter().enumerate().skip(first) {
            let row_of_l = &block.factors[first..i];
            column[i] = gap(k + i).minus_dot(&column[first..i], row_of_l);
        }
        for (factor, plain) in factors.iter_mut().zip(&self.plain) {
            *factor = plain.minus(*factor);
        }
        let corner = self.commonest.minus(gap(2 * k));
        corner.minus_dot(&factors[..k], &factors[k..])
    }

    /// The matrix with `border` added, as indices of values, row by row.
    pub fn bordered(&self, border: &Border) -> Vec<usize> {
        let size = self.blocks.len() + 1;
        let mut matrix = vec![0; size * size];
        let borders = self.blocks.iter().map(|member| &*member.border).chain([border]);
        for (k, border) in borders.enumerate() {
            for i in 0..k {
                matrix[k * size + i] = border[i] as usize;
                matrix[i * size + k] = border[k + i] as usize;
            }
            matrix[k * size + k] = border[2 * k] as usize;
        }
        matrix
    }
}
