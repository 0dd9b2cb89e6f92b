//! The whole search trees of many small matrices, with their nodes shared out among the vector lanes.
//!
//! Nothing is pruned. Automorphisms therefore permute the leaves freely, and |Aut| is the number of least leaves.
//! A tree's size depends only on the class, and so does the decision to give it up as too large.

use super::lanes::{Batch, LANES, Ranks};
use crate::canon::Key;
use crate::matrix::{Labelling, Packed};
use crate::simd::{Isa, Kernel, Simd};
use arrayvec::ArrayVec;

pub const MAX_ROOTS: usize = 1024;

/// Past this many nodes, the pruned search is quicker.
const MAX_NODES: u8 = 96;

#[derive(Clone, Copy)]
struct Node {
    /// Already transposed, if `transposed`.
    matrix: Packed,
    ranks: Ranks,
    tree: u16,
    transposed: bool,
    root: bool,
}

impl Node {
    #[inline(always)]
    fn flipped(self) -> Self {
        let (matrix, [rows, columns]) = (self.matrix.transposed(), self.ranks);
        Self { matrix, ranks: [columns, rows], transposed: !self.transposed, ..self }
    }
}

/// What the walk of one tree has found.
#[derive(Clone, Copy)]
pub struct Tree {
    least: Packed,
    ranks: Ranks,
    transposed: bool,
    least_leaves: u8,
    nodes: u8,
}

impl Tree {
    const UNSEEN: Self = Self {
        least: Packed(u64::MAX),
        ranks: [0; 2],
        transposed: false,
        least_leaves: 0,
        nodes: 1,
    };

    /// `None` if the tree was too large.
    #[inline]
    pub fn key(&self) -> Option<Key> {
        let key = Key { form: self.least, group_order: self.least_leaves.into() };
        (self.nodes <= MAX_NODES).then_some(key)
    }

    pub fn labelling(&self, n: usize) -> Labelling {
        let mut lines = [[0; 8]; 2];
        for (lines, ranks) in lines.iter_mut().zip(self.ranks) {
            (0..n).for_each(|i| lines[(ranks >> (4 * i) & 7) as usize] = i as u8);
        }
        Labelling::tabulate(n, self.transposed, |k| (lines[0][k], lines[1][k]))
    }

    #[inline(always)]
    fn leaf(&mut self, form: Packed, node: &Node) {
        if form < self.least {
            self.least_leaves = 0;
        }
        if form <= self.least {
            (self.least, self.ranks, self.transposed) = (form, node.ranks, node.transposed);
            self.least_leaves += 1;
        }
    }

    /// A root that is a leaf already: the other orientation gives the transposed form.
    #[inline(always)]
    fn lone_leaf(&mut self, form: Packed, [rows, columns]: Ranks) {
        let other = form.transposed();
        self.transposed = other < form;
        self.least = form.min(other);
        self.ranks =
            std::hint::select_unpredictable(other < form, [columns, rows], [rows, columns]);
        self.least_leaves = 1 + u8::from(other == form);
    }
}

/// Walks the trees of at most [`MAX_ROOTS`] n×n matrices, and hands them to `take` in order.
pub fn walk(isa: Isa, n: usize, roots: &[Packed], take: impl FnOnce(&[Tree])) {
    let mut trees = ArrayVec::<Tree, MAX_ROOTS>::new();
    trees.extend(roots.iter().map(|_| Tree::UNSEEN));
    isa.run(Walk { n, roots, trees: &mut trees });
    take(&trees);
}

struct Walk<'a> {
    n: usize,
    roots: &'a [Packed],
    trees: &'a mut [Tree],
}

/// Roots are taken only to fill the lanes, so at most `LANES` trees are ever unfinished.
type Pending = ArrayVec<Node, { LANES * MAX_NODES as usize }>;

impl Kernel for Walk<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { n, roots, trees } = self;
        let lines = (1u16 << n) - 1;
        let block = u64::from_le_bytes([lines as u8; 8]) >> (64 - 8 * n);
        let (mut batch, mut pending) = (Batch::new(), Pending::new());
        let mut roots = roots.iter().enumerate().map(|(tree, matrix)| Node {
            matrix: Packed(matrix.0 & block),
            ranks: [0; 2],
            tree: tree as u16,
            transposed: false,
            root: true,
        });
        let mut nodes = ArrayVec::<Node, LANES>::new();
        loop {
            nodes.clear();
            nodes.extend(pending.drain(pending.len().saturating_sub(LANES)..));
            nodes.extend(roots.by_ref().take(LANES - nodes.len()));
            if nodes.is_empty() {
                return;
            }
            for (l, node) in nodes.iter().enumerate() {
                batch.matrices[l] = node.matrix.0;
                [batch.ranks[0][l], batch.ranks[1][l]] = node.ranks;
            }
            batch.refine(n);
            for (l, node) in nodes.iter().enumerate() {
                let node = Node { ranks: [batch.ranks[0][l], batch.ranks[1][l]], ..*node };
                let tree = &mut trees[usize::from(node.tree)];
                let gaps = [lines ^ batch.starts[0][l], lines ^ batch.starts[1][l]];
                match (gaps == [0, 0], node.root) {
                    (true, true) => tree.lone_leaf(Packed(batch.forms[l]), node.ranks),
                    (true, false) => tree.leaf(Packed(batch.forms[l]), &node),
                    (false, false) => branch(n, node, gaps, tree, &mut pending),
                    // The digests choose the orientation. If they are equal, both are searched.
                    (false, true) => {
                        let (rows, columns) = (batch.digests[0][l], batch.digests[1][l]);
                        if rows <= columns {
                            branch(n, node, gaps, tree, &mut pending);
                        }
                        if rows >= columns {
                            branch(n, node.flipped(), [gaps[1], gaps[0]], tree, &mut pending);
                        }
                    }
                }
            }
        }
    }
}

/// Individualises each line of the first cell that has several. `gaps` are the positions at which no cell starts.
#[inline(always)]
fn branch(n: usize, node: Node, gaps: [u16; 2], tree: &mut Tree, pending: &mut Pending) {
    const NIBBLES: u32 = 0x1111_1111;
    let side = usize::from(gaps[0] == 0);
    let start = gaps[side].trailing_zeros() - 1;
    let differing = node.ranks[side] ^ (start * NIBBLES);
    let cell = !(differing | differing >> 1 | differing >> 2) & NIBBLES >> (32 - 4 * n);
    tree.nodes = tree.nodes.saturating_add(cell.count_ones() as u8);
    if tree.nodes <= MAX_NODES {
        for bit in crate::matrix::members(cell) {
            let mut child = Node { root: false, ..node };
            child.ranks[side] += cell ^ 1 << bit;
            pending.push(child);
        }
    }
}
