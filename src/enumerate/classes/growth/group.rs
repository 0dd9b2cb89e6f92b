//! Groups of automorphisms, given by generators, and their action on pivots.
//!
//! A *line* is a row, numbered from 0, or a column, numbered from 16. An automorphism permutes the lines. A pivot is an
//! ordered pair of lines: its row and then its column, or the reverse in a flag of the transpose.

use super::steps::Pivot;
use crate::canon::Automorphisms;
use crate::matrix::{BitMatrix, Labelling};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

const FIRST_COLUMN: usize = BitMatrix::MAX_SIZE;
const LINES: usize = 2 * FIRST_COLUMN;

type Pair = [u8; 2];

fn pair(pivot: Pivot) -> Pair {
    let [row, column] = [pivot.row as u8, (FIRST_COLUMN + pivot.column) as u8];
    if pivot.transposed { [column, row] } else { [row, column] }
}

/// The image of each line.
#[derive(Clone, Copy, Debug)]
struct Permutation([u8; LINES]);

impl Permutation {
    fn identity() -> Self {
        Self(std::array::from_fn(|line| line as u8))
    }

    fn of(automorphism: &Labelling) -> Self {
        let (to_rows, to_columns) = match automorphism.transposes() {
            false => (0, FIRST_COLUMN as u8),
            true => (FIRST_COLUMN as u8, 0),
        };
        let mut images = Self::identity().0;
        for (k, (row, column)) in automorphism.rows().iter().zip(automorphism.columns()).enumerate()
        {
            images[k] = to_rows + row;
            images[FIRST_COLUMN + k] = to_columns + column;
        }
        Self(images)
    }

    fn apply<const N: usize>(&self, lines: [u8; N]) -> [u8; N] {
        lines.map(|line| self.0[usize::from(line)])
    }

    fn then(&self, next: &Self) -> Self {
        Self(next.apply(self.0))
    }

    fn inverse(&self) -> Self {
        let mut inverse = [0; LINES];
        (0..).zip(self.0).for_each(|(line, image)| inverse[usize::from(image)] = line);
        Self(inverse)
    }

    /// The first line that moves, and its image.
    fn first_move(&self) -> Option<(u8, u8)> {
        (0..).zip(self.0).find(|(line, image)| line != image)
    }
}

/// The automorphisms of a non-singular matrix that fix some pivots.
#[derive(Clone, Debug)]
pub struct Group {
    /// At most 2·n!, since the rows of the matrix differ.
    order: u64,
    generators: Vec<Permutation>,
}

impl Group {
    /// All the automorphisms of a non-singular matrix.
    pub fn of(automorphisms: &Automorphisms) -> Self {
        let generators = automorphisms.generators().iter().map(Permutation::of).collect();
        Self { order: automorphisms.order() as u64, generators }
    }

    /// A function to call on one pivot after another. For the first pivot of each orbit it gives the order of that
    /// pivot's stabilizer, and for the others `None`.
    pub fn first_of_each_orbit(&self) -> impl FnMut(Pivot) -> Option<u64> {
        // For each first line, the set of second lines.
        let mut seen = [0u32; LINES];
        move |pivot| {
            if self.order == 1 {
                return Some(1);
            }
            let mut size = 0;
            let mut waiting = vec![pair(pivot)];
            while let Some(pair @ [first, second]) = waiting.pop() {
                if seen[usize::from(first)] >> second & 1 == 0 {
                    seen[usize::from(first)] |= 1 << second;
                    size += 1;
                    waiting.extend(self.generators.iter().map(|generator| generator.apply(pair)));
                }
            }
            self.order.checked_div(size)
        }
    }

    /// The subgroup that fixes `pivot`, by Schreier's lemma.
    pub fn stabilizer(&self, pivot: Pivot) -> Self {
        if self.order == 1 {
            return self.clone();
        }
        // For each pair in the orbit, an automorphism that takes the pivot there.
        let mut transversal = BTreeMap::from([(pair(pivot), Permutation::identity())]);
        let mut waiting = vec![Permutation::identity()];
        let mut generators = BTreeMap::new();
        while let Some(reached) = waiting.pop() {
            for generator in &self.generators {
                let product = reached.then(generator);
                match transversal.entry(product.apply(pair(pivot))) {
                    Entry::Vacant(entry) => waiting.push(*entry.insert(product)),
                    Entry::Occupied(entry) => {
                        sift(product.then(&entry.get().inverse()), &mut generators)
                    }
                }
            }
        }
        let order = self.order / transversal.len() as u64;
        Self { order, generators: generators.into_values().collect() }
    }
}

/// Sims's filter, which adds `element` to the group of `generators` and keeps at most one for each first move.
fn sift(mut element: Permutation, generators: &mut BTreeMap<(u8, u8), Permutation>) {
    while let Some(first_move) = element.first_move() {
        let kept = generators.entry(first_move).or_insert(element);
        element = element.then(&kept.inverse());
    }
}
