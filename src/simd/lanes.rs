//! Short arrays with lane-wise wrapping arithmetic, which the compiler turns into vectors on each code path.

use bytemuck::{Pod, Zeroable};
use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Mul, Not, Sub};

/// `N` integers. All arithmetic wraps: each user states why that is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Lanes<T, const N: usize>(pub [T; N]);

/// Left alone, the compiler may vectorise a loop *over* vectors, with gathers, and run it many times slower.
/// It never does so across inline assembly.
#[inline(always)]
fn keep_enclosing_loops_scalar() {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

impl<T: Pod, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub fn splat(value: T) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    pub fn from_fn(lane: impl Fn(usize) -> T) -> Self {
        if N > 1 {
            keep_enclosing_loops_scalar();
        }
        let mut result = Self::splat(T::zeroed());
        for i in 0..N {
            result.0[i] = lane(i);
        }
        result
    }

    #[inline(always)]
    pub fn map<U: Pod>(self, f: impl Fn(T) -> U) -> Lanes<U, N> {
        Lanes::from_fn(|i| f(self.0[i]))
    }

    #[inline(always)]
    pub fn zip<U: Pod>(self, other: Self, f: impl Fn(T, T) -> U) -> Lanes<U, N> {
        Lanes::from_fn(|i| f(self.0[i], other.0[i]))
    }
}

/// A comparison gives a mask: −1 in the lanes where it holds, and 0 elsewhere.
impl<const N: usize> Lanes<i16, N> {
    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        self.zip(other, |a, b| -i16::from(a == b))
    }

    #[inline(always)]
    pub fn less(self, other: Self) -> Self {
        self.zip(other, |a, b| -i16::from(a < b))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, lane| all | lane) != 0
    }

    /// `set` in the lanes of this mask, and `clear` elsewhere.
    #[inline(always)]
    pub fn select(self, set: Self, clear: Self) -> Self {
        (self & set) | (!self & clear)
    }
}

macro_rules! operators {
    ($($t:ty),*) => {$(
        operators!(@ $t: Add add wrapping_add, Sub sub wrapping_sub, Mul mul wrapping_mul);
        operators!(@ $t: BitAnd bitand bitand, BitOr bitor bitor, BitXor bitxor bitxor);

        impl<const N: usize> Not for Lanes<$t, N> {
            type Output = Self;
            #[inline(always)]
            fn not(self) -> Self {
                self.map(|a| !a)
            }
        }

        impl<const N: usize> AddAssign for Lanes<$t, N> {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
    )*};
    (@ $t:ty: $($operator:ident $method:ident $scalar:ident),*) => {$(
        impl<const N: usize> $operator for Lanes<$t, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a.$scalar(b))
            }
        }
    )*};
}

operators!(u8, i16, u16, i32, u32, u64);
