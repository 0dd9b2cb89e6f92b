//! The automorphism group of a matrix: generators, orbits and order.

use super::partition::{Order, SIDE, VERTICES};
use crate::matrix::{Labelling, members};
use arrayvec::ArrayVec;

/// The rearrangements that leave a matrix as it is.
#[derive(Clone, Debug)]
pub struct Automorphisms {
    pub(super) n: usize,
    pub(super) order: u128,
    /// Each generator joins two orbits, so there are fewer generators than vertices.
    pub(super) generators: ArrayVec<Labelling, VERTICES>,
    pub(super) orbits: Orbits,
}

impl Automorphisms {
    /// |Aut|, exactly.
    pub fn order(&self) -> u128 {
        self.order
    }

    /// Automorphisms that generate the group. The trivial group has none.
    pub fn generators(&self) -> &[Labelling] {
        &self.generators
    }

    /// Whether the transpose is a reordering of the matrix. Half of the automorphisms then transpose.
    pub fn transposing(&self) -> bool {
        // It does exactly when the orbit of a row holds a column.
        self.orbits.of(0) >> SIDE != 0
    }

    /// The sets of rows that automorphisms exchange, from 0, in the order of their first rows.
    pub fn row_orbits(&self) -> Vec<Vec<usize>> {
        self.orbits_from(0)
    }

    /// The same for the columns.
    pub fn column_orbits(&self) -> Vec<Vec<usize>> {
        self.orbits_from(SIDE)
    }

    /// The orbits on the side whose first vertex is `first`.
    fn orbits_from(&self, first: usize) -> Vec<Vec<usize>> {
        let mut orbits = Vec::new();
        for line in 0..self.n {
            let orbit = (self.orbits.of(first + line) >> first) as u16;
            let is_first_of_its_orbit = orbit.trailing_zeros() as usize == line;
            if is_first_of_its_orbit {
                orbits.push(members(orbit.into()).collect());
            }
        }
        orbits
    }
}

/// The orbit of each vertex under the automorphisms seen so far, as a set of vertices.
#[derive(Clone, Copy, Debug)]
pub struct Orbits([u32; VERTICES]);

impl Orbits {
    pub fn trivial() -> Self {
        Self(std::array::from_fn(|vertex| 1 << vertex))
    }

    pub fn of(&self, vertex: usize) -> u32 {
        self.0[vertex]
    }

    /// Records the automorphism that sends each vertex v to `images[v]`. Returns true if that joins any orbits.
    pub fn join(&mut self, images: &Order) -> bool {
        let mut joined = false;
        for (vertex, &image) in images.iter().enumerate() {
            let union = self.0[vertex] | self.0[usize::from(image)];
            if union != self.0[vertex] {
                members(union).for_each(|member| self.0[member] = union);
                joined = true;
            }
        }
        joined
    }
}
