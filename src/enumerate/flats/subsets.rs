//! Sets of columns as bit masks, numbered within each size in increasing order.

pub(super) struct Subsets {
    by_size: Vec<Vec<u16>>,
    numbers: Vec<u16>,
}

impl Subsets {
    pub fn new(columns: usize) -> Self {
        let mut by_size = vec![Vec::new(); columns + 1];
        let number = |set: u16| {
            let same_size = &mut by_size[set.count_ones() as usize];
            same_size.push(set);
            same_size.len() as u16 - 1
        };
        let numbers = (0..1 << columns).map(number).collect();
        Self { by_size, numbers }
    }

    #[inline(always)]
    pub fn of_size(&self, size: usize) -> &[u16] {
        &self.by_size[size]
    }

    #[inline(always)]
    pub fn number(&self, set: u16) -> u16 {
        self.numbers[usize::from(set)]
    }
}

/// The columns of a set, in increasing order.
#[inline(always)]
pub(super) fn members(mut set: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}
