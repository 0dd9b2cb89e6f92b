//! Searches the whole trees of many small matrices, and fills the SIMD lanes of `lanes.rs` with their nodes.
//!
//! Each leaf of a tree is a rearrangement of its matrix, and the least leaf is the canonical form. No branch is pruned,
//! so every automorphism takes the least leaf to a different leaf with the same matrix. The group order |Aut| is
//! therefore the number of least leaves.
//!
//! A tree that grows too large is abandoned, and its matrix goes to the pruned search in `search.rs`. The size of a tree
//! depends only on the class, so all members of a class go the same way. See "Algorithm 2" in docs/classes.md.

use super::lanes::{Batch, LANES, Ranks};
use crate::canon::canonicalizer::{Canonical, Key};
use crate::matrix::{BitMatrix, Labelling, Packed, members};
use crate::simd::{Isa, Kernel, Simd};
use arrayvec::ArrayVec;

/// The most trees of one walk. Their records are on the stack.
pub const MAX_ROOTS: usize = 1024;

/// Past this many nodes, the pruned search is quicker.
const MAX_NODES: u8 = 96;

/// A node that waits for a lane.
#[derive(Clone, Copy)]
struct Node {
    /// Already transposed, if `transposed`.
    matrix: Packed,
    ranks: Ranks,
    /// The index of its tree.
    tree: u16,
    transposed: bool,
    root: bool,
}

impl Node {
    /// The same node in the other orientation.
    #[inline(always)]
    fn flipped(self) -> Self {
        let matrix = self.matrix.transposed();
        let [rows, columns] = self.ranks;
        Self { matrix, ranks: [columns, rows], transposed: !self.transposed, ..self }
    }
}

/// What the walk of one tree has found.
#[derive(Clone, Copy)]
pub struct Tree {
    /// The least matrix at any leaf so far.
    least: Packed,
    /// With `transposed`, the order of a leaf that has that matrix.
    ranks: Ranks,
    transposed: bool,
    /// How many leaves have it.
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

    /// The answer for `matrix`, whose tree this is. `None` if the tree was too large.
    pub fn answer(&self, matrix: &BitMatrix) -> Option<Canonical> {
        let n = matrix.size();
        let Key { form, group_order } = self.key()?;
        Some(Canonical::trusted(*matrix, form.block(n), self.labelling(n), group_order.into()))
    }

    /// Inverts the ranks: they give the position of each row or column, whereas a labelling gives the row or column at
    /// each position.
    fn labelling(&self, n: usize) -> Labelling {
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
            self.least = form;
            self.ranks = node.ranks;
            self.transposed = node.transposed;
            self.least_leaves += 1;
        }
    }

    /// Handles a root that is already a leaf. The other orientation needs no search, because it gives the transposed
    /// form.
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
    debug_assert!((1..=Packed::MAX_SIZE).contains(&n) && roots.len() <= MAX_ROOTS);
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

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { n, roots, trees } = self;
        let positions = (1u16 << n) - 1;
        let leading_block = u64::from_le_bytes([positions as u8; 8]) >> (64 - 8 * n);
        let mut batch = Batch::new();
        let mut pending = Pending::new();
        let mut roots = roots.iter().enumerate().map(|(tree, matrix)| Node {
            matrix: Packed(matrix.0 & leading_block),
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
                batch.ranks[0][l] = node.ranks[0];
                batch.ranks[1][l] = node.ranks[1];
            }
            batch.refine(n);
            for (l, node) in nodes.iter().enumerate() {
                let node = Node { ranks: [batch.ranks[0][l], batch.ranks[1][l]], ..*node };
                let tree = &mut trees[usize::from(node.tree)];
                let gaps = [positions ^ batch.starts[0][l], positions ^ batch.starts[1][l]];
                let is_leaf = gaps == [0, 0];
                match (is_leaf, node.root) {
                    (true, true) => tree.lone_leaf(Packed(batch.forms[l]), node.ranks),
                    (true, false) => tree.leaf(Packed(batch.forms[l]), &node),
                    (false, false) => branch(n, node, gaps, tree, &mut pending),
                    // The digests choose the orientation. If they are equal, both are searched.
                    (false, true) => {
                        let rows = batch.digests[0][l];
                        let columns = batch.digests[1][l];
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
    /// The lowest bit of each nibble.
    const NIBBLES: u32 = 0x1111_1111;
    let side = usize::from(gaps[0] == 0);
    let start = gaps[side].trailing_zeros() - 1;
    // The cell is the set of lines whose rank is `start`. It has the lowest bit of the nibble of each.
    let differing = node.ranks[side] ^ (start * NIBBLES);
    let cell = !(differing | differing >> 1 | differing >> 2) & NIBBLES >> (32 - 4 * n);
    tree.nodes = tree.nodes.saturating_add(cell.count_ones() as u8);
    if tree.nodes <= MAX_NODES {
        for bit in members(cell) {
            let mut child = Node { root: false, ..node };
            // The chosen line keeps its rank, and the rest of the cell moves one place back.
            child.ranks[side] += cell ^ 1 << bit;
            pending.push(child);
        }
    }
}
