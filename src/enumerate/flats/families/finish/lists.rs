//! A list for each point, all in one piece of memory that the next flat uses again.

/// A power of two that no number of a point reaches, so that a mask serves as the check of an index.
pub(super) const POINTS: usize = 1 << 10;

#[derive(Default)]
pub(super) struct ListsByPoint<T> {
    room: usize,
    lengths: Vec<u16>,
    items: Vec<T>,
}

impl<T: Copy + Default> ListsByPoint<T> {
    /// Makes `points` empty lists, each with `room` for that many items.
    pub fn reset(&mut self, points: usize, room: usize) {
        self.room = room;
        self.lengths.clear();
        self.lengths.resize(points, 0);
        self.items.resize(self.items.len().max(points * room), T::default());
    }

    #[inline(always)]
    pub fn push(&mut self, point: usize, item: T) {
        let length = &mut self.lengths[point];
        debug_assert!(usize::from(*length) < self.room);
        let end = point.wrapping_mul(self.room).wrapping_add(usize::from(*length));
        self.items[end] = item;
        *length = length.wrapping_add(1);
    }

    #[inline(always)]
    pub fn of(&self, point: usize) -> &[T] {
        &self.items[point.wrapping_mul(self.room)..][..self.lengths[point].into()]
    }
}
