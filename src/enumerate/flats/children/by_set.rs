//! An array with one element for each set of columns of one size, which hot loops index without a bounds check.
//!
//! The check is made once, when a [`Position`] is created. Its field is private to this file, so every position in the
//! program has passed that check.

#![allow(unsafe_code)]

use bytemuck::Zeroable;
use std::marker::PhantomData;
use std::ops::Index;

/// The largest number of sets of one size among twelve columns, which is C(12, 6).
const SETS: usize = 924;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(in super::super) struct BySet<T>(pub [T; SETS]);

/// A checked index into a [`BySet`]. It is held as an offset in bytes, which an instruction can add without a shift.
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
        // SAFETY: only `Position::new` makes a position. It asserts that the index is below `SETS` and that the offset
        // fits 16 bits. So the offset is that of an element of this array, whose type `T` is the same.
        unsafe { &*self.0.as_ptr().byte_add(position.0.into()) }
    }
}
