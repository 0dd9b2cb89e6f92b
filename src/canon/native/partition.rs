//! Ordered partitions of the rows and columns, and their refinement to equitable ones.
//!
//! Row i is vertex i and column j is vertex 16 + j, so a set of vertices is one `u32`.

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
        let mut neighbours = [0; VERTICES];
        for (k, (&row, &column)) in matrix.rows().iter().zip(matrix.transposed().rows()).enumerate()
        {
            (neighbours[k], neighbours[SIDE + k]) = (u32::from(row) << SIDE, column.into());
        }
        Self(neighbours)
    }

    /// For all vertices at once, the binary digits of their number of neighbours in `cell`.
    fn degrees(&self, cell: u32) -> [u32; 5] {
        let mut digits = [0; 5];
        for vertex in members(cell) {
            let mut carry = self.0[vertex];
            for digit in &mut digits {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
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
        let (rows, starts) = ((1u32 << n) - 1, 1 | 1 << SIDE);
        let first = if transposed { rows << SIDE } else { rows };
        let mut root = Self { cells: [0; VERTICES], open: if n > 1 { starts } else { 0 } };
        (root.cells[0], root.cells[SIDE]) = (first, first.rotate_left(SIDE as u32));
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
        self.split(start, 1 << vertex);
        self.refine(graph, 1 << start);
        self
    }

    /// The order of the vertices at a leaf. Unused positions hold 32.
    pub fn order(&self) -> Order {
        self.cells.map(|cell| cell.trailing_zeros() as u8)
    }

    /// Splits every cell by degree into each of the `pending` cells, and into each new cell in turn.
    fn refine(&mut self, graph: &Graph, mut pending: u32) {
        while pending != 0 && self.open != 0 {
            let splitter = self.cells[pending.trailing_zeros() as usize];
            pending &= pending - 1;
            for digit in graph.degrees(splitter).into_iter().filter(|&digit| digit != 0) {
                members(self.open).for_each(|start| pending |= self.split(start, digit));
            }
        }
    }

    /// Moves the vertices of `set` to the front of a cell, and returns the first positions of any new cells.
    fn split(&mut self, start: usize, set: u32) -> u32 {
        let (front, back) = (self.cells[start] & set, self.cells[start] & !set);
        if front == 0 || back == 0 {
            return 0;
        }
        let middle = start + front.count_ones() as usize;
        (self.cells[start], self.cells[middle]) = (front, back);
        self.open ^= u32::from(front.is_power_of_two()) << start;
        self.open |= u32::from(!back.is_power_of_two()) << middle;
        1 << start | 1 << middle
    }
}
