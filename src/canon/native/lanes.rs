//! Refines one node of the search tree for each of 64 matrices, with one matrix in each SIMD lane.
//!
//! In this file a *line* is a row or a column, and a *side* is all the rows or all the columns. A node divides each
//! side into ordered *cells*, which are the sets of lines that have not been told apart yet. The input is a matrix of up
//! to 8×8 and its cells. The output is a finer division into cells. If every cell is then a single line, the output
//! also has the matrix in that order, which is a leaf of the tree.
//!
//! Each line gets a *colour*, which is a 16-bit hash of its cell. In each of three rounds, a line mixes into its colour
//! the colours of the crossing lines that it meets in a one. Each cell is then split by colour. For example, a row with
//! two ones almost always gets another colour than a row with three.
//!
//! A colour never depends on the number of a line, so a rearranged matrix gets the same cells, rearranged in the same
//! way. A collision of hashes can only leave a cell unsplit. That costs time, and never merges two classes. The hashes
//! wrap by design.
//!
//! The number of rounds is fixed, and no branch depends on a matrix, so all lanes take the same steps. A round costs
//! 16·n masked additions in each lane. See "Algorithm 2" in docs/classes.md.

use crate::matrix::Packed;

pub const LANES: usize = 64;
const ROUNDS: usize = 3;

/// The rounds write to two sets of colours in turn. This is the one that the last round writes.
const FINAL: usize = ROUNDS % 2;

/// A value for each line of one side, in each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lines([[u16; LANES]; 8]);

/// The cells of the rows and of the columns. Nibble i is the first position of the cell of line i.
pub type Ranks = [u32; 2];

/// Nodes of search trees, and what refinement makes of them. Side 0 is the rows.
#[repr(align(64))]
pub struct Batch {
    pub matrices: [u64; LANES],
    /// The [`Ranks`] of each node, by side and then by lane.
    pub ranks: [[u32; LANES]; 2],
    /// The set of positions at which cells start.
    pub starts: [[u16; LANES]; 2],
    /// The sum of the colours of each side, which no relabelling changes.
    pub digests: [[u16; LANES]; 2],
    /// The matrix in the order of its ranks, wherever they are all different.
    pub forms: [u64; LANES],
    /// The entries of each line, in its low eight bits.
    entries: [Lines; 2],
    /// The first position of the cell of each line.
    positions: [Lines; 2],
    /// The old and the new colours of a round, each for both sides.
    colours: [[Lines; 2]; 2],
}

impl Batch {
    #[inline(always)]
    pub fn new() -> Self {
        let lines = [Lines([[0; LANES]; 8]); 2];
        Self {
            matrices: [0; LANES],
            ranks: [[0; LANES]; 2],
            starts: [[0; LANES]; 2],
            digests: [[0; LANES]; 2],
            forms: [0; LANES],
            entries: lines,
            positions: lines,
            colours: [lines; 2],
        }
    }

    /// Refines `ranks` for the n×n `matrices`, and fills in the other public fields.
    #[inline(always)]
    pub fn refine(&mut self, n: usize) {
        debug_assert!(n <= Packed::MAX_SIZE);
        self.spread(n);
        let [mut old, mut new] = self.colours.each_mut();
        for _ in 0..ROUNDS {
            for side in 0..2 {
                for i in 0..n {
                    let own = &old[side].0[i];
                    let entries = &self.entries[side].0[i];
                    for (l, colour) in new[side].0[i].iter_mut().enumerate() {
                        let met = sum_over_ones(entries[l], &old[1 - side], l);
                        *colour = scramble(own[l].rotate_left(5).wrapping_add(met));
                    }
                }
            }
            std::mem::swap(&mut old, &mut new);
        }
        self.rank(n, 0);
        self.rank(n, 1);
        self.arrange(n);
    }

