//! The C(2n, n) square submatrices of an n×n matrix, numbered without gaps.

/// A set of rows and an equally large set of columns, each as the bits of a word. The default is the empty submatrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Submatrix {
    pub rows: u32,
    pub columns: u32,
}

/// The numbering. Submatrices go by their set of rows, read as a number, so each comes after those that it contains.
#[derive(Clone, Debug)]
pub struct Submatrices {
    /// The sets of each size, in increasing order.
    pub sets: Vec<Vec<u32>>,
    /// The place of each set among those of its size.
    pub place: Vec<usize>,
    /// The index of the first submatrix with each set of rows.
    first: Vec<usize>,
    /// The number of submatrices.
    pub count: usize,
}

impl Submatrices {
    pub fn new(n: usize) -> Self {
        let mut sets = vec![Vec::new(); n + 1];
        let mut place = Vec::new();
        for set in 0..1u32 << n {
            let peers = &mut sets[set.count_ones() as usize];
            place.push(peers.len());
            peers.push(set);
        }
        let mut first = Vec::new();
        let mut count = 0;
        for rows in 0..1u32 << n {
            first.push(count);
            count += sets[rows.count_ones() as usize].len();
        }
        Self { sets, place, first, count }
    }

    #[inline]
    pub fn index(&self, rows: u32, columns: u32) -> usize {
        self.first[rows as usize] + self.place[columns as usize]
    }

    /// The submatrices that have these rows, in their order.
    pub fn with_rows(&self, rows: u32) -> impl Iterator<Item = Submatrix> {
        self.sets[rows.count_ones() as usize]
            .iter()
            .map(move |&columns| Submatrix { rows, columns })
    }
}
