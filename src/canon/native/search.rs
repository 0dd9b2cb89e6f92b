//! The search tree of one matrix, pruned by the orbits of each node's own stabiliser.
//!
//! The root's two children are the two orientations. Two leaves with the same matrix differ by an automorphism, which
//! fixes the common part of their paths: it lies in the stabiliser of exactly the nodes on that part. Each leaf is
//! compared with the first leaf of each of its ancestors, so every node that is searched to its end knows the whole
//! orbit of its first child. Down the first path, the lengths of those orbits multiply to the group order.
//! See "Algorithm 2" in docs/classes.md.

use super::automorphisms::{Automorphisms, Orbits};
use super::partition::{self, Graph, Order, Partition, SIDE, VERTICES};
use crate::canon::canonicalizer::Canonical;
use crate::matrix::{BitMatrix, members};
use arrayvec::ArrayVec;

/// The orientation, then each individualised vertex.
type Path = [u8; VERTICES];

/// A node whose partition orders all the vertices, with the matrix in that order.
#[derive(Clone, Copy)]
struct Leaf {
    form: BitMatrix,
    order: Order,
    path: Path,
}

struct Search<'a> {
    matrix: &'a BitMatrix,
    graph: Graph,
    /// The path from the root to the current node.
    path: Path,
    /// For each node on the path, the known orbits of its stabiliser.
    orbits: ArrayVec<Orbits, VERTICES>,
    /// The distinct first leaves of the nodes on the path.
    first_leaves: ArrayVec<Leaf, { VERTICES + 1 }>,
    /// The leaf with the least matrix so far. It means nothing until a first leaf is known.
    least: Leaf,
    group: Automorphisms,
}

impl Automorphisms {
    /// The group of `matrix`, by the native search.
    pub fn of(matrix: &BitMatrix) -> Self {
        run(matrix).1
    }
}

/// The least leaf and the group.
pub fn run(matrix: &BitMatrix) -> (Canonical, Automorphisms) {
    let n = matrix.size();
    let orbits = Orbits::trivial();
    let mut search = Search {
        matrix,
        graph: Graph::new(matrix),
        path: Path::default(),
        orbits: ArrayVec::from_iter([orbits]),
        first_leaves: ArrayVec::new(),
        least: Leaf { form: *matrix, order: Order::default(), path: Path::default() },
        group: Automorphisms { n, order: 1, generators: ArrayVec::new(), orbits },
    };
    for transposed in [false, true] {
        search.path[0] = transposed.into();
        search.visit(1, Partition::root(&search.graph, n, transposed));
    }
    let Search { least, mut group, orbits, .. } = search;
    group.orbits = orbits[0];
    // If some automorphism transposes, then both orientations lie in the orbit of the first one.
    group.order <<= u32::from(group.transposing());
    let labelling = partition::labelling(n, &least.order);
    (Canonical::trusted(*matrix, least.form, labelling, group.order), group)
}

impl Search<'_> {
    /// Searches below a node. If an automorphism shows that all leaves below some ancestor's child repeat known ones,
    /// it returns the depth of that ancestor, and the search goes on from there.
    fn visit(&mut self, depth: usize, partition: Partition) -> Option<usize> {
        self.orbits.truncate(depth);
        let Some(cell) = partition.target() else { return self.leaf(partition.order()) };
        self.orbits.push(Orbits::trivial());
        let leaves_of_ancestors = self.first_leaves.len();
        let mut tried = 0;
        for vertex in members(cell) {
            if self.orbits[depth].of(vertex) & tried != 0 {
                continue;
            }
            tried |= 1 << vertex;
            self.path[depth] = vertex as u8;
            let resume = self.visit(depth + 1, partition.individualised(&self.graph, vertex));
            if resume.is_some_and(|ancestor| ancestor < depth) {
                return resume;
            }
            // Of the leaves below this node, only the first is still needed.
            self.first_leaves.truncate(leaves_of_ancestors + 1);
        }
        let on_first_path = leaves_of_ancestors == 0;
        if on_first_path {
            let orbit = self.orbits[depth].of(cell.trailing_zeros() as usize);
            self.group.order *= u128::from(orbit.count_ones());
        }
        None
    }

    /// Records a leaf. If an earlier leaf has the same matrix, returns the depth at which their paths diverge.
    fn leaf(&mut self, order: Order) -> Option<usize> {
        let form = self.graph.matrix(self.matrix.size(), &order);
        let leaf = Leaf { form, order, path: self.path };
        if !self.first_leaves.is_empty() {
            let twin =
                self.first_leaves.iter().chain([&self.least]).find(|known| known.form == form);
            if let Some(&twin) = twin {
                return Some(self.automorphism(&twin, &leaf));
            }
        }
        if self.first_leaves.is_empty() || form < self.least.form {
            self.least = leaf;
        }
        self.first_leaves.push(leaf);
        None
    }

    /// Records the automorphism from one leaf to another, and returns the depth at which their paths diverge.
    fn automorphism(&mut self, from: &Leaf, to: &Leaf) -> usize {
        let n = self.matrix.size();
        let mut images: Order = std::array::from_fn(|vertex| vertex as u8);
        for position in (0..n).chain(SIDE..SIDE + n) {
            images[usize::from(from.order[position])] = to.order[position];
        }
        let parting_depth =
            |leaf: &Leaf| leaf.path.iter().zip(&to.path).take_while(|(a, b)| a == b).count();
        let common = parting_depth(from);
        let last_on_first_path = parting_depth(&self.first_leaves[0]);
        for (depth, orbits) in self.orbits[..=common].iter_mut().enumerate() {
            // The group is generated by the automorphisms that lengthen an orbit at a node of the first path.
            if orbits.join(&images) && depth == last_on_first_path {
                self.group.generators.push(partition::labelling(n, &images));
            }
        }
        common
    }
}
