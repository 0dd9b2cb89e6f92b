//! Relabelling the columns, so that symmetric flats are merged.
//!
//! A count is right whichever symmetry is chosen for each flat, so the choice may rest on hashes: it decides only how
//! many flats remain. Flats are merged only if all their minors are equal. See docs/entries.md, "Merging".

use super::cube::{Columns, Cube, set_bits};
use super::flat::{Flat, Weights};
use super::integer::{Int, make_primitive};
use super::limits::LARGEST;
use super::span::Span;

/// A number that no symmetry of the cube changes, since a symmetry only permutes and negates the minors.
pub(super) fn fingerprint(span: &Span) -> u32 {
    let terms = span.minors.iter().map(|minor| mix(minor.residue().unsigned_abs()));
    (mix(terms.fold(0, u64::wrapping_add)) >> 32) as u32
}

/// Scatters the bits of a word, with the multiplier of Fibonacci hashing.
pub(super) fn mix(word: u64) -> u64 {
    let product = u128::from(word ^ 0x5555_5555_5555_5555) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// A permutation of the columns, with signs if the cube is symmetric.
pub(super) struct Symmetry {
    /// The new position of each column.
    positions: [usize; LARGEST],
    negated: Columns,
    /// The number of symmetries that would have been equally good choices. It estimates the order of the flat's own
    /// group.
    pub ties: u64,
}

impl Symmetry {
    /// Chooses the symmetry that takes a span to its normal form. The columns are placed one by one. They are told
    /// apart by their colours: a colour is a hash of the column's row of the projector, and of the entries that link it
    /// to the columns that are already placed.
    pub fn normalising(cube: &Cube, span: &Span) -> Self {
        let links = projector(cube, span);
        let unsigned = |link: i64| if cube.symmetric { link.unsigned_abs() } else { link as u64 };
        let mut colours = [0; LARGEST];
        for (i, colour) in colours[..cube.n].iter_mut().enumerate() {
            let seen = (0..cube.n).map(|j| mix(mix(links[j][j] as u64) ^ unsigned(links[i][j])));
            *colour = seen.fold(links[i][i] as u64, u64::wrapping_add);
        }

        let mut symmetry = Self { positions: [0; LARGEST], negated: 0, ties: 1 };
        let mut unplaced = cube.all();
        // A column's sign is chosen so that its first non-zero link to a placed column is positive.
        let mut unsettled = if cube.symmetric { cube.all() } else { 0 };
        for position in 0..cube.n {
            let priority = |column: usize| (unsettled >> column & 1, colours[column]);
            let next = set_bits(unplaced).min_by_key(|&column| priority(column)).unwrap_or(0);
            let equals = set_bits(unplaced).filter(|&column| priority(column) == priority(next));
            symmetry.ties *= (equals.count() as u64) << (unsettled >> next & 1);
            symmetry.positions[next] = position;
            unplaced ^= 1 << next;
            unsettled &= !(1 << next);
            for column in set_bits(unplaced) {
                let opposite = (symmetry.negated >> next ^ symmetry.negated >> column) & 1 == 1;
                let mut link = links[next][column].wrapping_mul(if opposite { -1 } else { 1 });
                if unsettled >> column & 1 == 1 && link != 0 {
                    unsettled ^= 1 << column;
                    symmetry.negated |= Columns::from(link < 0) << column;
                    link = link.wrapping_abs();
                }
                colours[column] = mix(colours[column].wrapping_add(link as u64));
            }
        }
        symmetry
    }

    /// Moves each minor and each weight to the image of its set of columns.
    pub fn apply(&self, cube: &Cube, flat: Flat) -> Flat {
        let Flat { span, weights } = flat;
        let mut minors = vec![Int::ZERO; span.minors.len()];
        let mut strong = vec![Int::ZERO; span.minors.len()];
        let sets = cube.sets(span.rank).iter().zip(&span.minors).zip(weights.strong);
        // A set whose minor vanishes has no weight either.
        for ((&set, minor), weight) in sets.filter(|((_, minor), _)| !minor.is_zero()) {
            // The minor changes sign once for each bit of `flips`: for each negated column, and each inversion.
            let mut image: Columns = 0;
            let mut flips = set & self.negated;
            for column in set_bits(set) {
                flips ^= image >> self.positions[column];
                image |= 1 << self.positions[column];
            }
            minors[cube.place(image)] = minor.negated_if(flips.count_ones() % 2 == 1);
            strong[cube.place(image)] = weight;
        }
        make_primitive(&mut minors);
        Flat { span: Span { minors, ..span }, weights: Weights { strong, ..weights } }
    }
}

/// A multiple of the orthogonal projector that kills the span, in wrapping words. For each set of k + 1 columns the
/// cofactors form a vector orthogonal to the span, and the projector is the sum of their outer squares.
fn projector(cube: &Cube, span: &Span) -> [[i64; LARGEST]; LARGEST] {
    let mut sums = [[0i64; LARGEST]; LARGEST];
    let mut cofactors = [(0, 0); LARGEST];
    for &set in cube.sets(span.rank + 1) {
        for (position, i) in set_bits(set).enumerate() {
            let minor = span.minors[cube.place(set ^ 1 << i)].residue();
            let cofactor = if position % 2 == 0 { minor } else { -minor };
            cofactors[position] = (i, cofactor);
            for &(j, other) in &cofactors[..=position] {
                sums[i][j] = sums[i][j].wrapping_add(cofactor.wrapping_mul(other));
            }
        }
    }
    std::array::from_fn(|i| std::array::from_fn(|j| sums[i.max(j)][i.min(j)]))
}
