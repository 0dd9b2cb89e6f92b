//! The search tree of one matrix, pruned by the orbits of each node's own stabiliser.
//!
//! The root's two children are the two orientations. Two leaves with the same matrix differ by an automorphism, which
//! fixes the common part of their paths: it lies in the stabiliser of exactly the nodes on that part. Each leaf is
//! compared with the first leaf of each of its ancestors, so every node that is searched to its end knows the whole
//! orbit of its first child. Down the first path, the lengths of those orbits multiply to the group order.

use super::automorphisms::{Automorphisms, Orbits};
use super::partition::{self, Graph, Order, Partition, SIDE, VERTICES};
use crate::canon::Canonical;
use crate::matrix::{BitMatrix, members};
use arrayvec::ArrayVec;

/// The orientation, then each individualised vertex.
type Path = [u8; VERTICES];

#[derive(Clone, Copy)]
struct Leaf {
    form: BitMatrix,
    order: Order,
    path: Path,
}

struct Search<'a> {
    matrix: &'a BitMatrix,
    graph: Graph,
    path: Path,
    /// For each node on the path, the known orbits of its stabiliser.
    orbits: ArrayVec<Orbits, VERTICES>,
    /// The distinct first leaves of the nodes on the path.
    firsts: ArrayVec<Leaf, { VERTICES + 1 }>,
    least: Leaf,
    group: Automorphisms,
}

/// The least leaf and the group.
pub fn run(matrix: &BitMatrix) -> (Canonical, Automorphisms) {
    let (n, orbits) = (matrix.size(), Orbits::trivial());
    let mut search = Search {
        matrix,
        graph: Graph::new(matrix),
        path: Path::default(),
        orbits: ArrayVec::from_iter([orbits]),
        firsts: ArrayVec::new(),
        least: Leaf { form: *matrix, order: Order::default(), path: Path::default() },
        group: Automorphisms { n, order: 1, generators: ArrayVec::new(), orbits },
    };
    for transposed in [false, true] {
        search.path[0] = transposed.into();
        search.visit(1, Partition::root(&search.graph, n, transposed));
    }
    let Search { least, mut group, orbits, .. } = search;
    group.orbits = orbits[0];
    group.order <<= u32::from(group.transposing());
    let labelling = partition::labelling(n, &least.order);
    (Canonical::trusted(*matrix, least.form, labelling, group.order), group)
}

impl Search<'_> {
    /// Searches below a node. Returns the depth of the ancestor to go on from, if the rest is an image of known leaves.
    fn visit(&mut self, depth: usize, partition: Partition) -> Option<usize> {
        self.orbits.truncate(depth);
        let Some(cell) = partition.target() else { return self.leaf(partition.order()) };
        self.orbits.push(Orbits::trivial());
        let (inherited, mut tried) = (self.firsts.len(), 0);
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
            self.firsts.truncate(inherited + 1);
        }
        if inherited == 0 {
            let orbit = self.orbits[depth].of(cell.trailing_zeros() as usize);
            self.group.order *= u128::from(orbit.count_ones());
        }
        None
    }

    fn leaf(&mut self, order: Order) -> Option<usize> {
        let form = partition::labelling(self.matrix.size(), &order).rearrange(self.matrix);
        let leaf = Leaf { form, order, path: self.path };
        if !self.firsts.is_empty() {
            let twin = self.firsts.iter().chain([&self.least]).find(|known| known.form == form);
            if let Some(&twin) = twin {
                return Some(self.automorphism(&twin, &leaf));
            }
        }
        if self.firsts.is_empty() || form < self.least.form {
            self.least = leaf;
        }
        self.firsts.push(leaf);
        None
    }

    /// Records the automorphism from one leaf to another, and returns the depth at which their paths part.
    fn automorphism(&mut self, from: &Leaf, to: &Leaf) -> usize {
        let n = self.matrix.size();
        let mut images: Order = std::array::from_fn(|vertex| vertex as u8);
        for position in (0..n).chain(SIDE..SIDE + n) {
            images[usize::from(from.order[position])] = to.order[position];
        }
        let fork = |leaf: &Leaf| leaf.path.iter().zip(&to.path).take_while(|(a, b)| a == b).count();
        let (common, on_first_path) = (fork(from), fork(&self.firsts[0]));
        for (depth, orbits) in self.orbits[..=common].iter_mut().enumerate() {
            if orbits.join(&images) && depth == on_first_path {
                self.group.generators.push(partition::labelling(n, &images));
            }
        }
        common
    }
}
