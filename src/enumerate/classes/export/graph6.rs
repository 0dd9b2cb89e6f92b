//! graph6: the number of vertices, then the upper triangle by columns, six bits to a character, all offset by 63.
//!
//! Vertices 0 to n − 1 are the rows, and n to 2n − 1 the columns.

use crate::matrix::BitMatrix;

const OFFSET: u8 = 63;

/// nauty's tools may put this before the first graph.
pub const HEADER: &str = ">>graph6<<";

/// Whether `byte` can occur in a code.
pub fn is_digit(byte: u8) -> bool {
    (OFFSET..OFFSET + 64).contains(&byte)
}

/// The length of the code of any graph on so many vertices.
fn length(vertices: usize) -> usize {
    1 + (vertices * vertices.saturating_sub(1) / 2).div_ceil(6)
}

/// Whether `code` is as long as its first character asks, as that of every graph is.
pub fn has_length_of_a_graph(code: &[u8]) -> bool {
    code.iter().copied().all(is_digit)
        && code.first().is_some_and(|&first| code.len() == length((first - OFFSET).into()))
}

/// The character and the bit that hold the edge from row i to column j.
fn place(n: usize, i: usize, j: usize) -> (usize, u8) {
    let bit = (n + j) * (n + j - 1) / 2 + i;
    (1 + bit / 6, 32 >> (bit % 6))
}

pub fn encode(matrix: &BitMatrix) -> Vec<u8> {
    let n = matrix.size();
    let mut code = vec![OFFSET; length(2 * n)];
    code[0] += 2 * n as u8;
    for (i, j) in itertools::iproduct!(0..n, 0..n).filter(|&(i, j)| matrix.get(i, j)) {
        let (character, bit) = place(n, i, j);
        code[character] += bit;
    }
    code
}

/// `None` unless every edge joins a row to a column.
pub fn decode(code: &[u8]) -> Option<BitMatrix> {
    let n = usize::from(code.first()?.checked_sub(OFFSET)?) / 2;
    let entry = |i, j| {
        let (character, bit) = place(n, i, j);
        code.get(character).is_some_and(|bits| bits.wrapping_sub(OFFSET) & bit != 0)
    };
    BitMatrix::from_fn(n, entry).ok().filter(|matrix| encode(matrix) == code)
}
