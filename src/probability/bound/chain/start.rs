//! The strongly non-singular blocks of a small size, one by one, from which the forward pass starts.

use super::passes::PerState;
use super::states::{Shape, State};
use super::upward::Wide;
use std::sync::LazyLock;

/// The largest size that is listed. It has 5,008 blocks, and the next has 1.6 million.
pub(super) const LISTED_SIZE: usize = 4;

/// The rows of a block, with bit j for column j.
type Block = [u8; LISTED_SIZE];

/// The strongly non-singular blocks of each size from 0.
static BLOCKS: LazyLock<Vec<Vec<Block>>> = LazyLock::new(|| {
    let mut sizes = vec![vec![Block::default()]];
    for k in 0..LISTED_SIZE {
        let bordered = |mut block: Block, border: usize| {
            (0..k).for_each(|i| block[i] |= ((border >> i & 1) << k) as u8);
            block[k] = (border >> k) as u8;
            block
        };
        let all =
            sizes[k].iter().flat_map(|&block| (0..2 << (2 * k)).map(move |x| bordered(block, x)));
        sizes.push(all.filter(|block| determinant(&block[..=k], (2 << k) - 1) != 0).collect());
    }
    sizes
});

/// The minor of some rows and as many columns, expanded along its first row.
fn determinant(rows: &[u8], columns: u8) -> i32 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let ones = (0..LISTED_SIZE).map(|j| 1 << j).filter(|bit| first & columns & bit != 0);
    let sign = |bit: u8| 1 - 2 * ((columns & (bit - 1)).count_ones() as i32 % 2);
    ones.map(|bit| sign(bit) * determinant(rest, columns ^ bit)).sum()
}

/// For each state, the probability of the strongly non-singular blocks of `shape` that are in it.
pub(super) fn listed_masses(shape: Shape, rare: Wide, common: Wide) -> PerState<Wide> {
    let size = shape.rows;
    let mass = |count| {
        (0..size * size).fold(Wide::ONE, |mass, i| mass * if i < count { rare } else { common })
    };
    let by_rare_entries: Vec<_> = (0..=size * size).map(mass).collect();
    let mut masses = PerState::<Wide>::filled(shape, Wide::ZERO);
    for block in &BLOCKS[size] {
        let is_rare = |i: usize, j: usize| (block[i] >> j & 1 == 1) == shape.one_is_rare;
        let mut in_rows = [0; LISTED_SIZE];
        let mut in_columns = [0; LISTED_SIZE];
        let cells = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
        let entries = cells.filter(|&(i, j)| is_rare(i, j));
        for (i, j) in entries.clone() {
            in_rows[i] += 1;
            in_columns[j] += 1;
        }
        let mut state = State {
            empty_rows: usize::from(in_rows[..size].contains(&0)),
            empty_columns: usize::from(in_columns[..size].contains(&0)),
            ..State::default()
        };
        for (i, j) in entries {
            match (in_rows[i], in_columns[j]) {
                (1, 1) => state.in_both += 1,
                (1, _) => state.in_row += 1,
                (_, 1) => state.in_column += 1,
                _ => {}
            }
        }
        masses[state] = masses[state] + by_rare_entries[in_rows.iter().sum::<usize>()];
    }
    masses
}
