//! From labellings of a coloured graph to a form that is also the same for the transpose.

use pivotless_abi::{Answer, MAX_SIZE, Matrix};
use std::cmp::Ordering;
use std::ffi::c_int;

pub const MAX_VERTICES: usize = 2 * MAX_SIZE;

/// A matrix as a graph: vertices 0 to n − 1 are its rows, and n to 2n − 1 its columns.
pub struct Bipartite<'a> {
    pub rows: &'a [u16],
    pub columns: &'a [u16],
}

impl Bipartite<'_> {
    pub fn vertices(&self) -> usize {
        2 * self.rows.len()
    }

    /// The neighbours of each vertex, with vertex v at bit v.
    pub fn neighbours(&self) -> impl Iterator<Item = u32> {
        let rows = self.rows.iter().map(|&row| u32::from(row) << self.rows.len());
        rows.chain(self.columns.iter().map(|&column| column.into()))
    }

    /// The rows in one colour class, and the columns in another.
    pub fn colouring(&self) -> Colouring {
        let mut ends = [1; MAX_VERTICES];
        ends[self.rows.len() - 1] = 0;
        ends[self.vertices() - 1] = 0;
        Colouring { order: std::array::from_fn(|vertex| vertex as c_int), ends }
    }
}

/// A partition of the vertices, as nauty takes it.
pub struct Colouring {
    /// nauty's `lab`: the vertices, a colour class at a time.
    pub order: [c_int; MAX_VERTICES],
    /// nauty's `ptn`: 0 at the last place of each class.
    pub ends: [c_int; MAX_VERTICES],
}

/// The vertices in canonical order, and the exact order of the group that keeps the colours.
pub struct Labels {
    pub order: [c_int; MAX_VERTICES],
    pub group_order: u128,
}

pub trait Labeller {
    /// Fails with the library's error code.
    fn label(graph: &Bipartite<'_>) -> Result<Labels, i32>;
}

/// The line sums choose the orientation where they can, which usually saves the second labelling.
pub fn canonical<L: Labeller>(matrix: &Matrix) -> Result<Answer, i32> {
    let n = matrix.n as usize;
    let rows = &matrix.rows[..n];
    let mut columns = [0; MAX_SIZE];
    for (i, row) in rows.iter().enumerate() {
        columns.iter_mut().enumerate().for_each(|(j, column)| *column |= (row >> j & 1) << i);
    }
    let columns = &columns[..n];
    let straight = || oriented::<L>(&Bipartite { rows, columns }, 0);
    let transposed = || oriented::<L>(&Bipartite { rows: columns, columns: rows }, 1);
    // Five bits for each line sum hold the number of lines that have it.
    let histogram =
        |lines: &[u16]| lines.iter().map(|line| 1u128 << (5 * line.count_ones())).sum::<u128>();
    let (mut answer, order) = match histogram(rows).cmp(&histogram(columns)) {
        Ordering::Less => straight()?,
        Ordering::Greater => transposed()?,
        Ordering::Equal => {
            let (first, order) = straight()?;
            let (second, _) = transposed()?;
            match first.form.cmp(&second.form) {
                Ordering::Less => (first, order),
                Ordering::Greater => (second, order),
                // The transpose is a reordering, so as many automorphisms transpose as do not.
                Ordering::Equal => (first, 2 * order),
            }
        }
    };
    answer.order_low = order as u64;
    answer.order_high = (order >> 64) as u64;
    Ok(answer)
}

/// The answer for one orientation, still without its group order, and the order of the group that does not transpose.
fn oriented<L: Labeller>(graph: &Bipartite<'_>, transposed: u32) -> Result<(Answer, u128), i32> {
    let n = graph.rows.len();
    let labels = L::label(graph)?;
    let mut answer = Answer { transposed, ..Answer::default() };
    for k in 0..n {
        answer.rows[k] = labels.order[k] as u8;
        answer.columns[k] = labels.order[n + k] as u8 - n as u8;
    }
    for (form, &i) in answer.form.iter_mut().zip(&answer.rows[..n]) {
        let row = graph.rows[usize::from(i)];
        *form =
            answer.columns[..n].iter().rev().fold(0, |form, &j| form << 1 | row >> (j & 15) & 1);
    }
    Ok((answer, labels.group_order))
}
