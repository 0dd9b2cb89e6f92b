//! Regular and highly symmetric matrices. Refinement learns little about them, so they test the search tree.

use super::bits::BitMatrix;
use super::labelling::Labelling;
use rand::Rng;

/// Hard matrices of every size up to 16×16, smallest first.
pub(crate) fn collection(random: &mut impl Rng) -> Vec<BitMatrix> {
    let mut matrices = designs().to_vec();
    for n in 1..=BitMatrix::MAX_SIZE {
        matrices.extend([0, 1, !1, !0].map(|first_row| circulant(n, first_row)));
        for _ in 0..n / 2 {
            matrices.push(circulant(n, random.random()));
            matrices.push(random_cycles(n, random));
            matrices.push(random_regular(n, random.random_range(2..=4), random));
        }
    }
    matrices.sort();
    matrices.dedup();
    matrices
}

/// The Fano plane, the biplanes on 11 and 16 points, the plane of order 3, the points and planes of PG(3, 2), and
/// the Shrikhande graph.
pub(crate) fn designs() -> [BitMatrix; 6] {
    let difference_set = |n, set: &[usize]| circulant(n, set.iter().map(|k| 1 << k).sum());
    let torus = |i: usize, j: usize| ((4 + i / 4 - j / 4) % 4, (4 + i % 4 - j % 4) % 4);
    [
        difference_set(7, &[0, 1, 3]),
        difference_set(11, &[1, 3, 4, 5, 9]),
        BitMatrix::tabulate(16, |i, j| (i / 4 == j / 4) != (i % 4 == j % 4)),
        difference_set(13, &[0, 1, 3, 9]),
        BitMatrix::tabulate(15, |i, j| ((i + 1) & (j + 1)).count_ones() % 2 == 0),
        BitMatrix::tabulate(16, |i, j| {
            matches!(torus(i, j), (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3))
        }),
    ]
}

/// The matrix in which each row is the one above it, moved a place to the right.
pub(crate) fn circulant(n: usize, first_row: u16) -> BitMatrix {
    BitMatrix::tabulate(n, |i, j| first_row >> ((n + j - i) % n) & 1 == 1)
}

/// The matrix whose bipartite graph is a union of cycles, where `lengths` gives the rows in each.
pub(crate) fn cycles(lengths: &[usize]) -> BitMatrix {
    let mut next = Vec::new();
    for &length in lengths {
        let start = next.len();
        next.extend((1..=length).map(|k| start + k % length));
    }
    BitMatrix::tabulate(next.len(), |i, j| j == i || j == next[i])
}

fn random_cycles(n: usize, random: &mut impl Rng) -> BitMatrix {
    let mut lengths = Vec::new();
    let mut left = n;
    while left > 0 {
        let length = if left < 4 { left } else { random.random_range(2..=(left - 2).min(5)) };
        lengths.push(length);
        left -= length;
    }
    cycles(&lengths)
}

/// A band with `degree` ones in each row and column, shuffled by exchanges that keep all the line sums.
fn random_regular(n: usize, degree: usize, random: &mut impl Rng) -> BitMatrix {
    let mut rows = circulant(n, (1 << degree) - 1).rows().to_vec();
    for _ in 0..4 * n * n {
        // Rows a and b exchange their entries in columns i and j, if those are 10 and 01.
        let [a, b, i, j] = [(); 4].map(|()| random.random_range(0..n));
        let pair = 1 << i | 1 << j;
        if (rows[a] & pair).count_ones() == 1 && (rows[a] ^ rows[b]) & pair == pair {
            rows[a] ^= pair;
            rows[b] ^= pair;
        }
    }
    Labelling::random(n, random).rearrange(&BitMatrix::from_row_fn(n, |i| rows[i]))
}
