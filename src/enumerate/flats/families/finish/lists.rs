//! A list for each point of a plane. All lists share one allocation, which is reused for the next flat.

/// A bound above the index of every point, since there are at most 2^10 rows and some lie inside the flat. It is a
/// power of two, so `index % POINTS` is a cheap mask that lets the compiler drop a bounds check.
pub(super) const POINTS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct ListsByPoint<T> {
    /// The most items that one list can hold. The list of point i starts at `items[i * capacity]`.
    capacity: usize,
    lengths: Vec<u16>,
    items: Vec<T>,
}

impl<T: Copy + Default> ListsByPoint<T> {
    /// Makes `points` empty lists, each of which can hold `capacity` items.
    pub fn reset(&mut self, points: usize, capacity: usize) {
        self.capacity = capacity;
        self.lengths.clear();
        self.lengths.resize(points, 0);
        self.items.resize(self.items.len().max(points * capacity), T::default());
    }

    /// Appends `item` to the list of `point`, which must not be full.
    #[inline(always)]
    pub fn push(&mut self, point: usize, item: T) {
        let length = &mut self.lengths[point];
        debug_assert!(usize::from(*length) < self.capacity);
        let end = point.wrapping_mul(self.capacity).wrapping_add(usize::from(*length));
        self.items[end] = item;
        *length = length.wrapping_add(1);
    }

    #[inline(always)]
    pub fn of(&self, point: usize) -> &[T] {
        &self.items[point.wrapping_mul(self.capacity)..][..self.lengths[point].into()]
    }
}
