//! Ordered partitions of the rows and columns, and their refinement to equitable ones.
//!
//! Row i is vertex i and column j is vertex 16 + j, so a set of vertices is one `u32`. A partition is equitable
//! when the vertices of each cell have the same number of neighbours in every cell. Cells are split by those numbers
//! alone, so refinement commutes with relabelling.

use crate::matrix::{BitMatrix, Labelling, members};

/// The first vertex, and the first position, of the second side.
pub const SIDE: usize = BitMatrix::MAX_SIZE;
pub const VERTICES: usize = 2 * SIDE;

/// The vertex at each position.
pub type Order = [u8; VERTICES];

/// The rearrangement that lists the vertices in `order`.
pub fn labelling(n: usize, order: &Order) -> Labelling {
    let index = |position: usize| order[position] % SIDE as u8;
    Labelling::tabulate(n, usize::from(order[0]) >= SIDE, |k| (index(k), index(SIDE + k)))
}

/// The bipartite graph of a matrix: the neighbours of each vertex.
pub struct Graph([u32; VERTICES]);

impl Graph {
    pub fn new(matrix: &BitMatrix) -> Self {
        // The inner loop has a fixed length and no branch, so all columns are found together in vector lanes.
        let mut columns = [0u16; SIDE];
        for (i, &row) in matrix.rows().iter().enumerate() {
            for (j, column) in columns.iter_mut().enumerate() {
                *column |= u16::from(row & 1 << j != 0) << i;
            }
        }
        let mut neighbours = [0; VERTICES];
        for (k, (&row, column)) in matrix.rows().iter().zip(columns).enumerate() {
            neighbours[k] = u32::from(row) << SIDE;
            neighbours[SIDE + k] = column.into();
        }
        Self(neighbours)
    }

    /// The n×n matrix that lists the vertices in `order`. It is what [`labelling`] gives, but all rows are rearranged
    /// together in vector lanes.
    pub fn matrix(&self, n: usize, order: &Order) -> BitMatrix {
        let mut sources = [0u16; SIDE];
        for (source, &vertex) in sources.iter_mut().zip(&order[..n]) {
            // The neighbours are all on the other side, and so in one half of the word.
            let neighbours = self.0[usize::from(vertex)];
            *source = (neighbours | neighbours >> SIDE) as u16;
        }
        let mut rows = [0u16; SIDE];
        for &vertex in order[SIDE..SIDE + n].iter().rev() {
            for (row, source) in rows.iter_mut().zip(sources) {
                *row = *row << 1 | source >> (vertex % SIDE as u8) & 1;
            }
        }
        BitMatrix::from_row_fn(n, |i| rows[i])
    }

    /// Counts the neighbours in `cell` of all vertices at once. Word d is the set of vertices whose count has bit d.
    fn degrees(&self, cell: u32) -> [u32; 5] {
        let mut digits = [0; 5];
        for vertex in members(cell) {
            let mut carry = self.0[vertex];
            for digit in &mut digits {
                let overflow = *digit & carry;
                *digit ^= carry;
                carry = overflow;
            }
        }
        digits
    }
}

/// A cell of k vertices covers k positions. It splits in place, so a vertex never leaves the positions of its cell.
#[derive(Clone, Copy)]
pub struct Partition {
    /// Each cell at its first position.
    cells: [u32; VERTICES],
    /// The first positions of the cells that have several vertices.
    open: u32,
}

impl Partition {
    /// The equitable refinement of (rows, columns), or of (columns, rows).
    pub fn root(graph: &Graph, n: usize, transposed: bool) -> Self {
        let rows = (1u32 << n) - 1;
        let columns = rows << SIDE;
        let starts = 1 | 1 << SIDE;
        let mut root = Self { cells: [0; VERTICES], open: if n > 1 { starts } else { 0 } };
        root.cells[0] = if transposed { columns } else { rows };
        root.cells[SIDE] = if transposed { rows } else { columns };
        root.refine(graph, starts);
        root
    }

    /// The first cell with several vertices; `None` at a leaf.
    pub fn target(&self) -> Option<u32> {
        members(self.open).next().map(|start| self.cells[start])
    }

    /// Puts `vertex` before the rest of the target cell, and refines.
    pub fn individualised(mut self, graph: &Graph, vertex: usize) -> Self {
        let start = self.open.trailing_zeros() as usize;
        debug_assert!(self.cells[start] >> vertex & 1 == 1);
        self.split(start, 1 << vertex);
        self.refine(graph, 1 << start);
        self
    }

    /// The order of the vertices at a leaf. Unused positions hold 32.
    pub fn order(&self) -> Order {
        self.cells.map(|cell| cell.trailing_zeros() as u8)
    }

    /// Splits every cell by the number of neighbours in each pending cell. `pending` holds their first positions, and
    /// each new cell joins them.
    fn refine(&mut self, graph: &Graph, mut pending: u32) {
        while pending != 0 && self.open != 0 {
            let position = pending.trailing_zeros() as usize;
            pending &= pending - 1;
            // A cell has neighbours only on the other side, so it can split only the cells there.
            let other_side = if position < SIDE { !0 << SIDE } else { !0 >> SIDE };
            if self.open & other_side == 0 {
                continue;
            }
            let splitter = self.cells[position];
            if splitter.is_power_of_two() {
                pending |= self.split_all(other_side, graph.0[splitter.trailing_zeros() as usize]);
                continue;
            }
            for digit in graph.degrees(splitter).into_iter().filter(|&digit| digit != 0) {
                pending |= self.split_all(other_side, digit);
            }
        }
    }

    /// Splits each cell that starts at one of `positions`, and returns the first positions of the new cells.
    #[inline(always)]
    fn split_all(&mut self, positions: u32, set: u32) -> u32 {
        // Whether a cell splits is hard to predict, so the cells that do are found first, without a branch.
        let mut divided = 0;
        for start in members(self.open & positions) {
            let front = self.cells[start] & set;
            divided |= u32::from((front != 0) & (front != self.cells[start])) << start;
        }
        members(divided).fold(0, |new, start| new | self.split(start, set))
    }

    /// Moves the vertices of `set` to the front of a cell that also has others, and returns the first positions of
    /// both parts.
    fn split(&mut self, start: usize, set: u32) -> u32 {
        let front = self.cells[start] & set;
        let back = self.cells[start] & !set;
        debug_assert!(front != 0 && back != 0);
        let middle = start + front.count_ones() as usize;
        self.cells[start] = front;
        self.cells[middle] = back;
        // A cell of one vertex is no longer open.
        self.open ^= u32::from(front.is_power_of_two()) << start;
        self.open |= u32::from(!back.is_power_of_two()) << middle;
        1 << start | 1 << middle
    }
}
