//! An array over the sets of one size, with positions that are checked once, when they are made.

#![allow(unsafe_code)]

use bytemuck::Zeroable;
use std::marker::PhantomData;
use std::ops::Index;

/// C(12, 6).
const SETS: usize = 924;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in super::super) struct BySet<T>(pub [T; SETS]);

/// An offset in bytes, which an instruction can add with no shift.
#[derive(Clone, Copy)]
pub(in super::super) struct Position<T>(u16, PhantomData<T>);

impl<T> Position<T> {
    pub fn new(index: usize) -> Self {
        const { assert!(SETS * size_of::<T>() <= 1 << 16) };
        assert!(index < SETS);
        Self((index * size_of::<T>()) as u16, PhantomData)
    }
}

impl<T> Index<Position<T>> for BySet<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, position: Position<T>) -> &T {
        debug_assert!(usize::from(position.0) < size_of::<Self>());
        // SAFETY: a position is the offset of one of the array's elements.
        unsafe { &*self.0.as_ptr().byte_add(position.0.into()) }
    }
}
