//! Short arrays with wrapping arithmetic in each lane, which the compiler turns into SIMD vectors on each code path.
//!
//! For example, `Lanes([1u8, 255]) + Lanes::splat(1)` is `Lanes([2, 0])`. Every operation is an inlined loop of a fixed
//! length, so it compiles to the instructions of whichever kernel calls it.

use bytemuck::{Pod, Zeroable};
use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Mul, Not, Sub};

/// `N` integers, one in each lane. All arithmetic wraps, so code that uses it must say why its results are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Lanes<T, const N: usize>(pub [T; N]);

/// Stops the compiler from vectorising the loops around the caller.
///
/// It might otherwise vectorise an outer loop *over* SIMD vectors, with gathers, which is many times slower than
/// vectorising the lanes. It never vectorises a loop that contains inline assembly, even if that is empty.
#[inline(always)]
fn keep_enclosing_loops_scalar() {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the assembly is empty, so it reads and changes nothing.
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

impl<T: Pod, const N: usize> Lanes<T, N> {
    /// The same value in every lane.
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

    /// Whether any lane is not zero.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, lane| all | lane) != 0
    }

    /// Takes `set` in the lanes where this mask is −1, and `clear` where it is 0.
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
