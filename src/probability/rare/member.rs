//! A matrix of a population, kept as its last border and a link to its leading block.
//!
//! Bordering A = LU adds a row to L and a column to U, and changes nothing else. So relatives share the factors of
//! their common block, nothing is copied when a population is refilled, and the next pivot costs k² steps.

use super::field::Residue;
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
    /// Shared by the members of one size, so that its count tells how many are still in memory.
    pub _generation: Rc<()>,
}

/// A member's leading blocks, from size 1 up to itself.
#[derive(Default)]
pub(super) struct Lineage<'a>(Vec<&'a Member>);

impl<'a> Lineage<'a> {
    pub fn trace(&mut self, mut member: &'a Member) {
        self.0.clear();
        while let Some(parent) = &member.parent {
            self.0.push(member);
            member = parent;
        }
        self.0.reverse();
    }

    /// Whether the matrix has factors modulo the prime.
    pub fn is_factored(&self) -> bool {
        self.0.last().is_none_or(|member| !member.inverse_pivot.is_zero())
    }

    /// The pivot that `border` gives. Its row of L and its column of U are written to `factors`.
    pub fn eliminate(
        &self,
        border: &Border,
        values: &[Residue],
        factors: &mut [Residue],
    ) -> Residue {
        let k = self.0.len();
        debug_assert!(self.is_factored() && border.len() == 2 * k + 1 && factors.len() == 2 * k);
        let entry = |place: usize| values[border[place] as usize];
        let (row, column) = factors.split_at_mut(k);
        for (i, block) in self.0.iter().enumerate() {
            let (row_of_l, column_of_u) = block.factors.split_at(i);
            row[i] = entry(i).minus_dot(&row[..i], column_of_u).times(block.inverse_pivot);
            column[i] = entry(k + i).minus_dot(&column[..i], row_of_l);
        }
        entry(2 * k).minus_dot(row, column)
    }

    /// The matrix with `border` added, as indices of values, row by row.
    pub fn bordered(&self, border: &Border) -> Vec<usize> {
        let size = self.0.len() + 1;
        let mut matrix = vec![0; size * size];
        let borders = self.0.iter().map(|member| &*member.border).chain([border]);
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