    /// Gives each line a vector of its own, and its first colour.
    #[inline(always)]
    fn spread(&mut self, n: usize) {
        // The forms are written last, so their buffer is free until then.
        let transposes = &mut self.forms;
        for (transpose, &matrix) in transposes.iter_mut().zip(&self.matrices) {
            *transpose = Packed(matrix).transposed().0;
        }
        for (side, matrices) in [&self.matrices, &*transposes].into_iter().enumerate() {
            for i in 0..n {
                for (entries, matrix) in self.entries[side].0[i].iter_mut().zip(matrices) {
                    *entries = (matrix >> (8 * i)) as u16;
                }
                for (position, ranks) in self.positions[side].0[i].iter_mut().zip(&self.ranks[side])
                {
                    *position = (ranks >> (4 * i)) as u16 & 7;
                }
                for l in 0..LANES {
                    self.colours[0][side].0[i][l] = scramble(self.positions[side].0[i][l] | 0x100);
                }
            }
        }
    }

    /// Splits each cell by colour: the new position of a line is the number of lines with a smaller key.
    /// The colour of each line is replaced by 2^position, which [`Self::arrange`] needs.
    #[inline(always)]
    fn rank(&mut self, n: usize, side: usize) {
        let colours = &mut self.colours[FINAL][side].0;
        let positions = &mut self.positions[side].0;
        // The lines past the last have the largest key, so they come before none.
        let mut keys = Lines([[i16::MAX as u16; LANES]; 8]);
        self.digests[side] = [0; LANES];
        self.starts[side] = [0; LANES];
        self.ranks[side] = [0; LANES];
        for i in 0..n {
            for l in 0..LANES {
                // A key is the old position, then the colour. Its top bit is flipped, because only signed
                // numbers can be compared on every instruction set.
                keys.0[i][l] = (positions[i][l] << 13 | colours[i][l] >> 3) ^ 0x8000;
                self.digests[side][l] = self.digests[side][l].wrapping_add(colours[i][l]);
            }
        }
        for i in 0..n {
            for l in 0..LANES {
                let mut position = 0u16;
                let mut power = 1u16;
                for other in &keys.0 {
                    // A mask of all ones, which is also −1, if the other line comes first.
                    let before = u16::from((other[l] as i16) < keys.0[i][l] as i16).wrapping_neg();
                    position = position.wrapping_sub(before);
                    power = power.wrapping_add(power & before);
                }
                positions[i][l] = position;
                colours[i][l] = power;
                self.starts[side][l] |= power;
            }
            for (ranks, &position) in self.ranks[side].iter_mut().zip(&positions[i]) {
                *ranks |= u32::from(position) << (4 * i);
            }
        }
    }

    /// Puts the matrix in the order of its positions. A new row is the sum of 2^position over the columns of its ones.
    #[inline(always)]
    fn arrange(&mut self, n: usize) {
        self.forms = [0; LANES];
        for i in 0..n {
            let mut rows = [0; LANES];
            for (l, row) in rows.iter_mut().enumerate() {
                *row = sum_over_ones(self.entries[0].0[i][l], &self.colours[FINAL][1], l);
            }
            for (l, form) in self.forms.iter_mut().enumerate() {
                *form |= u64::from(rows[l]) << (self.positions[0].0[i][l] << 3 & 63);
            }
        }
    }
}

/// The sum of the `values` of the lines j for which bit j of `entries` is set, for j < 8.
#[inline(always)]
fn sum_over_ones(entries: u16, values: &Lines, lane: usize) -> u16 {
    let mut sum = 0u16;
    for (j, line) in values.0.iter().enumerate() {
        let mask_of_bit_j = ((entries << (15 - j)) as i16 >> 15) as u16;
        sum = sum.wrapping_add(line[lane] & mask_of_bit_j);
    }
    sum
}

/// A bijection that mixes the bits, so that sums of different colours seldom agree.
#[inline(always)]
fn scramble(colour: u16) -> u16 {
    let colour = colour.wrapping_mul(0x9E37);
    (colour ^ colour >> 7).wrapping_mul(0x6D2B)
}
